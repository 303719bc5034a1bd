"""The variants of the metric dimension, and the reductions that are valid for each.

A variant says which pairs must be told apart, and when a landmark tells them apart. The things in a pair are called
*targets*. A target is a vertex or an edge, and the distance from a landmark to an edge is that to its nearer end.
A landmark that tells a pair apart is a *separator* of the pair, and a vertex that is no landmark is a *hole*.

Every variant but one is a weighted set multicover problem with one covering row for each pair, so whatever works on
the rows alone is valid for all of them. A reduction that also uses the graph is valid only for some. So each variant
declares its `Reductions`, and those that it does not declare are off.

`VARIANTS` is the one list of those variants: the commands' choices and the tests come from it. A new entry also needs
its definition in the two checkers and in tests/oracle.py, which are independent of the solver on purpose.

`DOUBLY` stands beside that list. In it two landmarks together separate a pair, so it becomes a covering problem only
once one landmark, the *anchor*, is fixed.

This module imports no heavy library, so that `kmetric --help` can read it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING

from kmetric_ilp.errors import InputError, excerpt

if TYPE_CHECKING:
    from kmetric_ilp.runtime.arrays import Array


@dataclass(frozen=True, kw_only=True)
class Reductions:
    """The facts about a graph that the solver may use beyond the covering rows. By default it may use none.

    The solver reads them from `Network.reductions`, which also turns off those that the network's distances rule out.
    """

    twins: bool = False
    """Two vertices with the same neighbours form a pair that no third vertex separates."""
    components: bool = False
    """Any two holes form a pair, and only vertices of their own component separate two holes that share one.

    So each component, and the whole graph, has k landmarks or at most one hole.
    """
    counting: bool = False
    """All pairs of targets count, and a landmark separates exactly those that lie at different distances from it.

    So each landmark sorts the targets into classes, and counting the classes gives bounds.
    """
    symmetry: bool = False
    """An automorphism of the graph maps each landmark set to a landmark set."""
    own_separators: int = 0
    """Every pair has at least this many separators among the ends of its own two targets."""
    on_demand_separation: bool = False
    """The separators of u and v are where two shortest-path searches, from u and from v, disagree.

    The targets are the vertices and all their pairs count, so a large graph needs no table of all distances.
    """
    paper_algorithms: bool = False
    """The algorithms of arXiv:1410.4209 answer this question on the families that they cover."""


@dataclass(frozen=True, kw_only=True)
class Variant:
    """One definition of which pairs must be separated, and of what separates them."""

    name: str
    pairs: str
    """What the pairs are made of, in words, for messages."""
    vertices: bool
    """Whether the vertices are targets. They are numbered before the edges."""
    edges: bool
    """Whether the edges are targets."""
    only_adjacent: bool
    """Whether only the two ends of an edge form a pair. Otherwise any two targets do."""
    rule: Callable[[Array, Array, Array], Array] | None
    """Whether t separates x and y, given arrays of d(t, x), d(t, y) and d(x, y). None stands for d(t, x) != d(t, y).

    A rule computes with the distances, so they must be finite and exact. A variant that has one refuses a
    disconnected graph, a maximum distance and a tolerance.
    """
    anchored: bool = False
    """Whether a landmark t sees d(t, x) - d(s, x), where s is another landmark, in place of d(t, x)."""
    reductions: Reductions = Reductions()

    @property
    def has_nl_model(self) -> bool:
        """NL exempts the pairs that hold a landmark. Only a vertex is ever a landmark, so NL needs such targets."""
        return self.vertices and not self.edges and not self.anchored

    @property
    def sorts_into_classes(self) -> bool:
        """Whether any two targets form a pair, which a landmark separates if it sees different things of them."""
        return self.rule is None and not self.only_adjacent

    @property
    def computes_with_distances(self) -> bool:
        """Whether distances are added or subtracted, and not merely compared."""
        return self.rule is not None or self.anchored


def _on_one_shortest_path(to_x: Array, to_y: Array, between: Array) -> Array:
    """Tell whether one of x and y lies on a shortest path from the landmark to the other."""
    separated: Array = (to_x - to_y == between) | (to_y - to_x == between)
    return separated


METRIC = Variant(
    name="metric",
    pairs="vertices",
    vertices=True,
    edges=False,
    only_adjacent=False,
    rule=None,
    reductions=Reductions(
        twins=True,
        components=True,
        counting=True,
        symmetry=True,
        own_separators=2,
        on_demand_separation=True,
        paper_algorithms=True,
    ),
)

_EDGE = Variant(
    name="edge",
    pairs="edges",
    vertices=False,
    edges=True,
    only_adjacent=False,
    rule=None,
    # Each of two edges has an end that the other lacks, and that end is at distance 0 from just one of them.
    reductions=Reductions(counting=True, symmetry=True, own_separators=2),
)

_MIXED = Variant(
    name="mixed",
    pairs="vertices and edges",
    vertices=True,
    edges=True,
    only_adjacent=False,
    rule=None,
    # Of the ends of the edge uv, only v separates it from the vertex u.
    reductions=Reductions(counting=True, symmetry=True, own_separators=1),
)

_LOCAL = Variant(
    name="local",
    pairs="adjacent vertices",
    vertices=True,
    edges=False,
    only_adjacent=True,
    rule=None,
    reductions=Reductions(symmetry=True, own_separators=2),
)

_STRONG = Variant(
    name="strong",
    pairs="vertices",
    vertices=True,
    edges=False,
    only_adjacent=False,
    rule=_on_one_shortest_path,
    reductions=Reductions(symmetry=True, own_separators=2),
)

VARIANTS = {variant.name: variant for variant in (METRIC, _EDGE, _MIXED, _LOCAL, _STRONG)}

DOUBLY = Variant(
    name="doubly",
    pairs="vertices",
    vertices=True,
    edges=False,
    only_adjacent=False,
    rule=None,
    anchored=True,
    reductions=Reductions(symmetry=True),
)

ALL_VARIANTS = VARIANTS | {DOUBLY.name: DOUBLY}

OBSERVED = Variant(name=METRIC.name, pairs="rows", vertices=False, edges=False, only_adjacent=False, rule=None)
"""What the metric variant means for a table of observations: its rows are the targets, and there is no graph to use."""


_ASKED_BY_OTHER_OPTIONS = {
    "fault-tolerant": "The fault-tolerant dimension is -k 2 (k=2)",
    "k-metric": "The k-metric dimension is -k K (k=K)",
    "adjacency": "The adjacency dimension is --max-distance 2 (max_distance=2)",
    "truncated": "The truncated dimension is --max-distance T (max_distance=T)",
    "relaxed": "The relaxed dimension is --within R (within=R)",
    "weighted": "Weights are given by --weights FILE (weight=...)",
    "directed": "Directions are kept by --directed (directed=True)",
}
"""Dimensions that have a name in the literature, and are no variant here."""
_LEAST_LIKENESS = 0.7


def parse_variant(name: object) -> Variant:
    """Return the variant of that name, in any letter case, or raise `InputError`."""
    if isinstance(name, str) and name.lower() in ALL_VARIANTS:
        return ALL_VARIANTS[name.lower()]
    raise InputError(f"the variant must be one of {', '.join(ALL_VARIANTS)}; not {excerpt(name)}{_hint(name)}")


def _hint(name: object) -> str:
    """Say what is probably meant by a name that is no variant's."""
    hints = {known: f"Did you mean {known}?" for known in ALL_VARIANTS} | _ASKED_BY_OTHER_OPTIONS
    word = str(name).lower().removesuffix("dimension").strip(" -_")
    if word not in hints:
        word = word.removesuffix("metric").removesuffix("resolving").strip(" -_")
    nearest = get_close_matches(word, hints, n=1, cutoff=_LEAST_LIKENESS)
    return f". {hints[nearest[0]]}" if nearest else ""
