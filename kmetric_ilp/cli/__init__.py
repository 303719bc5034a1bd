"""The solving commands. Each module's `run` takes the parsed arguments and returns the exit status."""

import sys
from enum import IntEnum

from kmetric_ilp.io.spelling import printable


class Exit(IntEnum):
    PROVEN = 0
    REJECTED = 1
    BAD_INPUT = 2
    UNPROVEN = 3
    INTERNAL_ERROR = 70
    INTERRUPTED = 130


def complain(message: str) -> None:
    """Write one line to standard error."""
    print(printable(message), file=sys.stderr)
