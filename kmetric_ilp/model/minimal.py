"""All inclusion-minimal solutions of a set of rows."""

from collections.abc import Iterator

from kmetric_ilp.clock import Clock
from kmetric_ilp.model.bits import members
from kmetric_ilp.model.cover import Row


def minimal_solutions(rows: list[Row], clock: Clock) -> Iterator[int]:
    """Yield each one once, by branching on the open row with the fewest free vertices.

    A vertex of a minimal solution has a row that fails without it. It has one in every subset of the
    solution too, so a branch ends as soon as a chosen vertex has none.
    """
    stack = [(0, -1, rows)]
    while stack:
        clock.check()
        chosen, free, rows = stack.pop()
        live, critical, options = [], 0, None
        for row in rows:
            own, escapes = row.members & chosen, row.escapes & chosen
            missing = row.need - own.bit_count()
            if escapes.bit_count() > 1 or missing < bool(escapes):
                continue
            live.append(row)
            critical |= escapes or own
            if missing and not escapes:
                open_ones = row.support & free if (row.members & free).bit_count() >= missing else row.escapes & free
                if options is None or open_ones.bit_count() < options.bit_count():
                    options = open_ones
        if chosen & ~critical:
            continue
        if options is None:
            yield chosen
            continue
        branches = []
        for v in members(options):
            free &= ~(1 << v)
            branches.append((chosen | 1 << v, free, live))
        stack += reversed(branches)
