"""`python -m kmetric_ilp.compiled` compiles the kernels ahead, so that no solve has to wait for them."""

import sys
from pathlib import Path

from kmetric_ilp.runtime.jit import prepare

_ROOT = Path(__file__).parent
MODULES = tuple(
    ".".join(path.relative_to(_ROOT.parent).with_suffix("").parts) for path in sorted(_ROOT.rglob("*kernels.py"))
)
"""Kernels live beside the stage that they serve, in modules whose names end so."""

if __name__ == "__main__":
    for module in sys.argv[1:] or MODULES:
        prepare(module)
