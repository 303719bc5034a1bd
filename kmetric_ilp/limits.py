"""The stated limits of size. Input past one of them is refused before the memory is taken."""

from kmetric_ilp.errors import InputError

VERTICES = 3_000_000
"""The most vertices of a graph that is read or built."""
EDGES = 10_000_000
"""The most edges of a graph that is read or built."""
LINES = 30_000_000
"""The most lines of a file."""
FILE_BYTES = 300_000_000
"""The most bytes of one graph or weights file, after decompression."""
NESTING = 100
"""The deepest nesting of brackets in a file or in a graph's name."""
DIGITS = 1_000
"""The most characters of a weight or a length, and its largest exponent."""
SCALE_BITS = 100_000
"""The most bits of the common denominator of all weights, or of all lengths."""
GENERIC_VERTICES = 2_000_000
"""The generic solver takes about 1.6 GB for each million vertices of a sparse graph, with the graph itself."""
TABLE_CELLS = 400_000_000
"""The most vertices times targets where all distances are kept: for variants, matrices and lengths past 62 bits."""
STRONG_VERTICES = 3_000
"""The strong dimension has no short cut to the pairs that fall short, so every pair is looked at."""
MATRIX_VERTICES = 10_000
"""The most vertices of a matrix of distances that the user gives."""
CERTIFICATE_BITS = 20_000_000_000
"""The checker of certificates keeps a bit for each vertex, target and distance. This many take 2.5 GB."""
VECTOR_CELLS = 20_000_000
"""The most distances in a written table of each target's distances to the landmarks."""
READING_CELLS = 50_000_000
"""The most readings times targets, when a source is located."""
PLACEMENT_SECONDS = 8.0
"""The time that a placement takes for each budget, unless the user sets another limit."""
DRAWN_VERTICES = 30_000
"""The most vertices of a picture."""
COMPLETE_VERTICES = 1_200
"""The most vertices of a graph wherever a covering row for every pair is written out."""
ENTRIES_PER_ROW = 16
"""Besides its entries, a row takes as much room as this many."""
COMPLETE_ENTRIES = COMPLETE_VERTICES * (COMPLETE_VERTICES - 1) // 2 * (COMPLETE_VERTICES + ENTRIES_PER_ROW)
"""The room that those rows take. A table with few candidates may have more pairs within it."""

_LARGEST_EXPONENT_SHOWN = 30


def enforce(count: int, limit: int, what: str) -> None:
    """Raise `InputError` if a count is past its limit. `what` names the things counted, such as "vertices"."""
    if count > limit:
        shown = f"{count:,}" if count < 10**_LARGEST_EXPONENT_SHOWN else f"more than 10^{_LARGEST_EXPONENT_SHOWN}"
        raise InputError(f"too large: {shown} {what}; the limit is {limit:,}")
