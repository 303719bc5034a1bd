"""Vertex weights from a table, or from an attribute that a graph's file gave its vertices.

Every vertex must have a weight, unless it is forbidden. It may come in several rows if they agree.
"""

import re
from collections.abc import Container, Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.io.cells import NUMBER, Table, is_missing
from kmetric_ilp.io.columns import GivenColumns, by_name, parse_columns
from kmetric_ilp.io.decimals import Decimals, parse_decimal, read_decimals
from kmetric_ilp.io.document import Document
from kmetric_ilp.io.headers import TITLE_ROWS
from kmetric_ilp.io.source import open_source
from kmetric_ilp.io.vertex_tables import ValueKind, VertexNames, WrittenValue, vertex_values
from kmetric_ilp.problem.graphs import Graph, as_networkx
from kmetric_ilp.problem.rationals import exact
from kmetric_ilp.runtime.files import FilePath

_WEIGHTS = ValueKind(
    "weight",
    headings=re.compile(r"(vertex|node|sensor)?(weights?|costs?|price|value)|w"),
    is_value=lambda cell: bool(NUMBER.fullmatch(cell)),
)


class WeightsRead(NamedTuple):
    weights: dict[Hashable, Fraction]
    read_as: str


def read_weights(
    path: FilePath,
    G: Graph,
    *,
    encoding: str | None = None,
    columns: GivenColumns = None,
    decimal: str | None = None,
    forbid: Iterable[Hashable] = (),
    forbid_unweighted: bool = False,
) -> dict[Hashable, Fraction]:
    """Read a weight for each vertex of a graph from a table, in text or in a workbook.

    Each row has a vertex and its weight, such as 3, 0.25, 1/3 or 1e3. A title and a header may stand above them.

    Args:
        path: The file. "-" is standard input.
        G: The graph, in any form that `solve` takes. Its vertices are matched by their text, or by their attribute
            `id`, `label` or `name`.
        encoding: The code page of text that is not Unicode. The default is cp1252.
        columns: The vertex's column and the weight's, by name or by number from 1, as "A,B" or a pair. By default
            the table has two columns, or a header that names them, such as `id` and `weight`.
        decimal: "point" or "comma", for a table whose numbers leave that open. The other mark then sets off thousands.
        forbid: Vertices that need no weight, since `solve` will be told to forbid them.
        forbid_unweighted: Whether any vertex may lack a weight. Give `solve` the same argument.

    Returns:
        The exact weight of every vertex of G, but for those that need none and have none.

    Raises:
        InputError: If the file cannot be read, names an unknown vertex, or leaves one out; or if a weight is
            negative, ambiguous or contradicts another. The message names the vertex and the line.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "costs.csv")
        ...     _ = path.write_text("vertex,weight\\na,2\\nb,0.5\\n")
        ...     read_weights(path, nx.path_graph("ab"))
        {'a': Fraction(2, 1), 'b': Fraction(1, 2)}
    """
    graph = as_networkx(G, directed=True)
    optional = graph if forbid_unweighted else set(forbid)
    return weights_in_file(path, graph, encoding, columns, decimal, optional).weights


def weights_in_file(
    path: FilePath,
    G: nx.Graph,
    encoding: str | None,
    columns: GivenColumns,
    decimal: str | None,
    optional: Container[Hashable],
) -> WeightsRead:
    """Read weights as `read_weights` does, and say how. The `optional` vertices need none."""
    wanted = parse_columns(columns)
    namings = _namings(G)

    def fit(table: Table) -> tuple[int, ...]:
        has_columns = wanted is not None and any(by_name(cells, wanted) for _, cells in table.rows[:TITLE_ROWS])
        return has_columns, *max(names.fit(table) for names in namings)

    with open_source(path, encoding) as source:
        document = Document(source, decimal=parse_decimal(decimal))
        table = document.best_table(fit)
        names = max(namings, key=lambda names: names.fit(table))
        written, description = vertex_values(table, names, _WEIGHTS, wanted)
        weights = _weights(written, document.decimals((text for _, _, text in written), table), optional)
        if missing := [v for v in G if v not in weights and v not in optional]:
            more = f", nor have {len(missing) - 1:,} more" if len(missing) > 1 else ""
            cause = f"the file ends, but vertex {excerpt(missing[0])} has no weight{more}"
            last_line = table.rows[-1][0] if table.rows else 1
            raise LineError(last_line, f"{cause}; if such vertices cannot be landmarks, see --forbid-unweighted")
    return WeightsRead(weights, "; ".join(["weights", *document.remarks(), *description]))


def attribute_weights(
    G: nx.Graph, attribute: str, decimal: str | None = None, optional: Container[Hashable] = ()
) -> dict[Hashable, Fraction]:
    """Return the weights in a node attribute. If none has exactly that name, its letter case may differ."""
    known = {key for _, data in G.nodes(data=True) for key in data}
    key = attribute_named(attribute, known, "vertex") if G else attribute
    lines = G.graph.get("lines", {})
    written = [WrittenValue(lines.get(v), v, str(text)) for v, text in G.nodes(data=key, default="")]
    return _weights(written, read_decimals((text for _, _, text in written), None, parse_decimal(decimal)), optional)


def attribute_named(wanted: str, known: set[str], owner: str) -> str:
    """Return the known attribute of that name, in any letter case."""
    alike = [wanted] if wanted in known else sorted(key for key in known if key.lower() == wanted.lower())
    if not alike:
        offer = f"there are: {', '.join(sorted(known)[:20])}" if known else "there are none"
        raise InputError(f"no {owner} has the attribute {excerpt(wanted)}; {offer}")
    return alike[0]


def _namings(G: nx.Graph) -> list[VertexNames]:
    """Return the vertices by their names, and by any ids or labels that their file also gave them."""
    ways = [{str(v): v for v in G}]
    for key in ("id", "label", "name"):
        way = {str(name): v for v, name in G.nodes(data=key) if name is not None}
        if len(way) == len(G):
            ways.append(way)
    return list(map(VertexNames, ways))


def _weights(
    written: list[WrittenValue], decimals: Decimals, optional: Container[Hashable]
) -> dict[Hashable, Fraction]:
    """Parse the weights. A blank or NA is no weight for a vertex that needs none, and a fault for any other."""
    weights: dict[Hashable, Fraction] = {}
    for line, vertex, text in written:
        if vertex in optional and is_missing(text):
            continue
        try:
            weight = Fraction(exact(decimals.checked(text)))
            if weights.setdefault(vertex, weight) != weight:
                raise InputError(f"{text} contradicts an earlier line")
        except InputError as error:
            cause = f"vertex {excerpt(vertex)}: weight {error}"
            raise (InputError(cause) if line is None else LineError(line, cause)) from None
    return weights
