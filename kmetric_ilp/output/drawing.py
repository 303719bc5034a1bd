"""Draw a graph with its landmarks marked, using Matplotlib. `layout.py` chooses the vertices' places.

Names and titles are the user's text, so they are never read as mathematics or TeX. Matplotlib is slow to import, and
is loaded only when a picture is made.
"""

from __future__ import annotations

import io
import math
import warnings
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx
import numpy as np

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.families.usual_pictures import Point
from kmetric_ilp.io.spelling import printable
from kmetric_ilp.output.layout import layout
from kmetric_ilp.output.name_placement import name_offsets
from kmetric_ilp.problem.graphs import Graph, as_networkx
from kmetric_ilp.problem.network_building import build_network
from kmetric_ilp.problem.observation_tables import table_in
from kmetric_ilp.runtime.files import FilePath, kind_of, replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panels = Mapping[str, Iterable[Hashable]]
"""The title and the landmarks of each of several drawings of one graph."""
Groups = Iterable[Iterable[Hashable]]
"""Sets of vertices or edges that get a colour each."""

_LANDMARK_COLOUR = "#f2a63b"
_EDGE_COLOUR = "#8a929c"
_GROUP_COLOURS = ("#6fb1e8", "#7fcf8a", "#ee8585", "#b79ae0", "#5fd0cf", "#eea0cf", "#c4c95c", "#b8957a", "#a9b0b8")
_ARROW_SHARE = 0.62
_POINTS_PER_INCH = 72
_PRINT_DPI = 150
_SCREEN_DPI = 100
_LITERAL_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
_ALL_NAMED = 100
"""Up to this many vertices, all are named. Beyond it only the landmarks are, if there are few."""
_FEW = 40
_NAME_THAT_FITS = 3
"""Names of up to this many characters go inside their markers."""
_LONGEST_NAME = 40
_CENTRED = (0, -0.5)
"""The offset at which a name looks centred in its marker."""
_VERTEX_LEVEL = 2
_LANDMARK_LEVEL = 4
"""Where things overlap, a landmark lies above the other vertices and their names. A name lies one above its marker."""


class _VertexStyle(NamedTuple):
    """All in typographic points."""

    marker_area: float
    font_size: float
    names_inside: bool


def draw(
    G: Graph,
    landmarks: Iterable[Hashable] | Panels,
    path: FilePath | None = None,
    title: str = "",
    *,
    groups: Groups = (),
) -> Figure | None:
    """Draw a graph, with its landmarks as orange squares.

    The vertices go to their own coordinates if they have the attributes `x` and `y`, `pos`, or longitude and latitude.
    Otherwise a named graph gets its usual picture, and any other is laid out by forces. In a crowded place,
    the names of vertices that are no landmarks may be left out.

    Args:
        G: The graph, in any form that `solve` takes. If it is directed, its arcs get arrows.
        landmarks: The vertices to mark. A mapping from titles to sets of vertices gives one panel for each.
        path: A file to write. Its name ends in .svg, .png or .pdf. An existing file is replaced only on success.
        title: The title of a single panel.
        groups: Sets of vertices, or of edges as tuples, such as those that `place` leaves alike. Each gets a colour,
            and its vertices get its number from 1 unless they are very many.

    Returns:
        Without a path, the Matplotlib figure, which a notebook shows. With one, None.

    Raises:
        InputError: If the file's name has another ending or its folder is missing, if a landmark is not a vertex, or
            if the graph is too large to draw or is a table of observations.

    Example:
        >>> import pathlib, tempfile
        >>> import networkx as nx
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     picture = pathlib.Path(folder, "cycle.svg")
        ...     draw(nx.cycle_graph(5), [0, 1], picture, title="A metric basis")
        ...     "A metric basis" in picture.read_text()
        True
    """
    if path is not None:
        picture_format(path)
    panels = landmarks if isinstance(landmarks, Mapping) else {title: landmarks}
    return finished(graph_figure(_drawn_graph(G), panels, groups=groups), path)


def finished(figure: Figure, path: FilePath | None) -> Figure | None:
    """Write a figure to a file. Without a path, return it for a notebook to show."""
    if path is None:
        # IPython shows a figure by itself only after pyplot is set up, which would change the user's own plots.
        vars(figure)["_repr_png_"] = partial(render, figure, "png", _SCREEN_DPI)
        return figure
    data = render(figure, picture_format(path))
    with replacing(path) as draft:
        draft.write_bytes(data)
    return None


def _drawn_graph(G: Graph) -> nx.Graph:
    """Keep directions only if some arc has none that goes back. A symmetric matrix is then an undirected graph."""
    graph = as_networkx(G, directed=True)
    if graph.is_directed() and all(graph.has_edge(v, u) for u, v in graph.edges()):
        return graph.to_undirected()
    return graph


def refuse_undrawable(G: nx.Graph) -> None:
    """Raise `InputError` for what cannot be drawn. A command calls this before it starts on a long search."""
    if table_in(G) is not None:
        raise InputError("a table of observations has no graph to draw")
    limits.enforce(len(G), limits.DRAWN_VERTICES, "vertices to draw")


def picture_format(path: FilePath) -> str:
    """Return "svg", "png" or "pdf", as the file's name asks. Any other name raises `InputError`."""
    return kind_of(path, "a picture", ("svg", "png", "pdf"))


def render(figure: Figure, kind: str, dpi: int = _PRINT_DPI) -> bytes:
    """Return a figure as a file of that kind. An SVG file keeps text as text, and is the same in every run."""
    import matplotlib

    data = io.BytesIO()
    metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "kmetric"}), warnings.catch_warnings():
        # The font may lack a character of some name.
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(data, format=kind, dpi=dpi, bbox_inches="tight", metadata=metadata)
    return data.getvalue()


def graph_figure(G: nx.Graph, panels: Panels, captions: Mapping[Any, str] | None = None, groups: Groups = ()) -> Figure:
    """Return a figure with the panels side by side. `captions` replace the vertices' names."""
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    refuse_undrawable(G)
    undirected = G.to_undirected() if G.is_directed() else G
    network = build_network(undirected)
    points, (width, height) = layout(undirected, network)
    point_of = dict(zip(network.labels, points))
    listed_groups = [list(group) for group in groups]
    captions = captions or {}
    names = [printable(str(captions.get(label, label)))[:_LONGEST_NAME] for label in network.labels]
    style = _vertex_style(names)
    edges = [(points[u], points[v]) for u, neighbours in enumerate(network.neighbours) for v in neighbours if u < v]
    edge_width = min(1, 0.2 + style.marker_area / 200)

    figure = Figure(figsize=(width * len(panels), height))
    row_of_axes = figure.subplots(1, len(panels), squeeze=False).flat
    for axes, (title, landmarks) in zip(row_of_axes, panels.items()):
        chosen = network.indices(landmarks, "landmarks")
        axes.add_collection(LineCollection(edges, colors=_EDGE_COLOUR, linewidths=edge_width, zorder=1))
        _draw_markers(axes, [point for v, point in enumerate(points) if v not in chosen], "o", "white", style)
        _draw_markers(axes, [point for v, point in enumerate(points) if v in chosen], "s", _LANDMARK_COLOUR, style)
        if G.is_directed():
            _draw_arrows(
                axes, [(point_of[tail], point_of[head]) for tail, head in G.edges() if tail != head], edge_width
            )
        _draw_groups(axes, listed_groups, point_of, {network.labels[v] for v in chosen}, style)
        axes.set_title(printable(title), fontsize=10, **_LITERAL_TEXT)
        axes.margins(0.06, 0.1)
        axes.set_axis_off()
        _draw_names(axes, names, points, chosen, style)
    return figure


def _vertex_style(names: list[str]) -> _VertexStyle:
    """Short names go inside large markers. Others go beside markers that shrink as the graph grows."""
    n = len(names)
    names_fit_inside = n <= _ALL_NAMED and all(len(name) <= _NAME_THAT_FITS for name in names)
    if names_fit_inside and n <= _FEW:
        return _VertexStyle(marker_area=330, font_size=8, names_inside=True)
    if names_fit_inside:
        return _VertexStyle(marker_area=190, font_size=6.5, names_inside=True)
    area = max(4, min(150, 9000 / n))
    return _VertexStyle(marker_area=area, font_size=6.5, names_inside=False)


def _vertices_to_name(n: int, landmarks: Collection[int]) -> Iterable[int]:
    if n <= _ALL_NAMED:
        return range(n)
    return sorted(landmarks) if len(landmarks) <= _FEW else ()


def _draw_markers(axes: Axes, points: list[Point], marker: str, colour: str, style: _VertexStyle) -> None:
    xs = [x for x, _ in points]
    ys = [y for _, y in points]
    outline: dict[str, Any] = {"edgecolors": "#333", "linewidths": 0.6}
    level = _LANDMARK_LEVEL if colour == _LANDMARK_COLOUR else _VERTEX_LEVEL
    axes.scatter(xs, ys, style.marker_area, colour, marker=marker, clip_on=False, zorder=level, **outline)


def _draw_arrows(axes: Axes, arcs: list[tuple[Point, Point]], edge_width: float) -> None:
    """Put an arrow along the first part of each arc, where no marker hides its head."""
    tails = np.array([tail for tail, _ in arcs]).reshape(-1, 2)
    spans = _ARROW_SHARE * (np.array([head for _, head in arcs]).reshape(-1, 2) - tails)
    shape: dict[str, Any] = {"units": "inches", "width": edge_width / _POINTS_PER_INCH, "headwidth": 6, "headlength": 7}
    axes.quiver(*tails.T, *spans.T, angles="xy", scale_units="xy", scale=1, color=_EDGE_COLOUR, zorder=0.9, **shape)


def _draw_groups(
    axes: Axes,
    groups: list[list[Hashable]],
    point_of: Mapping[Hashable, Point],
    landmarks: Collection[Hashable],
    style: _VertexStyle,
) -> None:
    """Colour each group. Colours repeat, so in a small graph each member also gets its group's number."""
    from matplotlib.collections import LineCollection

    vertex_points = defaultdict(list)
    edge_ends = defaultdict(list)
    for number, (group, colour) in enumerate(zip(groups, cycle(_GROUP_COLOURS)), 1):
        for member in group:
            if member in point_of:
                point = point_of[member]
                if member not in landmarks:
                    vertex_points[colour].append(point)
            elif isinstance(member, tuple) and len(member) == 2 and all(end in point_of for end in member):
                ends = [point_of[end] for end in member]
                edge_ends[colour].append(ends)
                point = tuple(np.mean(ends, axis=0))
            else:
                raise InputError(f"groups: {excerpt(member)} is neither a vertex nor a pair of vertices")
            if len(point_of) <= _ALL_NAMED:
                offset = math.sqrt(style.marker_area) / 2
                axes.annotate(
                    str(number), point, (offset, offset), textcoords="offset points", fontsize=6, color="#333"
                )
    for colour, points in vertex_points.items():
        _draw_markers(axes, points, "o", colour, style)
    for colour, segments in edge_ends.items():
        axes.add_collection(LineCollection(segments, colors=colour, linewidths=3, zorder=0.8))


def _draw_names(
    axes: Axes, names: list[str], points: list[Point], landmarks: Collection[int], style: _VertexStyle
) -> None:
    """Name the vertices, once the axes have their final limits."""
    named = _vertices_to_name(len(names), landmarks)
    offsets: Mapping[int, Point] = dict.fromkeys(named, _CENTRED)
    if not style.names_inside:
        axes.autoscale_view()
        centres = axes.transData.transform(points) * _POINTS_PER_INCH / axes.figure.dpi
        landmark_names = {v: names[v] for v in named if v in landmarks}
        other_names = {v: names[v] for v in named if v not in landmarks}
        radius = math.sqrt(style.marker_area) / 2
        offsets = name_offsets(centres.tolist(), landmark_names, other_names, radius, style.font_size)
    for v, offset in offsets.items():
        stands_out = v in landmarks and not style.names_inside
        axes.annotate(
            names[v],
            points[v],
            offset,
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=style.font_size,
            fontweight="bold" if stands_out else "normal",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85} if stands_out else None,
            zorder=1 + (_LANDMARK_LEVEL if v in landmarks else _VERTEX_LEVEL),
            **_LITERAL_TEXT,
        )
