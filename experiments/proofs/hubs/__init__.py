"""Moved to `experiments.proofs.column_automata`."""
