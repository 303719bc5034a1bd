"""Moved to `experiments.proofs.set_logic.subsets`."""

from experiments.proofs.set_logic.subsets import Machine, Truth

__all__ = ["Machine", "Truth"]
