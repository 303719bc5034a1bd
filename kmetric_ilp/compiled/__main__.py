"""Compile the named kernels, or all of them."""

import sys

from kmetric_ilp.compiled import KERNELS, prepare

if __name__ == "__main__":
    for name in sys.argv[1:] or KERNELS:
        prepare(name)
