"""The executor's former place."""

from experiments.proofs.progressions import by_progressions
from experiments.proofs.symbolic_numbers import Progression, SymbolicNumber

__all__ = ["Progression", "SymbolicNumber", "by_progressions"]
