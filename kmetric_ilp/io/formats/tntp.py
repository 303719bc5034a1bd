"""TNTP, the format of the Transportation Networks for Research collection: the links of a `_net.tntp` file.

Lines such as `<NUMBER OF NODES> 24` come first. A line that starts with `~` is a comment, and the last one of three
or more words above the links names their columns. Each link is a row of numbers that ends in a semicolon, and its
columns other than the two nodes become attributes of the edge.
See https://github.com/bstabler/TransportationNetworks.
"""

import re
from collections.abc import Iterator

import networkx as nx

from kmetric_ilp.errors import LineError
from kmetric_ilp.io.builder import Builder, counted, whole
from kmetric_ilp.io.cells import Cells, is_whole
from kmetric_ilp.io.document import Document

_METADATA = re.compile(r"<(?P<key>[^>]*)>\s*(?P<value>\S*)")
_USUAL_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_FIRST_END = ("init_node", "init", "tail", "from", "from_node")


def read(document: Document) -> Iterator[nx.Graph]:
    """Yield the road network. The two directions of a road are one edge, unless directions are kept."""
    counts: dict[str, int] = {}
    header = ""
    links: list[Cells] = []
    for line, text in enumerate(map(str.strip, document.text.split("\n")), 1):
        if metadata := _METADATA.match(text):
            key = metadata["key"].upper()
            # The first through node serves only a notice, so a file is not refused for a -1 or a blank there.
            is_first_through_node = key == "FIRST THRU NODE" and is_whole(metadata["value"])
            if key in ("NUMBER OF NODES", "NUMBER OF LINKS") or is_first_through_node:
                counts[key] = whole(metadata["value"], line)
        elif text.startswith("~"):
            if not links and len(text.split()) > 2:
                header = text
        elif cells := text.partition(";")[0].split():
            links.append((line, cells))
    if "NUMBER OF LINKS" not in counts or not links:
        raise LineError(1, "this TNTP file has no <NUMBER OF LINKS> and links; the network is in the file *_net.tntp")

    own_names = _column_names(header, width=len(links[0][1]))
    names = own_names or _USUAL_COLUMNS.split()
    first = next(place for place, name in enumerate(names) if name in _FIRST_END)
    builder = Builder()
    for line, cells in links:
        if len(cells) < first + 2:
            raise LineError(line, "a link needs two nodes")
        u, v = (str(whole(cell, line)) for cell in cells[first : first + 2])
        attributes = {name: cell for name, cell in zip(names, cells) if name not in names[first : first + 2]}
        builder.edges.append((u, v, line, attributes))
    builder.expect_edges(len(links), counts["NUMBER OF LINKS"], builder.last_line)
    builder.directed = True
    # Nodes need not be numbered from 1 to n, and a number that no link uses is no place on a road.
    unused = counts.get("NUMBER OF NODES", 0) - len(builder.ends())
    if unused > 0:
        builder.set_aside.append(f"{counted(unused, 'announced node')} that no link names")
    if counts.get("FIRST THRU NODE", 1) > 1:
        builder.set_aside.append(f"the rule that no path goes through a node below {counts['FIRST THRU NODE']}")
    G = builder.graph(directed=document.directed)
    u, v, _, _ = builder.edges[0]
    ends = f'ends in columns "{names[first]}" and "{names[first + 1]}"'
    order = "" if own_names else "; columns in the usual order"
    G.graph["read_as"] = f"TNTP road network{order}; {ends}; first edge {u} - {v}"
    yield G


def _column_names(header: str, width: int) -> list[str]:
    """Return the names in a header, in lower case and without units; nothing if they do not fit the links."""
    text = re.sub(r"\([^)]*\)", "", header.lower()).strip("~; \t")
    for parts in (re.split(r"\t|  +", text), text.split()):
        names = ["_".join(part.split()) for part in parts if part.strip()]
        if len(names) == width and any(name in _FIRST_END for name in names[:-1]):
            return names
    return []
