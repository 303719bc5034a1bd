"""All distances of a family with a hub, as one finite table that does not depend on n.

The *depth* of a vertex is its distance from the hub, and depends only on its layer. A shortest path from t to u either
passes through the hub, and has length depth(t) + depth(u), or it avoids the hub. A path that avoids the hub is the
image of a path in the *strip*: the same layers and links on infinitely many columns, without a hub. Only paths shorter
than depth(t) + depth(u) matter, so a breadth-first search of bounded radius in the strip finds them all.

A *target* is a vertex or an edge that must be told apart from others. Its *level* as seen from t is its distance from t
minus the depth of t. So t separates two targets exactly when it sees them at different levels. From almost everywhere,
the level is the target's own depth. The finitely many vertices that see it at a lower level are *near* it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from experiments.proofs.automata import NotRegular
from experiments.proofs.automata.languages import check_time
from experiments.proofs.layered_family import LayeredFamily, NoMethod

_WIDEST_WINDOW = 200


class Site(NamedTuple):
    """A vertex of the strip."""

    layer: str
    column: int

    def moved(self, columns: int) -> "Site":
        return Site(self.layer, self.column + columns)


class HubTarget(NamedTuple):
    """A vertex or an edge, with its distances from all vertices."""

    ends: tuple[Site, ...]
    """The vertex, or the ends of the edge. The hub is left out."""
    depth: int
    near: dict[Site, int]
    """The level as seen from each near vertex. Every end is near."""

    def level(self, site: Site) -> int:
        return self.near.get(site, self.depth)

    def moved(self, columns: int) -> "HubTarget":
        near = {site.moved(columns): level for site, level in self.near.items()}
        return HubTarget(tuple(end.moved(columns) for end in self.ends), self.depth, near)

    @property
    def width(self) -> int:
        """The number of columns from the first near vertex to the last."""
        columns = [site.column for site in self.near]
        return max(columns) - min(columns) + 1 if columns else 0


THE_HUB = HubTarget(ends=(), depth=0, near={})


class HubDistances:
    """The table of a family. The constructor checks what the table rests on, and raises `NoMethod` otherwise.

    >>> from experiments.proofs.layered_family import parse_family
    >>> helms = HubDistances(parse_family("helm:n", k=1))
    >>> helms.depths, helms.vertex(Site("b", 0)).level(Site("b", 1)), helms.vertex(Site("b", 0)).width
    ({'a': 1, 'b': 2}, 1, 3)
    """

    def __init__(self, family: LayeredFamily) -> None:
        self._family = family
        self.depths = self._depths()
        # Cutting the ring open could lengthen a path of two edges, but never a single edge.
        if not family.wraps and max(self.depths.values()) > 1:
            raise NoMethod("its columns do not wrap round, and one of its layers is not joined to the hub")
        self._near = {layer: self._search_from(Site(layer, 0)) for layer in family.layers}

    def vertex(self, site: Site) -> HubTarget:
        """Return a vertex of the strip as a target."""
        return HubTarget((Site(site.layer, 0),), self.depths[site.layer], self._near[site.layer]).moved(site.column)

    def vertices(self) -> list[HubTarget]:
        """Return the hub, and one vertex of each layer. The others arise from these by moving."""
        return [THE_HUB, *(self.vertex(Site(layer, 0)) for layer in self._family.layers)]

    def edges(self) -> list[HubTarget]:
        """Return one edge of each link, the hub's included. The others arise from these by moving."""
        spokes = [_edge(THE_HUB, self.vertex(Site(layer, 0))) for layer in self._family.hub_layers]
        others = [
            _edge(self.vertex(Site(link.first, 0)), self.vertex(Site(link.second, link.step)))
            for link in self._family.links
        ]
        return spokes + others

    def _neighbours(self, site: Site) -> Iterator[Site]:
        for link in self._family.links:
            if link.first == site.layer:
                yield Site(link.second, site.column + link.step)
            if link.second == site.layer:
                yield Site(link.first, site.column - link.step)

    def _depths(self) -> dict[str, int]:
        """Search the layers breadth-first from the hub. Every link can be followed from every column."""
        depths = dict.fromkeys(self._family.hub_layers, 1)
        queue = list(depths)
        for layer in queue:
            for neighbour in self._neighbours(Site(layer, 0)):
                if neighbour.layer not in depths:
                    depths[neighbour.layer] = depths[layer] + 1
                    queue.append(neighbour.layer)
        for layer in self._family.layers:
            if layer not in depths:
                raise NoMethod(f"its layer {layer} has no path to the hub, so its graphs are not connected")
        return depths

    def _search_from(self, source: Site) -> dict[Site, int]:
        """Return the levels of a vertex as seen from those near it, by breadth-first search in the strip.

        The search need not go on from a vertex that is not near. Each step adds 1 to the distance and at most 1 to the
        depth, so the level never falls along a shortest path.
        """
        own_depth = self.depths[source.layer]
        distances = {source: 0}
        queue = [source]
        near = {}
        for site in queue:
            check_time()
            level = distances[site] - self.depths[site.layer]
            if level >= own_depth:
                continue
            if abs(site.column) > _WIDEST_WINDOW:
                raise NotRegular("its links are too long for an automaton")
            near[site] = level
            for neighbour in self._neighbours(site):
                if neighbour not in distances:
                    distances[neighbour] = distances[site] + 1
                    queue.append(neighbour)
        return near


def _edge(one_end: HubTarget, other_end: HubTarget) -> HubTarget:
    """The distance to an edge is that to its nearer end."""
    depth = min(one_end.depth, other_end.depth)
    levels = {site: min(one_end.level(site), other_end.level(site)) for site in one_end.near | other_end.near}
    near = {site: level for site, level in levels.items() if level < depth}
    return HubTarget(one_end.ends + other_end.ends, depth, near)
