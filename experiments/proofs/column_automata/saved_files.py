"""The automaton and the table W as plain text, to be saved beside theorem.tex. docs/automata.md gives the formats."""

from collections.abc import Iterator

from experiments.proofs.automata.growth import NO_WORD
from experiments.proofs.column_automata.lower_bound import LowerBound
from experiments.proofs.column_automata.patterns import Alphabet
from experiments.proofs.layered_family import LayeredFamily

AUTOMATON_FILE = "automaton.txt"
TABLE_FILE = "table-W.csv"

_MOST_NUMBERS = 1_000_000
"""A file with more moves, or more lines of the table, is left out."""


def saved_files(family: LayeredFamily, bound: LowerBound) -> dict[str, str]:
    """Return the text of each file, by its name."""
    words = bound.fewest.words
    files = {}
    if words.automaton.moves.size <= _MOST_NUMBERS:
        files[AUTOMATON_FILE] = "".join(f"{line}\n" for line in _automaton_lines(family, bound))
    if len(words.automaton.moves) * len(words.routes) <= _MOST_NUMBERS:
        files[TABLE_FILE] = "".join(f"{line}\n" for line in _table_lines(bound))
    return files


def _automaton_lines(family: LayeredFamily, bound: LowerBound) -> Iterator[str]:
    alphabet = Alphabet(family.shape)
    words = bound.fewest.words
    yield " ".join(["layers", *family.layers])
    yield " ".join(["fixed", *family.shape.fixed])
    yield f"lead {words.lead}"
    yield " ".join(map(str, ["letters", *words.letters]))
    yield f"least-columns {words.least_columns}"
    for proved in bound.patterns:
        yield f"pattern {alphabet.spelled(proved.pattern)} of {proved.pair}"
    for start, ends in words.routes:
        yield " ".join(map(str, ["route", start, *ends]))
    for state, targets in enumerate(words.automaton.moves.tolist()):
        yield " ".join(map(str, ["state", state, *targets]))


def _table_lines(bound: LowerBound) -> Iterator[str]:
    yield "route,state,length,period,gain,W,W_one_period_later"
    route = 0
    for part in bound.fewest.parts:
        rate = ",".join(map(str, part.rate))
        earlier, later = (table.T.tolist() for table in part.compared_tables)
        for weights_of_route in zip(earlier, later):
            for state, weights in enumerate(zip(*weights_of_route)):
                entries = ",".join("inf" if weight == NO_WORD else str(weight) for weight in weights)
                yield f"{route},{state},{rate},{entries}"
            route += 1
