"""The `kmetric` entry point, and the commands that run experiments."""
