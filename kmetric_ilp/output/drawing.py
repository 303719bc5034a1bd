"""Pictures of a graph with its landmarks marked."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError
from kmetric_ilp.io.spelling import printable
from kmetric_ilp.problem.graphs import Graph, as_networkx
from kmetric_ilp.problem.network import Network, number_vertices
from kmetric_ilp.questions.families import recognise
from kmetric_ilp.runtime.files import FilePath, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Point = tuple[float, float]
Panels = Mapping[str, Iterable[Hashable]]

_LANDMARK, _LINE = "#f2a63b", "#8a929c"
_PATH_ROW = 20


def draw(G: Graph, landmarks: Iterable[Hashable] | Panels, path: FilePath, title: str = "") -> None:
    """Draw G to a .svg, .png or .pdf file. A mapping from titles to sets gives one panel for each."""
    kind = picture_format(path)
    data = render(
        graph_figure(as_networkx(G), landmarks if isinstance(landmarks, Mapping) else {title: landmarks}), kind
    )
    with replacing(path) as draft:
        draft.write_bytes(data)


def picture_format(path: FilePath) -> str:
    target = Path(path)
    if target.suffix.lower() not in (".svg", ".png", ".pdf"):
        raise InputError(f"{target}: the name of a picture must end in .svg, .png or .pdf")
    if not target.parent.is_dir():
        raise InputError(f"{target}: there is no folder {target.parent}")
    return target.suffix[1:].lower()


def render(figure: Figure, kind: str) -> bytes:
    """Return a figure's file. In SVG, text stays text."""
    import matplotlib

    data = io.BytesIO()
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "kmetric"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph")
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
        figure.savefig(data, format=kind, dpi=150, bbox_inches="tight", metadata=metadata)
    return data.getvalue()


def graph_figure(G: nx.Graph, panels: Panels, captions: Mapping[Any, str] | None = None) -> Figure:
    """Return the panels side by side. `captions` replace the vertices' names."""
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    limits.enforce(len(G), limits.DRAWN_VERTICES, "vertices to draw")
    network = number_vertices(G)
    points, (width, height) = _layout(network)
    names = [printable(str((captions or {}).get(label, label))) for label in network.labels]
    inside = max(map(len, names), default=0) <= 3 and network.n <= 100
    size = 330 if inside and network.n <= 40 else 190 if inside else max(4, min(150, 9000 / max(1, network.n)))
    literal: dict[str, Any] = {"parse_math": False, "usetex": False}
    figure = Figure(figsize=(width * len(panels), height))
    for axes, (title, landmarks) in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels.items()):
        chosen = network.indices(landmarks, "landmarks")
        lines = [(points[u], points[v]) for u, near in enumerate(network.neighbours) for v in near if u < v]
        axes.add_collection(LineCollection(lines, colors=_LINE, linewidths=min(1, 0.2 + size / 200), zorder=1))
        for marked, marker, colour in ((False, "o", "white"), (True, "s", _LANDMARK)):
            own = [point for v, point in enumerate(points) if (v in chosen) == marked]
            x, y = [p[0] for p in own], [p[1] for p in own]
            axes.scatter(x, y, size, colour, marker=marker, edgecolors="#333", linewidths=0.6, clip_on=False)
        for v, name in enumerate(names):
            if network.n <= 100 or (v in chosen and len(chosen) <= 40):
                offset = (0, -0.5 if inside else -4 - size**0.5 / 2 - 3)
                style = {"ha": "center", "va": "center", "fontsize": 8 if size > 200 else 6.5, **literal}
                axes.annotate(name[:40], points[v], offset, textcoords="offset points", **style)
        axes.set_title(printable(title), fontsize=10, **literal)
        axes.margins(0.06, 0.1)
        axes.set_axis_off()
    return figure


def _layout(network: Network) -> tuple[list[Point], Point]:
    """Return each vertex's place, and a fitting size of panel in inches."""
    n, family = network.n, recognise(network)
    side = min(12.0, 3.2 + math.sqrt(n) / 3.5 + n / 40)
    if family is None:
        return _free_layout(network), (side, side)
    places: list[Point]
    size = (side, side)
    if family.name == "path":
        row = max(_PATH_ROW, math.isqrt(n))
        places = [(i % row if i // row % 2 == 0 else row - 1 - i % row, -(i // row)) for i in range(n)]
        size = min(12.0, 0.55 * min(n, row) + 0.5), min(12.0, 0.3 + 0.6 * math.ceil(n / row))
    elif family.name == "bipartite":
        a, b = family.size
        places = [(i - a / 2, 1.0) for i in range(a)] + [(i - b / 2, 0.0) for i in range(b)]
        size = min(14.0, 1 + 0.6 * max(a, b)), 2.2
    else:
        rim = n - (family.name == "wheel")
        places = [(math.sin(math.tau * i / rim), math.cos(math.tau * i / rim)) for i in range(rim)] + [(0, 0)]
    return [place for _, place in sorted(zip(family.order, places))], size


def _free_layout(network: Network) -> list[Point]:
    import igraph

    edges = [(u, v) for u, near in enumerate(network.neighbours) for v in near if u < v]
    graph = igraph.Graph(network.n, edges)
    layout = graph.layout_kamada_kawai() if network.n <= 1500 else graph.layout_fruchterman_reingold()
    return [(x, y) for x, y in layout.coords]
