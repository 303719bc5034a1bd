"""The solving commands. Each module's `run` takes the parsed arguments and returns the exit status."""

from enum import IntEnum


class Exit(IntEnum):
    PROVEN = 0
    REJECTED = 1
    BAD_INPUT = 2
    UNPROVEN = 3
    INTERNAL_ERROR = 70
    INTERRUPTED = 130
