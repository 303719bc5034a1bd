"""Formats that hold graphs but are not read. Each is refused by its name, with a way to convert it.

Without this, many of them would split into rows that pass for edges. An entry here lapses as soon as the registry
of formats has one with the same extension, so a new reader needs no change in this file.
"""

import re
from typing import NamedTuple

from kmetric_ilp.errors import InputError
from kmetric_ilp.io.formats import FORMATS
from kmetric_ilp.io.source import Source


class _Foreign(NamedTuple):
    title: str
    extensions: tuple[str, ...]
    signature: str
    """A pattern for the start of the text."""
    conversion: str

    @property
    def has_reader(self) -> bool:
        return any(extension in self.extensions for format in FORMATS for extension in format.extensions)

    def refusal(self) -> InputError:
        return InputError(f"this is {self.title}, which kmetric does not read; {self.conversion}")


_NO_SIGNATURE = r"(?!)"
"""A pattern that matches nothing."""
_RDKIT = "convert it with RDKit: save Chem.GetAdjacencyMatrix(molecule) with numpy.savetxt"
_IGRAPH = "convert it with igraph: Graph.{}(FILE).write_graphml('graph.graphml')"
_GEPHI = "open it in Gephi, and export it as GraphML"
_EDGES = "copy its lines of edges to a file of their own"
_PLANTRI = "run plantri with -g to get graph6"

_FOREIGN = (
    _Foreign("SMILES", (".smi", ".smiles"), r"(?i)\s*smiles\b(?!.*smiles)", _RDKIT),
    _Foreign("a molfile (MDL MOL or SDF)", (".mol", ".sdf"), r"(.*\n){1,4}[ \d]+V[23]000\s*\n", _RDKIT),
    _Foreign("a molecule in InChI or MOL2", (".mol2", ".inchi"), r"\s*InChI=|(#.*\n|\s)*@<TRIPOS>", _RDKIT),
    _Foreign(
        "UCINET DL",
        (".dl",),
        r"(?i)\s*dl[\s,]+(n[rcm]?\s*[=\s]\s*\d+|format\b)(?s:.*)\bdata\s*:",
        _IGRAPH.format("Read_DL"),
    ),
    _Foreign(
        "TSPLIB",
        (".tsp", ".hcp", ".atsp", ".vrp"),
        r"\s*((NAME|TYPE|COMMENT)\s*:.*\n\s*)*DIMENSION\s*:",
        "convert it with tsplib95: networkx.write_graphml(tsplib95.load(FILE).get_graph(), 'graph.graphml')",
    ),
    _Foreign(
        "Cytoscape CX",
        (".cx", ".cx2"),
        r'\s*\[\s*\{\s*"(numberVerification|CXVersion|metaData|nodes|networkAttributes)"',
        "export the network from Cytoscape as GraphML or SIF",
    ),
    _Foreign("plantri's planar_code or edge_code", (".pc", ".plc"), r">>(planar|edge)_code", _PLANTRI),
    _Foreign("plantri's ASCII code", (), r"\s*\d+ [a-z]+(,[a-z]+){2,}[ \t]*(\n|$)", _PLANTRI),
    _Foreign("a listing by nauty's listg or showg", (), r"\s*Graph \d+, order \d+", "give the graph6 file itself"),
    _Foreign(
        "networkx's multiline adjacency list",
        (),
        r"(#.*\n)*(\S+ 0\n)*\S+ \d+\n\S+ \{.*\}(\n|$)",
        "convert it with networkx: write_graphml(read_multiline_adjlist(FILE), 'graph.graphml')",
    ),
    _Foreign("LGL", (".lgl",), _NO_SIGNATURE, _IGRAPH.format("Read_Lgl")),
    _Foreign("GDF", (".gdf",), r"(?i)\s*nodedef>", _GEPHI),
    _Foreign("Netdraw VNA", (".vna",), r"(?i)\s*\*(node|tie) (data|properties)", _GEPHI),
    _Foreign("Tulip's TLP", (".tlp",), r"\s*\(tlp\b", _GEPHI),
    _Foreign("Trivial Graph Format", (".tgf",), _NO_SIGNATURE, _GEPHI),
    _Foreign("a LEDA graph", (".gw",), r"(#.*\n|\s)*LEDA\.GRAPH", _EDGES),
    _Foreign("SteinLib's STP", (".stp",), r"(?i)\s*(33D32945|SECTION (Graph|Comment))", _EDGES),
)
_BY_TITLE = {foreign.title: foreign for foreign in _FOREIGN}

_SMILES = re.compile(r"(?:Cl|Br|[BCNOPSFIcnops]|\[[^\]\s]+\]|[-=#$:/\\().%\d])+")
_BRANCH_BOND_OR_RING = re.compile(r"[A-Za-z\]]\d?\([^()]+\)|[CNOcn][=#][CNOcn]|[CNc](\d)[A-Za-z]{2}.*\1")


def refuse_by_opening(source: Source) -> None:
    """Refuse a file whose extension or first text shows such a format."""
    for foreign in _FOREIGN:
        matches = source.name.suffix in foreign.extensions or re.match(foreign.signature, source.opening)
        if matches and not foreign.has_reader:
            raise foreign.refusal()


def refuse_by_text(text: str) -> None:
    """Refuse the formats that may have no signature, and whose lines would pass for edges.

    Only the first 100,000 characters are looked at.
    """
    lines = [cells for line in text[:100_000].split("\n") if (cells := line.split())]
    for title, test in (("SMILES", _is_smiles), ("LGL", _is_lgl), ("Trivial Graph Format", _is_trivial_graph)):
        if not _BY_TITLE[title].has_reader and test(lines):
            raise _BY_TITLE[title].refusal()


def _is_smiles(lines: list[list[str]]) -> bool:
    """Each line has a molecule and perhaps its name. Two molecules on each line would be an edge list."""
    rows = [cells for cells in lines if cells[0][0] != "#"]
    return (
        all(_SMILES.fullmatch(cells[0]) for cells in rows)
        and any(_BRANCH_BOND_OR_RING.search(cells[0][:1000]) for cells in rows)
        and not all(cells[1:] and _SMILES.fullmatch(cells[1]) and not cells[1].isdigit() for cells in rows)
    )


def _is_lgl(lines: list[list[str]]) -> bool:
    """A line `# vertex` is followed by its neighbours, each perhaps with a weight."""
    heads = [cells for cells in lines if cells[0] == "#"]
    neighbours = [cells for cells in lines if cells[0] != "#"]
    if not (neighbours and lines[0][0] == "#" and all(len(cells) == 2 for cells in heads)):
        return False
    if any(len(cells) > 2 or re.search("[,;|]", cells[0]) for cells in neighbours):
        return False
    if all(len(cells) == 1 for cells in neighbours):
        return True
    # With weights, the lines look like edges under comments. But a comment on edges names their first end.
    head = ""
    for cells in lines:
        if cells[0] == "#":
            head = cells[1]
        elif cells[0] == head:
            return False
    named = {cells[1] for cells in heads} & {cells[0] for cells in neighbours}
    return bool(named) and all(re.fullmatch(r"[-+.\deE]+", cells[-1]) for cells in neighbours if cells[1:])


def _is_trivial_graph(lines: list[list[str]]) -> bool:
    """Vertices with their labels, a lone #, and then edges between those vertices."""
    if ["#"] not in lines[1:]:
        return False
    cut = lines.index(["#"], 1)
    declared = {cells[0] for cells in lines[:cut]}
    labels = {cells[1] for cells in lines[:cut] if cells[1:] and cells[1] != cells[0]}
    edges = lines[cut + 1 :]
    fitting = all(len(cells) > 1 and declared.issuperset(cells[:2]) for cells in edges)
    return len(declared) == cut and bool(edges) and fitting and declared.isdisjoint(labels)
