"""Stated limits of size. Input past one is refused before the memory is taken."""

from kmetric_ilp.errors import InputError

VERTICES = 3_000_000
EDGES = 10_000_000
LINES = 30_000_000
FILE_BYTES = 300_000_000
"""Of one graph or weights file, after decompression."""
NESTING = 100
DIGITS = 1_000
"""Of a weight or a length, exponent included."""
SCALE_BITS = 100_000
"""Of the common denominator of all weights or lengths."""
GENERIC_VERTICES = 30_000
"""The generic solver keeps all distances."""
LENGTH_VERTICES = 10_000
"""With edge lengths or a distance matrix, where a distance takes more than a few bits."""
COMPLETE_VERTICES = 1_200
"""Wherever a row for every pair is written out."""
CHECKER_CELLS = 1_000_000_000
"""Landmarks times vertices, where the checker needs all their distances."""


def enforce(count: int, limit: int, what: str) -> None:
    """Refuse a count past its limit."""
    if count > limit:
        shown = f"{count:,}" if count < 10**30 else "more than 10^30"
        raise InputError(f"too large: {shown} {what}; the limit is {limit:,}")
