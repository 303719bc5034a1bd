"""Moved to `experiments.proofs.column_automata.proof`."""

from experiments.proofs.column_automata.proof import prove_by_automata

__all__ = ["prove_by_automata"]
