"""Every format that is read, declared here and nowhere else. Nothing heavy is imported, so --help can list them.

A format's module has `read(document)`, which yields graphs. A format shows that a file is its own by a
`signature`, or else by a function `claim(document)` in its module; `io/detect.py` weighs the claims.
"""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType


@dataclass(frozen=True)
class Format:
    names: tuple[str, ...]
    """What --format takes; the first is the one that messages use."""
    title: str
    module_name: str
    extensions: tuple[str, ...] = ()
    signature: str | None = None
    """A pattern for the start of the text that no other format's files match."""
    tabular: bool = False
    """Whether it is made of rows of cells, and so may also come in a workbook."""

    @property
    def module(self) -> ModuleType:
        return import_module(f"{__name__}.{self.module_name}")


EDGE_LIST = Format(("edgelist",), "an edge list", "edge_table", (".edgelist",), tabular=True)
PASTED = Format(("pasted",), "a list pasted from a program", "pasted")
GRAPH6 = Format(
    ("graph6", "sparse6"),
    "graph6",
    "graph6",
    (".g6", ".s6", ".d6", ".graph6", ".sparse6"),
    r"\s*>>(graph6|sparse6|digraph6)<<",
)

FORMATS = (
    EDGE_LIST,
    Format(("matrix",), "an adjacency matrix", "matrix", tabular=True),
    Format(("adjlist",), "an adjacency list", "adjacency_list", (".adjlist",), tabular=True),
    Format(("sif",), "Cytoscape SIF", "sif", (".sif",), tabular=True),
    Format(("metis",), "a METIS graph", "metis", (".metis", ".graph")),
    PASTED,
    GRAPH6,
    Format(
        ("dimacs", "pace"),
        "DIMACS",
        "dimacs",
        (".col", ".clq", ".dimacs", ".gr"),
        r"(?i)(\s*[c%#].*\n)*+\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
    ),
    Format(("mtx",), "Matrix Market", "matrix_market", (".mtx",), r"(?i)\s*%+ ?MatrixMarket"),
    Format(
        ("gml",),
        "GML",
        "gml",
        (".gml",),
        r'(?i:(\s*(#.*\n|(?!graph\b)\w+\s+("[^"]*"|[\d.]+)))*+\s*graph)\s*\[(?!\s*[{\[])',
    ),
    Format(
        ("graphml", "gexf"),
        "GraphML or GEXF",
        "xml_graphs",
        (".graphml", ".gexf", ".xml"),
        r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)\b)",
    ),
    Format(("pajek",), "Pajek", "pajek", (".net", ".paj", ".pajek"), r"(?i)(\s*[%#].*\n)*+\s*\*(vertices|network)\b"),
    Format(
        ("json",),
        "JSON",
        "node_link",
        (".json", ".cyjs"),
        r'\s*\{\s*"(?![^"]*"\s*(<->|->|--|,))((?![^"]*"\s*:\s*[\[{])|(?s:.*?)\b(nodes|links|edges|elements)"\s*:)',
    ),
    Format(
        ("dot",),
        "DOT",
        "dot",
        (".dot", ".gv"),
        r'(?i)(\s*(//.*\n|#.*\n|/\*(?s:.*?)\*/))*+\s*(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{',
    ),
    Format(
        ("epanet",),
        "an EPANET network",
        "epanet",
        (),
        r"(?i)(\s*;.*\n)*+\s*\[(title|junctions|reservoirs|tanks|pipes|pumps|valves|options)\][ \t]*(;.*)?\n",
    ),
)

TABLE_KINDS = ("csv", "tsv", "xlsx")
"""These say how cells are stored, and leave open which tabular format they form."""

NAMES = (*(name for format in FORMATS for name in format.names), *TABLE_KINDS)
