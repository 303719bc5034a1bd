"""Recognise a table's header, the columns that it names as an edge's ends or as names, and an index."""

import re
from collections.abc import Sequence

from kmetric_ilp.io.cells import SAMPLE_ROWS, Cells, is_value, is_whole
from kmetric_ilp.io.columns import Columns, Places, by_name, by_number, heading

TITLE_ROWS = 10
"""A header is looked for in this many rows, since a title may stand above it."""

_PLAIN_NOUNS = "node|vertex|id|name|label|user|index"
_NOUNS = (
    f"(?:{_PLAIN_NOUNS}|bus|junction|station|stop|airport|city|country|gene|protein|symbol|code"
    "|person|character|actor|author|account|page|subreddit)"
)
_END_WORDS = (
    ("source", "target|destination|dest|sink"),
    ("from", "to"),
    ("src", "dst|dest|tgt|trg"),
    ("origin", "destination|dest"),
    ("tail", "head"),
    ("sender", "receiver|recipient"),
    ("ego", "alter"),
    ("u", "v"),
    ("(?!start$)start|(?<=.)start", "end"),
    ("(?<=.)[1a]", "(?<=.)[2b]"),
)
"""A header names the ends by such a pair of words, with any nouns around them. The last two pairs need a noun."""
_INDEX_HEADING = re.compile(r"(unnamed\d+|index|level0|rownames?)?")
_VERTEX_HEADING = re.compile(
    r"(vertex|vertices|(node|junction|sensor|landmark|candidate|target|station|site|location)s?)(id|name|label)?"
    r"|id|names?|labels?"
)
_SCENARIO_HEADING = re.compile(r"((scenario|leak|event|fault|failure|case|source|row)s?)(id|name|node)?")


def heads_vertices(name: str) -> bool:
    """Tell whether a header's word says that its column names vertices, as `node` and `sensor_id` do."""
    return bool(_VERTEX_HEADING.fullmatch(heading(name)))


def heads_scenarios(name: str) -> bool:
    """Tell whether a header's word says that its column names things to tell apart, as `scenario` and `leak` do."""
    return bool(_SCENARIO_HEADING.fullmatch(heading(name)))


def end_pairs(names: Sequence[str]) -> list[Places]:
    """Return the pairs of columns that a header names as ends. Source and Target win over any other.

    Only the first 100 names are looked at, and the first 40 characters of each.

    >>> end_pairs(["year", "to_bus", "from_bus"]), end_pairs(["person1", "person2", "from", "to"])
    ([(2, 1)], [(0, 1), (2, 3)])
    """
    headings = [heading(name[:40]) for name in names[:100]]
    pairs: list[Places] = []
    for first, second in _END_WORDS:
        pairs += zip(_places_of(first, headings), _places_of(second, headings))
        if pairs and first == "source":
            break
    # A third column of the same kind shows that id1 and id2 are no pair. Beside id0, they are one of two.
    pairs = [(i, j) for i, j in pairs if headings[j][:-1] + "3" not in headings]
    zeroth = {name[:-1] + "1": place for place, name in enumerate(headings) if name.endswith("0")}
    return sorted(pairs + [(zeroth[headings[i]], i) for i, _ in pairs if headings[i] in zeroth])


def _places_of(word: str, headings: list[str]) -> list[int]:
    """Return the columns named by a word. Of `source`, `source_id` and `source_city`, only the plainest counts."""
    plain = re.compile(f"(?:{_PLAIN_NOUNS})*(?:{word})(?:{_PLAIN_NOUNS})*")
    if places := [place for place, name in enumerate(headings) if plain.fullmatch(name)]:
        return [min(places, key=lambda place: len(headings[place]))]
    return [place for place, name in enumerate(headings) if re.fullmatch(f"{_NOUNS}*(?:{word}){_NOUNS}*", name)]


def named_header(rows: Sequence[Cells], chosen: Columns | None = None) -> int | None:
    """Return the place of the row that names the ends, or the user's columns, if there is one near the top."""
    for place, (_, top) in enumerate(rows[:TITLE_ROWS]):
        if chosen and not by_number(chosen):
            if by_name(top, chosen):
                return place
        elif pairs := end_pairs(top):
            others = [row for row in rows[:SAMPLE_ROWS] if row[1] != top]
            if is_foreign([top[end] for end in pairs[0]], others) or has_word_above_values(top, others[place:]):
                return place
    return None


def is_foreign(names: Sequence[str], rows: Sequence[Cells]) -> bool:
    """Tell whether some names are *foreign* to the first `SAMPLE_ROWS` rows, as those of a header would be.

    Foreign names do not occur in those rows. Nor are they all spelled like the names there, as node1 is spelled like
    node7, and the single letter u like x.
    """
    cells = {cell for _, row in rows[:SAMPLE_ROWS] for cell in row}
    words = [cell for cell in cells.union(names) if not is_value(cell)]
    spellings = {digit_pattern(cell) for _, row in rows[:SAMPLE_ROWS] for cell in row[:2]}
    all_letters = all(len(word) == 1 for word in words) and not all(map(is_value, cells))
    are_alike = all_letters or all(digit_pattern(name) in spellings for name in names)
    return cells.isdisjoint(names) and not are_alike


def has_word_above_values(top: list[str], body: Sequence[Cells]) -> bool:
    """Tell whether some column has a word at its top, and only numbers or times in the `SAMPLE_ROWS` rows below."""
    for place, name in enumerate(top):
        below = [row[place] for _, row in body[:SAMPLE_ROWS] if place < len(row)]
        enough_rows = len(below) > 1 or (below and place > 1)
        if enough_rows and not is_value(name) and all(map(is_value, below)):
            return True
    return False


def aligned(top: list[str], body: Sequence[Cells]) -> list[str]:
    """Give the index an empty name where a header has none for it, as R's write.table leaves it."""
    one_short = bool(body) and all(len(cells) == len(top) + 1 and is_whole(cells[0]) for _, cells in body)
    return ["", *top] if one_short and len({cells[0] for _, cells in body}) == len(body) else top


def has_index(names: Sequence[str], body: Sequence[Cells]) -> bool:
    """Tell whether the first of three or more columns is an index."""
    return len(names) >= 3 and is_index(names, body, 0)


def is_index(names: Sequence[str], body: Sequence[Cells], place: int) -> bool:
    """Tell whether a column has whole numbers and no name, or counts the rows under a name that programs make up."""
    if not all(place < len(cells) and is_whole(cells[place]) for _, cells in body[:SAMPLE_ROWS]):
        return False
    return not names[place] or bool(_INDEX_HEADING.fullmatch(heading(names[place])) and counts_rows(body, place))


def counts_rows(body: Sequence[Cells], place: int = 0) -> bool:
    """Tell whether a column counts the rows, from 0 or from 1."""
    return any(
        all(cells[place : place + 1] == [str(number)] for number, (_, cells) in enumerate(body, first))
        for first in (0, 1)
    )


def digit_pattern(name: str) -> str:
    """Return what the names share that differ only in their numbers, such as J1 and J27."""
    return re.sub(r"\d+", "0", name)
