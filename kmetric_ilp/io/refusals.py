"""The message for a table that is refused: the sign, the first rows, and the options that would read it.

Each remedy of a `Doubt` is tried on the file before it is offered, and the message says what it gives. So an option
that is offered does read that graph, and the user can tell the right one by its counts and its first edge.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import networkx as nx

from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.io.builder import counted
from kmetric_ilp.io.detect import choose_format
from kmetric_ilp.io.document import Document, Doubt, Remedy
from kmetric_ilp.problem.observation_tables import table_in

_ROWS_SHOWN = 3


def explained(doubt: Doubt, document: Document) -> InputError:
    """Return the error that a user sees for a doubt."""
    shown = " / ".join(map(excerpt, _first_rows(document)))
    hints = [*_hints(doubt.remedies, document), doubt.advice]
    sentences = [str(doubt), f"The first rows are {shown}", *(hint[0].upper() + hint[1:] for hint in hints if hint)]
    return InputError(". ".join(sentences))


def _as_typed(option: str, value: str | bool | tuple[str, ...]) -> str:
    flag = "--" + option.replace("_", "-")
    if option == "header":
        return f"{flag} {'yes' if value else 'no'}"
    if isinstance(value, bool):
        return flag
    return f"{flag} {value if isinstance(value, str) else ','.join(value)}"


def _summary(G: nx.Graph) -> str:
    """Say enough of a graph or a table of observations for its owner to know it."""
    if (table := table_in(G)) is not None:
        rows = f"{counted(len(table.targets), 'row')}, such as {excerpt(table.targets[0])}"
        return f"{rows}, and {counted(len(G), 'candidate')}, such as {excerpt(next(iter(G)))}"
    counts = f"{counted(len(G), 'vertex', 'vertices')} and {counted(G.number_of_edges(), 'edge')}"
    return counts + "".join(f", such as {excerpt(u)} - {excerpt(v)}" for u, v in islice(G.edges, 1))


def _first_rows(document: Document) -> list[str]:
    """Return the first rows as the file spells them."""
    rows = document.table.rows[:_ROWS_SHOWN]
    if document.is_workbook:
        return [",".join(cells) for _, cells in rows]
    lines = document.text.split("\n", rows[-1][0])
    return [lines[line - 1].strip().replace("\t", " ") for line, _ in rows]


def _hints(remedies: Sequence[Remedy], document: Document) -> Iterator[str]:
    """Try each remedy, and say what it gives. One that meets another doubt is tried with that doubt's remedies."""
    for remedy in remedies:
        trial = document.with_remedy(remedy)
        try:
            G, *_ = choose_format(trial).module.read(trial)
        except InputError as fault:
            further = fault.remedies if isinstance(fault, Doubt) else []
            joined = [
                Remedy(f"{remedy.condition} and {other.condition}", remedy.options | other.options)
                for other in further
                if remedy.options.keys().isdisjoint(other.options)
            ]
            # If skipping the first row fails, keeping it must not seem to be the only way.
            failure = [f"{remedy.condition}, there is another fault ({fault})"] if "header" in remedy.options else []
            yield from list(_hints(joined, document)) or failure
        else:
            options = " ".join(_as_typed(option, value) for option, value in remedy.options.items())
            yield f"{remedy.condition}, use {options} (it gives {_summary(G)})"
