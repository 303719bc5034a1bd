"""Moved to `experiments.proofs.column_automata.word_basis`."""

from experiments.proofs.column_automata.word_basis import WordBasis
from experiments.proofs.column_automata.word_basis import WordTheorem as HubTheorem

__all__ = ["HubTheorem", "WordBasis"]
