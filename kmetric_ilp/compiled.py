"""`python -m kmetric_ilp.compiled` compiles the kernels ahead, so that no solve has to wait for them."""

import time
from pathlib import Path

from kmetric_ilp.runtime.compiler_processes import Urgency
from kmetric_ilp.runtime.jit import is_ready

_ROOT = Path(__file__).parent
MODULES = tuple(
    ".".join(path.relative_to(_ROOT.parent).with_suffix("").parts) for path in sorted(_ROOT.rglob("*kernels.py"))
)
"""Kernels live beside the stage that they serve, in modules whose names end so."""


def prepare_all() -> None:
    """Compile what is not in the cache, side by side, and load everything into this process."""
    while sum(is_ready(module, Urgency.AWAITED) for module in MODULES) < len(MODULES):
        time.sleep(0.05)


if __name__ == "__main__":
    prepare_all()
