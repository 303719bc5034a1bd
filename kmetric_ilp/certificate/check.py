"""Check certificates of the weighted k-metric dimension:  python check.py FILE...

Exit status 0 means that the landmarks are a landmark set and that none weighs less than the lower bound, or, where
both are null, that there is no landmark set. Status 1 means rejected, and 2 that a file is no certificate.

All arithmetic is in integers. A set of vertices is an integer with one bit for each, so the sum of disjoint sets is
their union. The things to be told apart are numbered from 0: the vertices, or the edges, or both in that order.
"""

import heapq
import json
import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, islice, pairwise
from typing import Any

FORMAT_VERSION = 1
MOST_VERTICES, MOST_DIGITS = 60_000, 4_000
LISTS = ("vertices", "edges", "weights", "lengths", "required", "forbidden", "landmarks")
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError, MemoryError)
Spheres = dict[int, int]  # for each distance from something, in increasing order, the vertices at that distance


class Rejected(Exception):
    """The file is a certificate, but does not prove its statement."""


def need(condition: object, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


def whole(value: Any, below: float = math.inf) -> int:
    if type(value) is not int or not 0 <= value < below:
        raise ValueError(f"{value!r:.30} is not a whole number in its range")
    return value


def exact(text: Any) -> Fraction:
    if not (type(text) is str and len(text) <= MOST_DIGITS and re.fullmatch(r"[0-9]+([./][0-9]+)?", text)):
        raise ValueError(f"{text!r:.30} is not an exact number in a string, of at most {MOST_DIGITS} characters")
    return Fraction(text)


def integers(texts: list[str]) -> tuple[list[int], int]:
    """Return exact numbers multiplied by their common denominator, and that denominator."""
    numbers, scale = [exact(text) for text in texts], 1
    for denominator in {number.denominator for number in numbers}:
        if (scale := math.lcm(scale, denominator)) > 10**MOST_DIGITS:
            raise ValueError("a common denominator is too long")
    return [int(number * scale) for number in numbers], scale


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (last := bits.bit_length() - 1)
        bits ^= 1 << last


class Statement:
    """What a certificate says, and what its words mean."""

    def __init__(self, data: Any) -> None:
        if type(data) is not dict or whole(data["format_version"]) != FORMAT_VERSION:
            raise ValueError(f"this checker reads a JSON object of format version {FORMAT_VERSION}")
        if any(type(data[key]) in (str, dict) for key in LISTS):
            raise ValueError(f"{', '.join(LISTS)} must be lists")
        self.n = n = whole(len(data["vertices"]), MOST_VERTICES + 1)
        self.k, self.model, self.variant = min(whole(data["k"]), n + 1), data["model"], data["variant"]
        if self.model not in ("AP", "NL") or self.variant not in ("metric", "edge", "mixed", "local", "strong"):
            raise ValueError("its model or variant is unknown")
        self.edges = [(whole(u, n), whole(v, n)) for u, v in data["edges"]]
        lengths, length_scale = integers(["1"] * len(self.edges) if data["lengths"] is None else data["lengths"])
        self.length = {frozenset(edge): length for edge, length in zip(self.edges, lengths, strict=True)}
        self.cap = math.inf if data["max_distance"] is None else math.ceil(exact(data["max_distance"]) * length_scale)
        weights, self.scale = integers(data["weights"])
        self.weights = dict(zip(range(n), weights, strict=True))
        self.required, self.forbidden = self.set_of(data["required"]), self.set_of(data["forbidden"])
        self.landmarks = None if data["landmarks"] is None else self.set_of(data["landmarks"])
        self.bound = None if data["lower_bound"] is None else exact(data["lower_bound"])
        need(self.k > 0 and self.cap > 0 and all(lengths), "k, max_distance and the lengths must be positive")
        need(sum(len(edge) == 2 for edge in self.length) == len(self.edges), "an edge is a loop, or comes twice")
        need(self.model == "AP" or self.variant not in ("edge", "mixed"), "NL is for pairs of vertices only")
        self.spheres = around = self.vertex_spheres()
        if self.variant in ("edge", "mixed"):
            of_edges = [self.edge_spheres(around[u], around[v]) for u, v in self.edges]
            self.spheres = of_edges if self.variant == "edge" else around + of_edges
        if self.variant == "strong" and n:
            need(self.cap == math.inf and sum(around[0].values()).bit_count() == n, "a distance is cut or infinite")

    def set_of(self, vertices: list[int]) -> int:
        need(len({whole(v, self.n) for v in vertices}) == len(vertices), "a vertex comes twice in one list")
        return sum(1 << v for v in vertices)

    def vertex_spheres(self) -> list[Spheres]:
        """Run Dijkstra's algorithm from all vertices at once. Distances from the cap on are left out."""
        neighbours = defaultdict(list)
        for (u, v), length in self.length.items():
            neighbours[u].append((v, length))
            neighbours[v].append((u, length))
        spheres: list[Spheres] = [{} for _ in range(self.n)]
        unreached, radii = [(1 << self.n) - 1] * self.n, [0]
        arriving = {0: {v: 1 << v for v in range(self.n)}}  # by distance and vertex: the sources that get there
        while radii and (radius := heapq.heappop(radii)) < self.cap:
            for v, sources in arriving.pop(radius).items():
                if new := sources & unreached[v]:
                    spheres[v][radius], unreached[v] = new, unreached[v] ^ new
                    for u, length in neighbours[v]:
                        if not (later := arriving.setdefault(radius + length, {})):
                            heapq.heappush(radii, radius + length)
                        later[u] = later[u] | new if u in later else new
        return spheres

    def edge_spheres(self, a: Spheres, b: Spheres) -> Spheres:
        """An edge is as far from a vertex as its nearer end."""
        spheres, reached = {}, 0
        for radius in sorted(a | b):
            spheres[radius] = (a.get(radius, 0) | b.get(radius, 0)) & ~reached
            reached |= spheres[radius]
        return spheres

    def pairs(self) -> Iterable[tuple[int, int]]:
        return self.edges if self.variant == "local" else combinations(range(len(self.spheres)), 2)

    def separators(self, x: int, y: int) -> int:
        a, b = self.spheres[whole(x)], self.spheres[whole(y)]
        need(x != y and (self.variant != "local" or frozenset((x, y)) in self.length), f"{x}, {y} is not a pair")
        if self.variant == "strong":
            d = next(radius for radius, sphere in a.items() if sphere >> y & 1)
            return sum(sphere & (b.get(radius - d, 0) | b.get(radius + d, 0)) for radius, sphere in a.items())
        return (sum(a.values()) | sum(b.values())) ^ sum(a[radius] & b[radius] for radius in a if radius in b)

    def suspects(self, chosen: int) -> Iterator[tuple[int, int]]:
        """Cut the set into k parts. A pair with fewer than k separators looks alike from one of the parts."""
        for part in (self.set_of(list(members(chosen))[i :: self.k]) for i in range(self.k)):
            alike = defaultdict(list)
            for x, spheres in enumerate(self.spheres):
                if self.model == "AP" or not chosen >> x & 1:
                    alike[tuple((r, seen) for r, sphere in spheres.items() if (seen := sphere & part))].append(x)
            yield from (pair for group in alike.values() for pair in combinations(group, 2))

    def check_set(self, chosen: int) -> None:
        need(not self.required & ~chosen and not self.forbidden & chosen, "required or forbidden is not kept")
        for x, y in self.pairs() if self.variant in ("local", "strong") else self.suspects(chosen):
            exempt = self.model == "NL" and chosen & (1 << x | 1 << y)
            need(exempt or (self.separators(x, y) & chosen).bit_count() >= self.k, f"the pair {x}, {y} falls short")


class Proof:
    """At each step, if there is a landmark set, then some lightest one holds `taken` and avoids `banned`.

    Each inequality, in the variables "v is a landmark", holds for all landmark sets that do so.
    """

    def __init__(self, graph: Statement) -> None:
        self.graph, self.banned = graph, graph.forbidden
        # A landmark set stays one when it gains a vertex, so the weightless ones may be taken.
        self.taken = graph.required | (sum(1 << v for v, w in graph.weights.items() if not w) & ~self.banned)
        self.inequalities: list[tuple[dict[int, int], int]] = []
        self.search = cache(lambda: Search(graph))

    def row(self, x: int, y: int) -> tuple[int, int, int]:
        """Return what a pair still needs: so many of these undecided vertices, or, in NL, one of those."""
        separators, decided = self.graph.separators(x, y), self.taken | self.banned
        ends = 1 << x | 1 << y if self.graph.model == "NL" else 0
        count, others = self.graph.k - (separators & self.taken).bit_count(), separators & ~ends & ~decided
        if count <= 0 or ends & self.taken:
            return 0, 0, 0
        return (count, others, ends & ~decided) if others.bit_count() >= count else (1, ends & ~decided, 0)

    def step(self, rule: str, *parts: Any) -> None:
        if rule == "twins":
            # No third vertex separates u and v. So one is a landmark, and exchanging them keeps all distances.
            u, v = parts
            need(self.graph.variant == "metric" and self.graph.separators(u, v) == 1 << u | 1 << v, "false twins")
            need(self.graph.weights[u] <= self.graph.weights[v], "the twin that is taken must be the lighter")
            need(not (self.taken | self.banned) & (1 << u | 1 << v), "a twin is decided already")
            self.taken |= 1 << u
        elif rule == "force":
            count, others, ends = self.row(*parts)
            need(not ends and others.bit_count() == count, "a row that is said to force has a vertex to spare")
            self.taken |= others
        elif rule == "row":
            count, others, ends = self.row(*parts)
            self.inequalities.append((dict.fromkeys(members(others), 1) | dict.fromkeys(members(ends), count), count))
        else:
            need(rule == "lemma", "a step has no known rule")
            vertices, coefficients, side, tree = parts
            terms = {whole(v, self.graph.n): whole(c) for v, c in zip(vertices, coefficients, strict=True)}
            self.at_least(terms, whole(side), tree)
            # One landmark that meets the side alone still does when its coefficient is cut down to the side.
            self.inequalities.append(({v: min(c, side) for v, c in terms.items()}, side))

    def at_least(self, cost: dict[int, int], goal: int, tree: list[Any]) -> None:
        """Check that every set costs at least `goal`, by a tree of cases that is listed depth first."""
        cases = [(self.taken, self.banned)]
        for rule, *parts in tree:
            taken, banned = cases.pop()
            if rule == "branch":
                v, symmetries = parts
                orbit = self.orbit(whole(v, self.graph.n), symmetries, cost, taken, banned)
                cases += [(taken, banned | orbit), (taken | 1 << v, banned)]
            elif rule == "sum":
                need(self.least(cost, taken, banned, *parts) >= goal, "a sum of inequalities falls short of its bound")
            else:
                need(rule == "search", "a case has no known rule")
                need(not self.search().finds(cost, goal - 1, taken, banned), "a search finds a set below its bound")
        need(not cases, "a case is missing")

    def orbit(self, v: int, symmetries: list[list[int]], cost: dict[int, int], taken: int, banned: int) -> int:
        """If a set holds a vertex of v's orbit, then its image under some symmetry holds v and costs the same."""
        for image in symmetries:
            need(sorted(map(whole, image)) == list(range(self.graph.n)), "a symmetry is no permutation")
            moved = {frozenset((image[a], image[b])): length for (a, b), length in self.graph.length.items()}
            need(moved == self.graph.length, "a symmetry does not keep the edges")
            kinds = [(cost.get(u, 0), taken >> u & 1, banned >> u & 1) for u in range(self.graph.n)]
            need(kinds == [kinds[u] for u in image], "a symmetry does not keep the costs and the case")
        orbit = [v]
        for u in orbit:
            orbit += {image[u] for image in symmetries}.difference(orbit)
        return self.graph.set_of(orbit)

    def least(self, cost: dict[int, int], taken: int, banned: int, scale: int, which: Any, factors: Any) -> int:
        """Write scale * cost as a combination of inequalities plus a rest, and bound the rest vertex by vertex."""
        rest, total = defaultdict(int, {v: whole(scale) * c for v, c in cost.items()}), 0
        for i, factor in zip(which, factors, strict=True):
            terms, side = self.inequalities[whole(i)]
            total += whole(factor) * side
            for v, coefficient in terms.items():
                rest[v] -= factor * coefficient
        total += sum(c for v, c in rest.items() if taken >> v & 1 or (c < 0 and not banned >> v & 1))
        return -(-total // whole(scale))  # costs are integers, so the bound is rounded up


class Search:
    """Tries all ways to complete a set. A set of pairs is an integer too, with the fewest separators last."""

    def __init__(self, graph: Statement) -> None:
        self.graph, n, nl = graph, graph.n, graph.model == "NL"
        rows = {(graph.separators(x, y), nl * (1 << x | 1 << y)) for x, y in graph.pairs()}
        ordered = sorted(rows, key=lambda row: (-row[0].bit_count(), row))
        self.separators, self.pairs = [separators for separators, _ in ordered], (1 << len(rows)) - 1
        # For each vertex: the pairs that it does not separate, and the pairs that it does not exempt.
        tables = ("".join(f"{row[side]:0{n}b}" for row in reversed(ordered)) for side in (0, 1))
        self.misses, self.leaves = ([self.pairs ^ int("0" + t[n - 1 - v :: n], 2) for v in range(n)] for t in tables)

    def finds(self, cost: dict[int, int], room: int, taken: int, banned: int) -> bool:
        """Tell whether some landmark set of this case costs at most `room`."""
        self.cost = [cost.get(v, 0) for v in range(self.graph.n)]
        free = sum(1 << v for v, c in enumerate(self.cost) if c) & ~taken & ~banned
        self.cheapest = min((self.cost[v] for v in members(free)), default=1)
        start = [v for v in range(self.graph.n) if taken >> v & 1 or not (self.cost[v] or banned >> v & 1)]
        short = reduce(self.after, start, [self.pairs] * self.graph.k)
        return self.completes(short, free, room - sum(self.cost[v] for v in start))

    def after(self, short: list[int], v: int) -> list[int]:
        """Add v to the set. `short[j]` holds the pairs that lack more than j separators."""
        return [(pairs & self.misses[v] | needier) & self.leaves[v] for pairs, needier in pairwise([*short, 0])]

    def completes(self, short: list[int], free: int, room: int) -> bool:
        if not short[0] or (picks := room // self.cheapest) <= 0:
            return not short[0] and room >= 0
        # Some separator of each short pair must be picked. Far from the end, it pays to look for a pair with few.
        some = islice(members(next(filter(None, reversed(short)))), 40 if picks > 2 else 1)
        options = min([self.separators[pair] & free for pair in some], key=int.bit_count)
        # The last pick must separate every short pair. In AP, all picks must if a pair lacks as many as remain.
        tight = short[picks - 1] if picks == 1 or (picks <= len(short) and self.graph.model == "AP") else 0
        while options := options & free:
            v = options.bit_length() - 1
            if missed := tight & self.misses[v]:
                free &= self.separators[missed.bit_length() - 1]
            elif self.completes(self.after(short, v), free := free ^ 1 << v, room - self.cost[v]):
                return True
        return False


def distinct_keys(items: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(items)) < len(items):
        raise ValueError("a key comes twice")
    return dict(items)


def judge(text: bytes) -> tuple[int, str]:
    """Return the exit status for a file's content, and what it means in words."""
    graph = None
    try:
        data = json.loads(text, object_pairs_hook=distinct_keys)
        given, graph = data["proof"], Statement(data)
        proof = Proof(graph)
        if graph.landmarks is None or graph.bound is None:
            need(
                graph.landmarks is None and graph.bound is None,
                "the landmarks and the lower bound must be given together",
            )
            need(proof.row(*given["pair"]) == (1, 0, 0), "the pair that is named can get its separators")
            return 0, "accepted: there is no landmark set"
        graph.check_set(graph.landmarks)
        for step in given["steps"]:
            proof.step(*step)
        proof.at_least(graph.weights, math.ceil(graph.bound * graph.scale), given["bound"])
        weight = Fraction(sum(graph.weights[v] for v in members(graph.landmarks)), graph.scale)
        return 0, f"accepted: the landmarks weigh {weight}, and no landmark set weighs less than {graph.bound}"
    except Rejected as error:
        return 1, f"rejected: {error}"
    except MALFORMED as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:200] or type(error).__name__
        return (2, f"not a certificate: {cause}") if graph is None else (1, f"rejected: a malformed proof: {cause}")


if __name__ == "__main__":
    worst = 0
    for path in sys.argv[1:] or ["(no file was given)"]:
        status, message = 2, "the file cannot be read"
        with suppress(OSError), open(path, "rb") as file:
            status, message = judge(file.read())
        print(ascii(f"{path}: {message}")[1:-1], file=sys.stderr if status == 2 else sys.stdout)
        worst = max(worst, status)
    sys.exit(worst)
