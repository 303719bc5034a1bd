"""The loops of presolve for set multicover, and the union-find that splits rows into independent blocks.

A row asks for `need` of its members, or for any one of its at most two exemptions. A vertex, or column, is *taken*
if it is fixed to 1 and *banned* if it is fixed to 0. `columns` is always `Rows.by_column`: it lists row r as r for
a member and as ~r for an exemption. `presolve.py` has the longer arguments for why each reduction is valid.

The members of row r are items[starts[r] : starts[r + 1]]. Its exemptions have two slots, and an empty slot holds
`NO_EXEMPTION`. A *step* is one turn of an inner loop, and a *budget* is the number of steps after which a search stops.
"""

from kmetric_ilp.model.cover import NO_EXEMPTION, Rows, row_of
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Flags, Int32s, Int64s, Lists
from kmetric_ilp.runtime.jit import helper, kernel

_SIGNATURE_BITS = 63


@kernel
def take_forced(rows: Rows, taken: Flags, banned: Flags) -> bool:
    """Take what some row cannot do without. Return False if a row cannot be satisfied at all.

    One pass is enough, since taking a vertex leaves every other row with as many vertices to spare as it had.
    """
    (starts, items), needs, exemptions = rows
    for r in range(len(needs)):
        allowed_members = 0
        for i in range(starts[r], starts[r + 1]):
            if not banned[items[i]]:
                allowed_members += 1
        allowed_exemptions = 0
        last_exemption = NO_EXEMPTION
        for slot in range(2):
            v = exemptions[r, slot]
            if v != NO_EXEMPTION and not banned[v]:
                allowed_exemptions += 1
                last_exemption = v

        if allowed_members < needs[r]:
            if allowed_exemptions == 0:
                return False
            if allowed_exemptions == 1:
                taken[last_exemption] = True
        elif allowed_members == needs[r] and allowed_exemptions == 0:
            for i in range(starts[r], starts[r + 1]):
                if not banned[items[i]]:
                    taken[items[i]] = True
    return True


@kernel
def substitute(rows: Rows, taken: Flags, banned: Flags, result: Rows) -> int:
    """Write the rows that are not yet satisfied into `result`, without decided vertices. Return their number."""
    (starts, items), needs, exemptions = rows
    (new_starts, new_items), new_needs, new_exemptions = result
    height = 0
    for r in range(len(needs)):
        u = exemptions[r, 0]
        v = exemptions[r, 1]
        if (u != NO_EXEMPTION and taken[u]) or (v != NO_EXEMPTION and taken[v]):
            continue

        need = needs[r]
        first = new_starts[height]
        stop = first
        for i in range(starts[r], starts[r + 1]):
            member = items[i]
            if taken[member]:
                need -= 1
            elif not banned[member]:
                new_items[stop] = member
                stop += 1
        if need <= 0:
            continue

        new_exemptions[height, 0] = NO_EXEMPTION
        new_exemptions[height, 1] = NO_EXEMPTION
        exemption_count = 0
        for exemption in (u, v):
            if exemption != NO_EXEMPTION and not banned[exemption]:
                new_exemptions[height, exemption_count] = exemption
                exemption_count += 1

        if exemption_count and stop - first < need:
            # The members are too few to be of help, so the row asks for one of its exemptions.
            stop = first
            need = 1
        if need == 1:
            # Any one vertex will do, so the exemptions become members.
            for slot in range(exemption_count):
                _insert_in_order(new_items, first, stop, new_exemptions[height, slot])
                new_exemptions[height, slot] = NO_EXEMPTION
                stop += 1

        new_needs[height] = need
        height += 1
        new_starts[height] = stop
    return height


@helper
def _insert_in_order(items: Int32s, first: int, stop: int, v: int) -> None:
    """Insert v into the increasing items[first:stop], which grows by one place."""
    place = stop
    while place > first and items[place - 1] > v:
        items[place] = items[place - 1]
        place -= 1
    items[place] = v


@helper
def _is_exemption(rows: Rows, r: int, v: int) -> bool:
    return bool(rows.exemptions[r, 0] == v or rows.exemptions[r, 1] == v)


@helper
def _is_in_row(rows: Rows, r: int, v: int) -> bool:
    """Tell whether v is a member of row r, by binary search, or an exemption of it."""
    starts, items = rows.members
    low = starts[r]
    high = starts[r + 1]
    while low < high:
        middle = (low + high) >> 1
        if items[middle] < v:
            low = middle + 1
        else:
            high = middle
    return bool(low < starts[r + 1] and items[low] == v) or _is_exemption(rows, r, v)


@helper
def _vertex_at(rows: Rows, r: int, place: int) -> int:
    """Return a vertex of row r. The two places after its members stand for its exemptions, or for `NO_EXEMPTION`."""
    stop = rows.members.starts[r + 1]
    if place < stop:
        return int(rows.members.items[place])
    return int(rows.exemptions[r, place - stop])


@kernel
def unmark_implied(rows: Rows, columns: Lists, signatures: Int64s, kept: Flags, budget: int) -> None:
    """Clear `kept` for each row that an earlier one implies, until the budget of steps is spent.

    Row a implies row b if it needs at least as many, each of its members is a member or an exemption of b, and each
    of its exemptions alone satisfies b. So it is enough to try the rows b of one member of a, and the rarest is best.

    `signatures` comes as zeros. A row's signature has a bit for each of its vertices, modulo the bits of a word.
    A bit that a has and b lacks rules b out at once.
    """
    (starts, items), needs, exemptions = rows
    column_starts, column_entries = columns
    for r in range(len(needs)):
        for i in range(starts[r], starts[r + 1]):
            signatures[r] |= 1 << int(items[i] % _SIGNATURE_BITS)
        for slot in range(2):
            if exemptions[r, slot] != NO_EXEMPTION:
                signatures[r] |= 1 << int(exemptions[r, slot] % _SIGNATURE_BITS)

    steps = 0
    for a in range(len(needs)):
        if steps > budget:
            return
        if not kept[a] or starts[a] == starts[a + 1]:
            continue
        rarest = _rarest_member(rows, column_starts, a)
        steps += column_starts[rarest + 1] - column_starts[rarest]
        for place in range(column_starts[rarest], column_starts[rarest + 1]):
            b = row_of(column_entries[place])
            if b <= a or not kept[b] or signatures[a] & ~signatures[b] or needs[b] > needs[a]:
                continue
            if not _exemptions_satisfy(rows, a, b):
                continue
            implied = True
            for i in range(starts[a], starts[a + 1]):
                steps += work.STEPS_PER_LOOKUP
                if not _is_in_row(rows, b, items[i]):
                    implied = False
                    break
            if implied:
                kept[b] = False


@helper
def _rarest_member(rows: Rows, column_starts: Int64s, r: int) -> int:
    """Return the member of row r that is in the fewest rows."""
    starts, items = rows.members
    rarest = items[starts[r]]
    fewest = column_starts[rarest + 1] - column_starts[rarest]
    for i in range(starts[r] + 1, starts[r + 1]):
        v = items[i]
        row_count = column_starts[v + 1] - column_starts[v]
        if row_count < fewest:
            rarest = v
            fewest = row_count
    return int(rarest)


@helper
def _exemptions_satisfy(rows: Rows, a: int, b: int) -> bool:
    """Tell whether each exemption of row a is by itself enough for row b."""
    for slot in range(2):
        v = rows.exemptions[a, slot]
        if v == NO_EXEMPTION:
            continue
        enough = _is_in_row(rows, b, v) if rows.needs[b] == 1 else _is_exemption(rows, b, v)
        if not enough:
            return False
    return True


@kernel
def ban_dominated(rows: Rows, columns: Lists, ranks: Int64s, order: Int64s, banned: Flags, budget: int) -> None:
    """Ban, in `order`, each column that enough others dominate, until the budget of steps is spent.

    Column b dominates column a if it is not banned, is no heavier (`ranks` compare as the weights do), is in every
    row of a, and is an exemption wherever a is. Enough is the largest need among the rows of a. They are looked for
    in the first row of a. Any row would do, and the first is a shortest one if the rows are sorted by length.
    """
    starts = rows.members.starts
    needs = rows.needs
    column_starts, column_entries = columns
    steps = 0
    for a in order:
        if steps > budget:
            return
        first = column_starts[a]
        stop = column_starts[a + 1]
        missing = 1
        for place in range(first, stop):
            missing = max(missing, needs[row_of(column_entries[place])])

        first_row = row_of(column_entries[first])
        for i in range(starts[first_row], starts[first_row + 1] + 2):
            steps += 1
            b = _vertex_at(rows, first_row, i)
            if b == NO_EXEMPTION or b == a or banned[b] or ranks[b] > ranks[a]:  # noqa: SIM109
                continue
            if column_starts[b + 1] - column_starts[b] < stop - first:
                continue
            dominates = True
            for place in range(stop - 1, first - 1, -1):
                steps += work.STEPS_PER_LOOKUP
                entry = column_entries[place]
                dominates = _is_in_row(rows, entry, b) if entry >= 0 else _is_exemption(rows, ~entry, b)
                if not dominates:
                    break
            if dominates:
                missing -= 1
                if missing == 0:
                    banned[a] = True
                    break


@kernel
def connect(rows: Rows, anchors: Int64s, parents: Int64s, used: Flags) -> None:
    """Join the vertices of each row r with the vertex anchors[r], by union-find, and flag them as used.

    `parents` comes with each vertex as its own parent, and ends with each pointing at the root of its class.
    """
    starts = rows.members.starts
    for r in range(len(anchors)):
        root = _root(parents, anchors[r])
        for i in range(starts[r], starts[r + 1] + 2):
            v = _vertex_at(rows, r, i)
            if v != NO_EXEMPTION:
                used[v] = True
                parents[_root(parents, v)] = root
    for v in range(len(parents)):
        parents[v] = _root(parents, v)


@helper
def _root(parents: Int64s, v: int) -> int:
    """Return the root of v's class, and halve the path to it."""
    while parents[v] != v:
        parents[v] = parents[parents[v]]
        v = parents[v]
    return v
