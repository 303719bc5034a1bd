"""Many graphs, over ranges of k and both models."""
