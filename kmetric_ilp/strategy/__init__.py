"""The loop between rows and engines, and the heuristics that feed it."""
