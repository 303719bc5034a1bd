"""Pictures of a graph with its landmarks marked."""

from __future__ import annotations

import io
import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import networkx as nx

from kmetric_ilp import limits
from kmetric_ilp.io.spelling import printable
from kmetric_ilp.output.layout import layout
from kmetric_ilp.problem.graphs import Graph, as_networkx
from kmetric_ilp.problem.network import number_vertices
from kmetric_ilp.runtime.files import FilePath, kind_of, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Panels = Mapping[str, Iterable[Hashable]]

_LANDMARK, _LINE = "#f2a63b", "#8a929c"


def draw(G: Graph, landmarks: Iterable[Hashable] | Panels, path: FilePath, title: str = "") -> None:
    """Draw G to a .svg, .png or .pdf file. A mapping from titles to sets gives one panel for each."""
    kind = picture_format(path)
    data = render(
        graph_figure(as_networkx(G), landmarks if isinstance(landmarks, Mapping) else {title: landmarks}), kind
    )
    with replacing(path) as draft:
        draft.write_bytes(data)


def picture_format(path: FilePath) -> str:
    return kind_of(path, "a picture", ("svg", "png", "pdf"))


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
    points, (width, height) = layout(G, network)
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
