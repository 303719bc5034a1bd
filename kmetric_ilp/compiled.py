"""`python -m kmetric_ilp.compiled` compiles the kernels ahead, so that no solve has to wait for them."""

import sys
import time
from pathlib import Path

from kmetric_ilp.runtime.jit import is_ready, prepare

_ROOT = Path(__file__).parent
MODULES = tuple(
    ".".join(path.relative_to(_ROOT.parent).with_suffix("").parts) for path in sorted(_ROOT.rglob("*kernels.py"))
)
"""Kernels live beside the stage that they serve, in modules whose names end so."""


def prepare_all() -> None:
    """Compile what is not in the cache, side by side, and load everything into this process."""
    while sum(map(is_ready, MODULES)) < len(MODULES):
        time.sleep(0.05)
    for module in MODULES:
        prepare(module)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        prepare(sys.argv[1])
    else:
        prepare_all()
