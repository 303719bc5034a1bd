"""Which pairs the vertices of a strip tie: the local pairs, and the condition Copies of docs/pumping.md."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from experiments.proofs.pumping.pump import target_name
from experiments.proofs.pumping.strip_tables import StripDistances, StripTable
from kmetric_ilp.for_experiments import Clock


class LocalStripPair(NamedTuple):
    """A pair that all far vertices tie, so that it has the same number of separators in every longer strip."""

    separators: int
    repeats: bool
    """Whether it is far from both ends. Then a longer strip has one more such pair for each period."""
    name: str


def columns_for_local_pairs(distances: StripDistances) -> range:
    """Return one size of each residue class, with room for two blocks and for any narrow pair between them."""
    room = 2 * (2 * distances.margin + _block_width(distances)) + distances.spread + distances.period
    first = max(distances.least_columns, room)
    return range(first, first + distances.period)


def _block_width(distances: StripDistances) -> int:
    """A block is a whole period, and no edge leads across it."""
    return max(distances.period, distances.edge_length)


def local_pairs(distances: StripDistances, columns: int, clock: Clock) -> Iterator[LocalStripPair]:
    """Yield the pairs that are tied by each of the two blocks that lies at least M columns beside them (Lemma 10).

    The *blocks* are a few consecutive columns, M from each end. For the variant doubly, the blocks' vertices must all
    see one and the same difference, and the separators are those that see another.
    """
    table = distances.table(columns)
    margin = distances.margin
    width = _block_width(distances)
    from_right = columns - 1 - table.vertex_columns
    left_block = (margin <= table.vertex_columns) & (table.vertex_columns < margin + width)
    right_block = (margin <= from_right) & (from_right < margin + width)
    clear = 2 * margin + width - 1
    graph = distances.shape.graph(columns)
    for first, second in _narrow_pairs(table, distances.spread, clock):
        if distances.variant.only_adjacent and not graph.has_edge(*table.targets[first], *table.targets[second]):
            continue
        is_beside_left = table.target_columns[first] >= clear
        is_beside_right = columns - 1 - table.target_columns[second] >= clear
        differences = table.distances[first] - table.distances[second]
        in_blocks = differences[(left_block & is_beside_left) | (right_block & is_beside_right)]
        usual = in_blocks[0] if distances.variant.anchored else 0
        if (in_blocks == usual).all():
            name = f"{target_name(table.targets[first])} and {target_name(table.targets[second])}"
            yield LocalStripPair(int((differences != usual).sum()), bool(is_beside_left and is_beside_right), name)


def _narrow_pairs(table: StripTable, spread: int, clock: Clock) -> Iterator[tuple[int, int]]:
    for first, column in enumerate(table.target_columns):
        clock.check()
        beyond = int(np.searchsorted(table.target_columns, column + spread, side="right"))
        yield from ((first, second) for second in range(first + 1, beyond))


class _TiedPair(NamedTuple):
    span: int
    first: int
    second: int
    ties: int
    """Bit i says whether vertex i ties the pair."""


def longest_needed_span(distances: StripDistances, copies: int, clock: Clock) -> int | None:
    """Return the least V >= W for which the condition Copies holds, or None if it fails for every V that is tried.

    A *copy* of a pair lies at least M from both ends, and is tied by all vertices that tie the pair. The condition is
    that every pair of a span above V is tied by no vertex, or has so many disjoint copies of spans up to V.
    """
    period = distances.period
    longest = distances.wide_span
    # This leaves room for all copies of a pair whose two targets look, from afar, like targets in the middle.
    longest_tried = 3 * distances.wide_span + 2 * period * (copies + 1)
    columns = distances.least_columns
    while columns <= max(distances.least_columns, longest + 2 * (distances.margin + period)) + 2 * period:
        longest = max(longest, _needed_span(distances.table(columns), distances.margin, longest, copies, clock))
        if longest > longest_tried:
            return None
        columns += 1
    return longest


def _needed_span(table: StripTable, margin: int, known: int, copies: int, clock: Clock) -> int:
    """Return the least V, from `known` on, that will do in one strip."""
    is_inner = (margin <= table.target_columns) & (table.target_columns < table.columns - margin)
    widest_with: dict[int, int] = {}
    inner_pairs: dict[int, list[_TiedPair]] = defaultdict(list)
    for pair in sorted(_tied_pairs(table, clock)):
        widest_with[pair.ties] = pair.span
        if is_inner[pair.first] and is_inner[pair.second]:
            inner_pairs[pair.ties].append(pair)

    needed = known
    for ties, span in widest_with.items():
        if span > needed:
            clock.check()
            candidates = sorted(pair for others in inner_pairs if ties & others == ties for pair in inner_pairs[others])
            needed = max(needed, min(span, _span_of_disjoint(candidates, copies, default=span)))
    return needed


def _tied_pairs(table: StripTable, clock: Clock) -> Iterator[_TiedPair]:
    columns = table.target_columns.tolist()
    for first, row in enumerate(table.distances):
        clock.check()
        ties = np.packbits(table.distances[first + 1 :] == row, axis=1, bitorder="little")
        for later in np.flatnonzero(ties.any(axis=1)).tolist():
            second = first + 1 + later
            bits = int.from_bytes(ties[later].tobytes(), "little")
            yield _TiedPair(columns[second] - columns[first], first, second, bits)


def _span_of_disjoint(pairs: list[_TiedPair], count: int, default: int) -> int:
    """Take disjoint pairs greedily, from the narrowest on, and return the span of the last of `count`."""
    taken: set[int] = set()
    for pair in pairs:
        if taken.isdisjoint((pair.first, pair.second)):
            taken.update((pair.first, pair.second))
            if len(taken) == 2 * count:
                return pair.span
    return default
