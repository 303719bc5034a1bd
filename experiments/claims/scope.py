"""Moved to `experiments.proofs.set_logic.scope`."""

from experiments.proofs.set_logic.scope import ALL_GRAPHS, Over, ends

__all__ = ["ALL_GRAPHS", "Over", "ends"]
