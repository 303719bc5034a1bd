"""The speed of the generic solver beside the textbook model."""
