"""Check certificates of the weighted k-metric dimension:  python check.py FILE...

This file is the whole checker. It needs Python 3.11 and nothing else, and it computes only with integers and exact
fractions. It trusts nothing in a certificate: even the distances are computed here, from the edges.

The exit status is 0 if every file is accepted, 1 if one is rejected, and 2 if one is no certificate at all.

The problem
-----------
The *targets* are the things to be told apart: the vertices of a graph, or in some variants its edges. A vertex
*separates* two targets if it tells them apart. The certificate's *variant* says which *pairs* of targets count, and
what tells them apart:

    variant   the pairs                     t separates x and y if
    metric    any two vertices              d(t, x) != d(t, y)
    edge      any two edges                 the same; an edge is as far from t as its nearer end
    mixed     any two vertices or edges     the same
    local     any two adjacent vertices     the same
    strong    any two vertices              a shortest path from t to one of x and y passes through the other

If there is a `max_distance`, all distances from that one on count as equal, and as equal to that of no path at all.

A *landmark set* (a k-resolving set) holds k separators of each pair. That is the model AP, for "all pairs". The model
NL, for "non-landmarks", *exempts* each pair that has a landmark as one of its two vertices: such a pair needs no
separators. Here a landmark set must also hold every required vertex, and no forbidden one. The problem is to find a
landmark set of least weight.

What "accepted" means
---------------------
A certificate gives landmarks and a lower bound. It is accepted if the landmarks are a landmark set, and its proof
shows that no landmark set weighs less than the bound. If both are null, its proof must show that there is no
landmark set.

"Accepted" does not mean "optimal". The message gives the landmarks' weight and the bound, and the landmarks are proved
optimal only if those two numbers are equal.

Nor does it mean that the question is the one you have in mind. A second line, "about", gives all that the certificate
assumes. Forbidding vertices, for example, can make the bound larger than the graph's metric dimension.

The layout of a certificate
---------------------------
It is one JSON object with these keys and no others. A vertex is given by its position in "vertices", from 0. An *exact
number* is a string such as "3", "0.25" or "7/2".

    "format_version"          1, or 2, which also allows the rule "count"
    "vertices"                a list of names; only its length matters to the proof
    "weights"                 an exact number for each vertex
    "edges"                   a list of [u, v]
    "lengths"                 an exact number for each edge, or null if each has the length 1
    "k", "model", "variant"   a positive integer; "AP" or "NL"; a variant from the table above
    "max_distance"            an exact number, or null
    "required", "forbidden"   lists of vertices
    "landmarks"               a list of vertices, or null
    "lower_bound"             an exact number, or null
    "proof"                   {"steps": [STEP, ...], "bound": TREE}, or {"pair": [x, y]} if there is no landmark set

A TREE is a list of entries. Each STEP and each entry is a list that starts with the name of its rule. Part 3 says what
they mean. All their numbers are integers of at least 0.

    steps                                               entries of a tree
    ["twins", u, v]                                     ["branch", v, symmetries]
    ["force", x, y]                                     ["sum", denominator, numbers, factors]
    ["row", x, y]                                       ["search"]
    ["lemma", vertices, coefficients, side, TREE]       ["count", denominator, target_lists, factors]

How to read this file
---------------------
1. Numbers and sets: small tools.
2. The statement: what a certificate claims. `Statement.separators` is the definition that all else rests on.
3. The proof: one method for each rule, with the reason why the rule is sound.
4. The exhaustive search, which one of the rules calls.
5. The count of incidences, which another rule calls. A proof that uses neither rule needs neither part.
6. The verdict: `verify` puts the parts together.

Vertices are numbered from 0. So are the targets: the vertices, or the edges, or the vertices and then the edges.
A set is stored as an integer whose bit v is 1 if v is a member. So `1 << v` is the set {v}, `a | b` is the union,
`a & b` the intersection, `a & ~b` the difference, and `a.bit_count()` the size. The empty set is 0.
"""

import heapq
import json
import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import combinations, islice
from typing import Any, NamedTuple

FIRST_VERSION = 1
COUNTING_VERSION = 2
"""Version 2 of the format adds the rule "count", and changes nothing else."""
MOST_VERTICES = 60_000
MOST_DIGITS = 4_000
"""A file with more vertices or longer numbers is refused. These two limits only spare time and memory."""

QUESTION_KEYS = {"k", "model", "variant", "max_distance", "required", "forbidden"}
GRAPH_KEYS = {"vertices", "weights", "edges", "lengths"}
KEYS = {"format_version", *QUESTION_KEYS, *GRAPH_KEYS, "landmarks", "lower_bound", "proof"}

ACCEPTED = 0
REJECTED = 1
NOT_A_CERTIFICATE = 2


# ----------------------------------------------------------------------------------------------------------------------
# 1. Numbers and sets
# ----------------------------------------------------------------------------------------------------------------------


class Rejected(Exception):
    """The file is a certificate, but it does not prove its statement."""


def require(condition: object, cause: str) -> None:
    """Reject the certificate unless the condition holds."""
    if not condition:
        raise Rejected(cause)


def quoted(value: Any) -> str:
    """Return the first 30 characters of a value as Python writes it, for a message."""
    return repr(value)[:30]


def refuse_other_keys(data: dict[str, Any], known: set[str]) -> None:
    """A key that the checker passed over might seem to a reader to be part of what is proved."""
    for key in data:
        if key not in known:
            raise ValueError(f"the key {quoted(key)} is unknown")


def whole(value: Any, below: float = math.inf) -> int:
    """Return a value from the file if it is an integer with 0 <= value < below. Neither 1.0 nor true is one."""
    if type(value) is not int or not 0 <= value < below:
        raise ValueError(f"{quoted(value)} is not a whole number in its range")
    return value


def exact(text: Any) -> Fraction:
    """Read a number of at least 0 from a string such as "3", "0.25" or "7/2"."""
    if not (type(text) is str and len(text) <= MOST_DIGITS and re.fullmatch(r"[0-9]+([./][0-9]+)?", text)):
        raise ValueError(f"{quoted(text)} is not an exact number in a string, of at most {MOST_DIGITS} characters")
    return Fraction(text)


def scaled_to_integers(texts: list[str]) -> tuple[list[int], int]:
    """Read exact numbers. Return them multiplied by their common denominator, and that denominator."""
    numbers = [exact(text) for text in texts]
    common = 1
    for denominator in {number.denominator for number in numbers}:
        common = math.lcm(common, denominator)
        if common > 10**MOST_DIGITS:
            raise ValueError("a common denominator is too long")
    return [int(number * common) for number in numbers], common


def divided_up(numerator: int, denominator: int) -> int:
    """Divide, and round up. Python's // rounds down, so this divides the negative, and negates the result."""
    return -(-numerator // denominator)


def set_of(items: Iterable[int]) -> int:
    """Return the set with these members."""
    bits = 0
    for item in items:
        bits |= 1 << item
    return bits


def read_set(items: list[Any], below: int) -> int:
    """Return the set that a list in the file gives. Its items must be distinct whole numbers below a limit."""
    bits = set_of(whole(item, below) for item in items)
    require(bits.bit_count() == len(items), "a vertex comes twice in one list")
    return bits


def contains(bits: int, item: int) -> bool:
    """Tell whether an item is a member of a set."""
    return (bits >> item) & 1 == 1


def members(bits: int) -> Iterator[int]:
    """Yield the members of a set, from the largest down."""
    while bits:
        largest = bits.bit_length() - 1
        yield largest
        bits ^= 1 << largest


# ----------------------------------------------------------------------------------------------------------------------
# 2. The statement
# ----------------------------------------------------------------------------------------------------------------------

Spheres = dict[int, int]
"""The spheres around a target: for each distance, in increasing order, the set of vertices at that distance from it.

A vertex is *out of reach* if no path leads to it, or if its distance is `max_distance` or more. It is in no sphere.
"""


def at_different_distances(around_x: Spheres, around_y: Spheres) -> int:
    """Return the vertices t with d(t, x) != d(t, y). A vertex that is out of reach of both is not one of them."""
    reach_one = sum(around_x.values()) | sum(around_y.values())  # The sum of disjoint sets is their union.
    equally_far = 0
    for distance, sphere in around_x.items():
        if distance in around_y:
            equally_far |= sphere & around_y[distance]
    return reach_one & ~equally_far


def on_one_shortest_path(around_x: Spheres, around_y: Spheres, y: int) -> int:
    """Return the vertices t from which a shortest path to one of x and y passes through the other.

    That is so exactly if d(t, x) and d(t, y) differ by d(x, y), which is called `between` here.
    """
    between = next(distance for distance, sphere in around_x.items() if contains(sphere, y))
    found = 0
    for distance, sphere in around_x.items():
        found |= sphere & (around_y.get(distance - between, 0) | around_y.get(distance + between, 0))
    return found


class VariantRules(NamedTuple):
    """The definition of one variant of the metric dimension."""

    vertex_targets: bool
    """Whether the vertices are targets."""
    edge_targets: bool
    """Whether the edges are targets. An edge is as far from a vertex as its nearer end is."""
    all_pairs: bool
    """Whether every two targets are a pair to be separated. If not, only two adjacent vertices are."""
    strong: bool
    """Whether the separators are those of `on_one_shortest_path`. If not, they are `at_different_distances`."""


VARIANTS = {
    "metric": VariantRules(vertex_targets=True, edge_targets=False, all_pairs=True, strong=False),
    "edge": VariantRules(vertex_targets=False, edge_targets=True, all_pairs=True, strong=False),
    "mixed": VariantRules(vertex_targets=True, edge_targets=True, all_pairs=True, strong=False),
    "local": VariantRules(vertex_targets=True, edge_targets=False, all_pairs=False, strong=False),
    "strong": VariantRules(vertex_targets=True, edge_targets=False, all_pairs=True, strong=True),
}
EXEMPTS_LANDMARKS = {"AP": False, "NL": True}
"""For each model, whether a pair needs no separators once one of its own two vertices is a landmark."""


class Statement:
    """What a certificate claims: a graph, a question about it, and an answer.

    The weights are multiplied by their common denominator, `weight_scale`, so that they are integers. The lengths
    are made integers in the same way.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        self.version = whole(data["format_version"])
        if self.version not in (FIRST_VERSION, COUNTING_VERSION):
            raise ValueError(f"this checker reads the format versions {FIRST_VERSION} and {COUNTING_VERSION}")
        refuse_other_keys(data, KEYS)
        for key in ("vertices", "edges", "weights", "lengths", "required", "forbidden", "landmarks"):
            if type(data[key]) in (str, dict):
                raise ValueError(f"{key} must be a list")
        self.n = whole(len(data["vertices"]), MOST_VERTICES + 1)
        self._read_question(data)
        self._read_graph(data)
        self.required = read_set(data["required"], self.n)
        self.forbidden = read_set(data["forbidden"], self.n)
        self.landmarks = None if data["landmarks"] is None else read_set(data["landmarks"], self.n)
        self.lower_bound = None if data["lower_bound"] is None else exact(data["lower_bound"])

        all_positive = self.k > 0 and self.reach > 0 and all(self.length_of.values())
        require(all_positive, "k, max_distance and the lengths must be positive")
        no_loops = all(u != v for u, v in self.edges)
        require(no_loops and len(self.length_of) == len(self.edges), "an edge is a loop, or comes twice")
        require(not (self.exempts_landmarks and self.variant.edge_targets), "NL is for pairs of vertices only")

        self.spheres = self._spheres_around_targets()
        if self.variant.strong and self.n > 0:
            connected = sum(self.spheres[0].values()).bit_count() == self.n
            require(connected and self.reach == math.inf, "a distance is cut or infinite")

    def _read_question(self, data: dict[str, Any]) -> None:
        # No pair has more than n separators, so every larger k asks the same as n + 1.
        self.k = min(whole(data["k"]), self.n + 1)
        if data["model"] not in EXEMPTS_LANDMARKS or data["variant"] not in VARIANTS:
            raise ValueError("its model or variant is unknown")
        self.exempts_landmarks = EXEMPTS_LANDMARKS[data["model"]]
        self.variant = VARIANTS[data["variant"]]

    def _read_graph(self, data: dict[str, Any]) -> None:
        self.edges = [(whole(u, self.n), whole(v, self.n)) for u, v in data["edges"]]
        given_lengths = ["1"] * len(self.edges) if data["lengths"] is None else data["lengths"]
        lengths, length_scale = scaled_to_integers(given_lengths)
        self.length_of = {frozenset(edge): length for edge, length in zip(self.edges, lengths, strict=True)}
        self.reach = math.inf  # All distances from this one on count as equal.
        if data["max_distance"] is not None:
            self.reach = math.ceil(exact(data["max_distance"]) * length_scale)
        weights, self.weight_scale = scaled_to_integers(data["weights"])
        self.weights = dict(zip(range(self.n), weights, strict=True))

    def _spheres_around_targets(self) -> list[Spheres]:
        """Return the spheres around each target."""
        around_vertex = self._spread({v: 1 << v for v in range(self.n)})
        spheres = []
        if self.variant.vertex_targets:
            spheres += around_vertex
        if self.variant.edge_targets:
            spheres += [spheres_around_edge(around_vertex[u], around_vertex[v]) for u, v in self.edges]
        return spheres

    @cached_property
    def targets_around(self) -> list[dict[int, int]]:
        """For each vertex and each distance within reach, the set of targets at that distance from the vertex."""
        if not self.variant.edge_targets:
            return self.spheres  # The targets are the vertices, and d(t, x) = d(x, t).
        starting_at = dict.fromkeys(range(self.n), 0)
        first_edge = 0
        if self.variant.vertex_targets:
            starting_at = {v: 1 << v for v in range(self.n)}
            first_edge = self.n
        for target, ends in enumerate(self.edges, start=first_edge):
            for end in ends:
                starting_at[end] |= 1 << target
        return self._spread(starting_at)

    def _spread(self, sources_at: dict[int, int]) -> list[Spheres]:
        """Run Dijkstra's algorithm from many sources at once. `sources_at[v]` is the set of those that start at v.

        Return, for each vertex and each distance within reach, the set of sources that first get there at that
        distance. Distances are handled in increasing order, so a source's first arrival is by a shortest path.
        """
        neighbours = defaultdict(list)
        for (u, v), length in self.length_of.items():
            neighbours[u].append((v, length))
            neighbours[v].append((u, length))
        spheres: list[Spheres] = [{} for _ in range(self.n)]
        all_sources = 0
        for sources in sources_at.values():
            all_sources |= sources
        not_arrived = [all_sources] * self.n
        arrivals = {0: sources_at}  # arrivals[d][v] is a set of sources with a path of length d to v.
        distances = [0]  # The keys of `arrivals`, as a heap.
        while distances and distances[0] < self.reach:
            distance = heapq.heappop(distances)
            for v, sources in arrivals.pop(distance).items():
                new = sources & not_arrived[v]
                if not new:
                    continue
                spheres[v][distance] = new
                not_arrived[v] ^= new
                for u, length in neighbours[v]:
                    further = distance + length
                    if further not in arrivals:
                        arrivals[further] = {}
                        heapq.heappush(distances, further)
                    later = arrivals[further]
                    later[u] = later[u] | new if u in later else new
        return spheres

    def pairs(self) -> Iterable[tuple[int, int]]:
        """Return all pairs of targets that the variant asks to separate."""
        if self.variant.all_pairs:
            return combinations(range(len(self.spheres)), 2)
        return self.edges

    def separators(self, x: int, y: int) -> int:
        """Return the set of vertices that separate the targets x and y, which must be one of the `pairs`."""
        around_x = self.spheres[whole(x)]
        around_y = self.spheres[whole(y)]
        is_pair = x != y and (self.variant.all_pairs or frozenset((x, y)) in self.length_of)
        if not is_pair:
            raise Rejected(f"{x}, {y} is not a pair")
        if self.variant.strong:
            return on_one_shortest_path(around_x, around_y, y)
        return at_different_distances(around_x, around_y)

    def exemptions(self, x: int, y: int) -> int:
        """Return the set of vertices any one of which, as a landmark, exempts the pair x, y.

        Each of them is also a separator of the pair: it is at distance 0 from itself, and not from the other.
        """
        if self.exempts_landmarks:
            return (1 << x) | (1 << y)
        return 0

    def check_set(self, chosen: int) -> None:
        """Reject the certificate unless `chosen` is a landmark set."""
        keeps_lists = not self.required & ~chosen and not self.forbidden & chosen
        require(keeps_lists, "required or forbidden is not kept")
        can_skip_pairs = self.variant.all_pairs and not self.variant.strong
        pairs = self._pairs_in_doubt(chosen) if can_skip_pairs else self.pairs()
        for x, y in pairs:
            if not self.exemptions(x, y) & chosen:
                count = (self.separators(x, y) & chosen).bit_count()
                require(count >= self.k, f"the pair {x}, {y} falls short")

    def _pairs_in_doubt(self, chosen: int) -> Iterator[tuple[int, int]]:
        """Yield some pairs, among which is every pair that is not exempt and has fewer than k chosen separators.

        Deal the chosen vertices into k parts. Such a pair has no separator in one of the parts, so its two targets
        have the same distances to all of that part. It is therefore enough to group the targets by those distances.
        """
        listed = list(members(chosen))
        for first in range(self.k):
            part = set_of(listed[first :: self.k])  # Every k-th of them, from the place `first` on.
            groups = defaultdict(list)
            for x, spheres in enumerate(self.spheres):
                if self.exempts_landmarks and contains(chosen, x):
                    continue
                distances = tuple((distance, sphere & part) for distance, sphere in spheres.items() if sphere & part)
                groups[distances].append(x)
            for group in groups.values():
                yield from combinations(group, 2)


def spheres_around_edge(around_u: Spheres, around_v: Spheres) -> Spheres:
    """Return the spheres around an edge from those around its ends. Each vertex goes by the nearer end."""
    spheres = {}
    nearer = 0
    for distance in sorted(around_u.keys() | around_v.keys()):
        spheres[distance] = (around_u.get(distance, 0) | around_v.get(distance, 0)) & ~nearer
        nearer |= spheres[distance]
    return spheres


# ----------------------------------------------------------------------------------------------------------------------
# 3. The proof
# ----------------------------------------------------------------------------------------------------------------------

Coefficients = dict[int, int]
"""A whole number for some of the vertices. The others have 0."""


class Inequality(NamedTuple):
    """Says of a landmark set that the coefficients of its vertices add up to at least `side`, the right-hand side."""

    coefficients: Coefficients
    side: int


class ProofCase(NamedTuple):
    """Stands for the landmark sets that hold every taken vertex and no banned one. Other vertices are *undecided*.

    A vertex can be both taken and banned, as when a proof branches on one that is decided already. Such a case has
    no sets, so every bound is true of it, and no rule can close it wrongly.
    """

    taken: int
    banned: int


class Need(NamedTuple):
    """What a pair still needs: `amount` landmarks among `candidates`, or else one among `exemptions`."""

    amount: int
    candidates: int
    exemptions: int


class ProofChecker:
    """Follows a proof, and rejects it at the first rule that is wrongly applied.

    A proof is a list of *steps* and then a *tree of cases*. The steps take vertices and add inequalities. Before and
    after each step, two things are true:

    (A) If there is any landmark set, then a lightest one holds all of `taken` and nothing of `banned`.
    (B) Every landmark set that holds all of `taken` and nothing of `banned` satisfies all of `inequalities`.

    The tree then shows that every such set weighs at least the lower bound. By (A), so does every landmark set.
    Taking a vertex cannot spoil (B), which then speaks of fewer sets. Adding an inequality cannot spoil (A).
    """

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.banned = statement.forbidden
        # A landmark set stays one when it gains an allowed vertex. So (A) holds with the weightless ones taken.
        weightless = set_of(v for v, weight in statement.weights.items() if weight == 0)
        self.taken = statement.required | (weightless & ~self.banned)
        self.inequalities: list[Inequality] = []

    def need_of(self, x: int, y: int) -> Need:
        """Return what the pair x, y needs from the undecided vertices. This only restates the definition."""
        separators = self.statement.separators(x, y)
        exemptions = self.statement.exemptions(x, y)
        missing = self.statement.k - (separators & self.taken).bit_count()
        if missing <= 0 or exemptions & self.taken:
            return Need(amount=0, candidates=0, exemptions=0)
        undecided = ~(self.taken | self.banned)
        # A set that holds an exemption has settled the pair, so the exemptions need not be candidates as well.
        candidates = separators & undecided & ~exemptions
        if candidates.bit_count() < missing:
            # There are too few separators, so only an exemption can settle the pair.
            return Need(amount=1, candidates=exemptions & undecided, exemptions=0)
        return Need(amount=missing, candidates=candidates, exemptions=exemptions & undecided)

    def check_infeasible(self, x: int, y: int) -> None:
        """Check that there is no landmark set, because the pair x, y needs more than there is.

        Sound because no set of the kind in (A) can then exist.
        """
        need = self.need_of(x, y)
        hopeless = need.amount > 0 and not need.candidates and not need.exemptions
        require(hopeless, "the pair that is named can get its separators")

    # The steps

    def step(self, rule: str, *arguments: Any) -> None:
        """Check one step, and carry it out."""
        if rule == "twins":
            self.take_twin(*arguments)
        elif rule == "force":
            self.take_forced(*arguments)
        elif rule == "row":
            self.add_row(*arguments)
        elif rule == "lemma":
            self.add_lemma(*arguments)
        else:
            raise Rejected("a step has no known rule")

    def take_twin(self, u: int, v: int) -> None:
        """The step ["twins", u, v] takes u, where no third vertex separates u and v.

        Here u and v may be adjacent or not. Both must be undecided, and u must be no heavier than v.

        Sound because every landmark set holds u or v, as the pair has no other separator or exemption. Suppose that
        the set of (A) holds v and not u. Every third vertex is equally far from u and v, or out of reach of both. So
        exchanging u and v keeps every distance that is below `max_distance`, and leaves the others out of reach.
        Separators depend on nothing else, so the exchange gives another landmark set. That set is no heavier, and it
        differs only in undecided vertices. So it serves for (A), and it holds u.
        """
        statement = self.statement
        require(statement.variant == VARIANTS["metric"], "the rule of twins is only for the variant metric")
        both = set_of([whole(u, statement.n), whole(v, statement.n)])
        require(statement.separators(u, v) == both, "a third vertex separates two that are said to be twins")
        require(statement.weights[u] <= statement.weights[v], "the twin that is taken must be the lighter")
        require(not (self.taken | self.banned) & both, "a twin is decided already")
        self.taken |= 1 << u

    def take_forced(self, x: int, y: int) -> None:
        """The step ["force", x, y] takes all candidates of the pair x, y.

        Sound because the pair needs as many as there are, and no exemption is left. So the set of (A) holds them.
        """
        need = self.need_of(x, y)
        no_choice = need.candidates.bit_count() == need.amount and not need.exemptions
        require(no_choice, "a row that is said to force has a vertex to spare")
        self.taken |= need.candidates

    def add_row(self, x: int, y: int) -> None:
        """The step ["row", x, y] adds the need of the pair x, y as an inequality.

        Sound because a set meets the side with enough candidates, which count 1 each, or with one exemption, which
        counts as much as the whole side.
        """
        need = self.need_of(x, y)
        coefficients = dict.fromkeys(members(need.candidates), 1)
        for v in members(need.exemptions):
            coefficients[v] = need.amount
        self.inequalities.append(Inequality(coefficients, need.amount))

    def add_lemma(self, vertices: list[int], coefficients: list[int], side: int, tree: list[Any]) -> None:
        """The step ["lemma", vertices, coefficients, side, tree] adds that inequality.

        Sound because the tree proves it. A coefficient above the side is then lowered to the side: a set that holds
        its vertex still meets the side, since no coefficient is negative.
        """
        costs = {whole(v, self.statement.n): whole(c) for v, c in zip(vertices, coefficients, strict=True)}
        self.check_tree(costs, whole(side), tree)
        lowered = {v: min(cost, side) for v, cost in costs.items()}
        self.inequalities.append(Inequality(lowered, side))

    # The tree of cases

    def check_tree(self, costs: Coefficients, goal: int, tree: list[Any]) -> None:
        """Check that every landmark set that holds `taken` and avoids `banned` costs at least `goal`.

        The *cost* of a set is the sum of `costs` over its vertices: the weights, or the coefficients of a lemma.

        The tree is a list of entries, depth first. Each deals with the case that was opened last: it either splits
        that case in two, or closes it by showing that all its sets cost at least the goal. No case may stay open.
        """
        open_cases = [ProofCase(self.taken, self.banned)]
        for rule, *arguments in tree:
            require(open_cases, "the tree goes on after its last case")
            case = open_cases.pop()
            if rule == "branch":
                first, second = self.branch(case, costs, *arguments)
                open_cases += [second, first]  # The last in the list is the next to be dealt with.
            elif rule == "sum":
                self.close_by_sum(case, costs, goal, *arguments)
            elif rule == "search":
                self.close_by_search(case, costs, goal)
            elif rule == "count" and self.statement.version >= COUNTING_VERSION:
                self.close_by_count(case, costs, goal, *arguments)
            else:
                raise Rejected("a case has no known rule")
        require(not open_cases, "a case is missing")

    def branch(
        self, case: ProofCase, costs: Coefficients, v: int, symmetries: list[list[int]]
    ) -> tuple[ProofCase, ProofCase]:
        """The entry ["branch", v, symmetries] splits a case: first v is taken, and then v's whole orbit is banned.

        A *symmetry* is a permutation, listed as the image of each vertex, that passes `_check_symmetry`. The *orbit*
        is the set of vertices to which the symmetries, applied any number of times, can move v. Without symmetries
        it is v alone, and this is ordinary branching.

        Sound because a set that avoids the orbit is in the second case. Any other set holds a vertex of the orbit,
        and some product of the symmetries moves that vertex to v. It moves the set to a landmark set of the first
        case that has the same cost. So a bound for both cases holds for every set.
        """
        orbit = [whole(v, self.statement.n)]
        for image in symmetries:
            self._check_symmetry(image, case, costs)
        found = {v}
        for u in orbit:  # The list grows while it is read.
            for image in symmetries:
                if image[u] not in found:
                    found.add(image[u])
                    orbit.append(image[u])
        return ProofCase(case.taken | (1 << v), case.banned), ProofCase(case.taken, case.banned | set_of(orbit))

    def _check_symmetry(self, image: list[int], case: ProofCase, costs: Coefficients) -> None:
        """Check that moving each vertex u to image[u] keeps the edges, their lengths, the costs and the case."""
        vertices = list(range(self.statement.n))
        require(sorted(map(whole, image)) == vertices, "a symmetry is no permutation")
        length_of = self.statement.length_of
        moved = {frozenset((image[u], image[v])): length for (u, v), length in length_of.items()}
        require(moved == length_of, "a symmetry does not keep the edges")
        roles = [(costs.get(u, 0), contains(case.taken, u), contains(case.banned, u)) for u in vertices]
        require(roles == [roles[u] for u in image], "a symmetry does not keep the costs and the case")

    def close_by_sum(
        self, case: ProofCase, costs: Coefficients, goal: int, denominator: int, numbers: list[int], factors: list[int]
    ) -> None:
        """The entry ["sum", denominator, numbers, factors] closes a case by adding up multiples of inequalities.

        The inequalities are numbered from 0, in the order in which the steps added them.

        Sound because they hold for every set of the case, by (B). See `least_cost` for the arithmetic.
        """
        inequalities = [self.inequalities[whole(number)] for number in numbers]
        bound = least_cost(case, costs, denominator, inequalities, factors)
        require(bound >= goal, "a sum of inequalities falls short of its bound")

    def close_by_search(self, case: ProofCase, costs: Coefficients, goal: int) -> None:
        """The entry ["search"] closes a case by trying every way to complete a set that costs less than the goal.

        Sound because none is found. Part 4 says why the search overlooks nothing.
        """
        search = Search(self._pair_table, costs)
        require(not search.finds_set(case, budget=goal - 1), "a search finds a set below its bound")

    def close_by_count(
        self,
        case: ProofCase,
        costs: Coefficients,
        goal: int,
        denominator: int,
        target_lists: list[list[int]],
        factors: list[int],
    ) -> None:
        """The entry ["count", denominator, target_lists, factors] closes a case by counting incidences.

        It is like "sum", but it adds up inequalities of its own: one for each list of targets, as part 5 derives it.

        Sound by contradiction. Suppose that a set of the case costs less than the goal. That limits its size, and
        the inequalities hold for every set of the case within that limit. But they give a cost of at least the goal.
        """
        statement = self.statement
        require(statement.variant.all_pairs, "incidences can be counted only where all pairs must be separated")
        # A vertex that is both taken and banned counts as taken, as in `least_cost`. That case has no sets anyway.
        allowed = [v for v in range(statement.n) if contains(case.taken, v) or not contains(case.banned, v)]
        most_landmarks = largest_size(allowed, case.taken, costs, budget=goal - 1)
        inequalities = []
        for listed in target_lists:
            targets = read_set(listed, len(statement.spheres))
            inequalities.append(incidence_inequality(statement, targets, allowed, most_landmarks))
        bound = least_cost(case, costs, denominator, inequalities, factors)
        require(bound >= goal, "a count of incidences falls short of its bound")

    @cached_property
    def _pair_table(self) -> "PairTable":
        return PairTable(self.statement)


def least_cost(
    case: ProofCase, costs: Coefficients, denominator: int, inequalities: list[Inequality], factors: list[int]
) -> int:
    """Return a lower bound on the cost of any set of the case that satisfies the inequalities.

    This is weak duality in linear programming. Write D for the denominator. Define the *rest* of each vertex v by

        D * cost(v) = (the sum, over the inequalities, of factor * coefficient(v)) + rest(v),

    and add this up over the vertices of the set. No factor is negative, so the first term comes to at least the sum
    of factor * side. The rests come to at least those of the taken vertices, plus the negative ones of the undecided
    vertices. Last, divide by D. The cost is an integer, so the quotient may be rounded up.

    Any factors are sound. Poor ones only prove less.
    """
    require(whole(denominator) > 0, "a denominator is 0")
    rests = defaultdict(int, {v: denominator * cost for v, cost in costs.items()})
    total = 0
    for inequality, factor in zip(inequalities, factors, strict=True):
        total += whole(factor) * inequality.side
        for v, coefficient in inequality.coefficients.items():
            rests[v] -= factor * coefficient
    taken, banned = case
    for v, rest in rests.items():
        if contains(taken, v) or (rest < 0 and not contains(banned, v)):
            total += rest
    return divided_up(total, denominator)


# ----------------------------------------------------------------------------------------------------------------------
# 4. The exhaustive search
# ----------------------------------------------------------------------------------------------------------------------

PAIRS_COMPARED = 40
"""The search branches on the best of so many pairs. This number affects only its speed."""


class PairTable:
    """All pairs, numbered so that a set of pairs is an integer too.

    Pairs with the same separators and exemptions ask for the same, so only one of them is kept. The pairs with the
    fewest separators get the largest numbers, and the search looks at those first.
    """

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        distinct = {(statement.separators(x, y), statement.exemptions(x, y)) for x, y in statement.pairs()}
        ordered = sorted(distinct, key=lambda pair: (-pair[0].bit_count(), pair))
        self.all_pairs = (1 << len(ordered)) - 1
        self.separators = [separators for separators, _ in ordered]
        """For each pair, the vertices that separate it."""
        self.not_separated_by = self._pairs_without_each_vertex(self.separators)
        """For each vertex, the pairs that it does not separate."""
        self.not_exempted_by = self._pairs_without_each_vertex([exemptions for _, exemptions in ordered])
        """For each vertex, the pairs that it does not exempt."""

    def _pairs_without_each_vertex(self, vertex_sets: list[int]) -> list[int]:
        """Given a set of vertices for each pair, return for each vertex the pairs whose set does not hold it.

        This transposes a matrix of bits, which Python does quickest as text. Each set is written as n binary digits,
        with vertex 0 last, and the sets are joined, with pair 0 last. Every n-th digit then belongs to one vertex.
        Those digits, read as a binary number, are the set of the pairs that hold the vertex.

        For example, let n = 3, and let pair 0 have {0, 1} and pair 1 have {2}. The text is "100" + "011". The digits
        of vertex 2 are the first and the fourth. They read "10", which is the set {1}.
        """
        n = self.statement.n
        in_binary = f"0{n}b"  # The format of n binary digits, with leading zeros.
        digits = "".join(format(vertices, in_binary) for vertices in reversed(vertex_sets))
        pairs_without = []
        for v in range(n):
            first_place = n - 1 - v
            own_digits = digits[first_place::n]  # The digit at that place, and every n-th one after it.
            pairs_with_v = int("0" + own_digits, base=2)  # The "0" is for a graph that has no pairs.
            pairs_without.append(self.all_pairs & ~pairs_with_v)
        return pairs_without


class Search:
    """A backtracking search for a landmark set within a budget. It adds vertices, its *picks*, one at a time.

    A pair is *short* if it is not exempt and has fewer than k separators in the set so far. The search keeps a list
    `short` of k sets of pairs: short[j] holds the short pairs that lack more than j separators. So short[0] holds
    all short pairs, and the set is a landmark set when short[0] is empty.
    """

    def __init__(self, table: PairTable, costs: Coefficients) -> None:
        self.table = table
        self.statement = table.statement
        self.costs = [costs.get(v, 0) for v in range(self.statement.n)]
        self.cheapest = 1  # No pick costs less.

    def finds_set(self, case: ProofCase, budget: int) -> bool:
        """Tell whether some landmark set of the case costs at most the budget."""
        vertices = range(self.statement.n)
        # An allowed vertex that costs nothing can only help, so all those are added at the start.
        costless = set_of(v for v in vertices if self.costs[v] == 0)
        start = case.taken | (costless & ~case.banned)
        short = [self.table.all_pairs] * self.statement.k
        for v in members(start):
            short = self._after_adding(v, short)
            budget -= self.costs[v]
        free = set_of(vertices) & ~start & ~case.banned
        self.cheapest = min((self.costs[v] for v in members(free)), default=1)
        return self._can_complete(short, free, budget)

    def _after_adding(self, v: int, short: list[int]) -> list[int]:
        """Return what `short` becomes when v joins the set.

        A pair then lacks more than j separators if it did so before and v does not separate it, or if it lacked more
        than j + 1. In both cases it drops out if v exempts it.
        """
        not_separated = self.table.not_separated_by[v]
        not_exempted = self.table.not_exempted_by[v]
        after = []
        for j in range(len(short) - 1):
            after.append(((short[j] & not_separated) | short[j + 1]) & not_exempted)
        after.append(short[-1] & not_separated)  # A vertex separates the pairs that it exempts.
        return after

    def _can_complete(self, short: list[int], free: int, budget: int) -> bool:
        """Tell whether some picks among the `free` vertices, within the budget, leave no pair short.

        Take any short pair. A completion must pick one of its separators, since its exemptions are separators too.
        So each of them is tried in turn. Once a vertex has been tried in vain, no completion holds it, and it stops
        being free.
        """
        if not short[0]:
            return budget >= 0
        most_picks = budget // self.cheapest
        if most_picks <= 0:
            return False

        # A pair is *urgent* if every pick must separate it. With one pick left, all short pairs are. In AP, so is a
        # pair that lacks as many separators as there are picks left. In NL, a later pick might exempt that pair.
        if most_picks == 1:
            urgent = short[0]
        elif most_picks <= len(short) and not self.statement.exempts_landmarks:
            urgent = short[most_picks - 1]
        else:
            urgent = 0

        separators = self.table.separators
        not_separated_by = self.table.not_separated_by
        options = self._separators_of_a_short_pair(short, free, most_picks)
        while options:
            v = options.bit_length() - 1  # The largest member.
            missed = urgent & not_separated_by[v]
            if missed:
                # Only the separators of a missed pair can be picked. That rules out v, and usually many others.
                free &= separators[missed.bit_length() - 1]
            else:
                free ^= 1 << v
                if self._can_complete(self._after_adding(v, short), free, budget - self.costs[v]):
                    return True
            options &= free
        return False

    def _separators_of_a_short_pair(self, short: list[int], free: int, most_picks: int) -> int:
        """Return the free separators of one short pair. Any would be sound, and one with few is quickest."""
        j = len(short) - 1
        while not short[j]:  # This ends, since short[0] is not empty.
            j -= 1
        neediest = short[j]  # The pairs that lack the most separators.
        separators = self.table.separators
        if most_picks <= 2:  # So near the end, comparing pairs costs more than it saves.
            return separators[neediest.bit_length() - 1] & free
        compared = islice(members(neediest), PAIRS_COMPARED)
        return min([separators[pair] & free for pair in compared], key=int.bit_count)


# ----------------------------------------------------------------------------------------------------------------------
# 5. The count of incidences
# ----------------------------------------------------------------------------------------------------------------------

UNIT = 720_720
"""The integer that stands for one unit below. It is the least common multiple of the numbers from 1 to 16.

So up to 16 equal parts of it are whole. Other parts are rounded up, which only weakens an inequality. Any positive
integer would therefore be sound here.
"""


def largest_size(allowed: list[int], taken: int, costs: Coefficients, budget: int) -> int:
    """Return a size that no set of allowed vertices exceeds, if it holds the taken ones and keeps to the budget.

    The largest such set adds the cheapest vertices, for as long as the budget lasts.
    """
    size = taken.bit_count()
    budget -= sum(costs.get(v, 0) for v in members(taken))
    for cost in sorted(costs.get(v, 0) for v in allowed if not contains(taken, v)):
        if cost <= budget:
            size += 1
            budget -= cost
    return size


def incidence_inequality(statement: Statement, targets: int, allowed: list[int], most_landmarks: int) -> Inequality:
    """Return an inequality for the landmark sets that have at most `most_landmarks` vertices, all of them allowed.

    Each vertex sorts the given targets into *classes*, by their distance from it. Take any such landmark set. Each
    target, with at most one exception, will give one unit to the classes of the landmarks. The coefficient of a vertex
    is the most that its classes can receive. So the landmarks' coefficients add up to at least the number of targets
    less 1.

    Excused targets. This paragraph applies if the model is NL or if k <= 2; otherwise all targets remain. A target
    that is alone in a class of some landmark is *excused*. It gives its whole unit to one such class, and takes no
    other part. Every landmark is alone at the distance 0 from itself, so in NL the remaining targets are no landmarks.
    In both models, then, any two remaining targets have k separators.

    Incidences. Of a vertex's other classes, a largest one is *ordinary* and the rest are *unusual*. An *incidence* of
    a target is an unusual class, of one of the landmarks, that holds it. Let the remaining target u have m(u)
    incidences. A separator of u and v sees them at different distances, in every variant. So it has one of them in an
    unusual class that does not hold the other. If u and v have j incidences in common, it follows that

        k <= (m(u) - j) + (m(v) - j).                                                                              (*)

    Write h for k/2, rounded up, so that 2(h - 1) < k. If two remaining targets had m <= h - 1, then (*) would give
    k <= 2(h - 1), which is false. So at most one has m < h, and that one gives nothing. Each of the others gives 1/m
    of its unit to each of its m incidences. `largest_share` says how much a class can get that way.
    """
    excusing = statement.exempts_landmarks or statement.k <= 2
    excused = {}
    unusual_sizes = {}
    for t in allowed:
        sizes = [(sphere & targets).bit_count() for sphere in statement.targets_around[t].values()]
        sizes.append(targets.bit_count() - sum(sizes))  # The targets that are out of reach are one more class.
        excused[t] = sizes.count(1) if excusing else 0
        smallest_counted = 2 if excusing else 1
        counted = sorted(size for size in sizes if size >= smallest_counted)
        unusual_sizes[t] = counted[:-1]  # All but the last, which is the ordinary class.

    most_classes = max((len(sizes) for sizes in unusual_sizes.values()), default=0)
    distinct_sizes = {size for sizes in unusual_sizes.values() for size in sizes}
    share = {size: largest_share(size, statement.k, most_landmarks, most_classes) for size in distinct_sizes}
    coefficients = {t: UNIT * excused[t] + sum(share[size] for size in unusual_sizes[t]) for t in allowed}
    return Inequality(coefficients, UNIT * (targets.bit_count() - 1))


def largest_share(size: int, k: int, most_landmarks: int, most_classes: int) -> int:
    """Return the most that an unusual class of this size can receive. No landmark has more than `most_classes` of them.

    A member with m incidences gives 1/m, so the share is largest when the members have as few as possible. Three
    facts limit that. They use (*) of `incidence_inequality`, which is k <= (m(u) - j) + (m(v) - j), and 2(h - 1) < k.
    Any two members have this class in common, so j >= 1.

    1. If a member u has m(u) = h, then (*) gives k <= (h - 1) + (m(v) - 1) for every other member v. That is
       m(v) >= k + 2 - h, which exceeds h. So at most one member has m = h.
    2. Let m > h and i = m - h. Suppose that two members with m incidences each had i further ones in common, besides
       this class. Then j >= i + 1, and (*) would give k <= 2(m - i - 1) = 2(h - 1), which is false.
       Each such member has comb(m - 1, i) ways to choose i further incidences, and so no two have a choice in common.
       A choice consists of i other landmarks, and an unusual class of each. So there are at most
       comb(most_landmarks - 1, i) * most_classes**i choices in all. Dividing that by comb(m - 1, i) bounds the number
       of members with this m.
    3. No member has more incidences than there are landmarks, since it is in just one class of each.
    """
    h = divided_up(k, 2)

    def most_given_by(count: int, fewest_incidences: int) -> int:
        """Return the most that `count` members can give, by facts 2 and 3, if none has fewer incidences than that."""
        given = 0
        for m in range(fewest_incidences, most_landmarks + 1):
            if count == 0:
                break
            i = m - h
            choices = math.comb(most_landmarks - 1, i) * most_classes**i
            with_this_m = min(count, choices // math.comb(m - 1, i))
            given += with_this_m * divided_up(UNIT, m)
            count -= with_this_m
        return given

    with_one_at_h = divided_up(UNIT, h) + most_given_by(size - 1, fewest_incidences=k + 2 - h)
    with_none_at_h = most_given_by(size, fewest_incidences=h + 1)
    return max(with_one_at_h, with_none_at_h)


# ----------------------------------------------------------------------------------------------------------------------
# 6. The verdict
# ----------------------------------------------------------------------------------------------------------------------

MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError, MemoryError)
"""What Python raises where a part of the file has the wrong shape. None of them ever leads to acceptance."""


class CheckOutcome(NamedTuple):
    """An exit status, and what it means in words."""

    status: int
    message: str


def verify(statement: Statement, given: dict[str, Any]) -> str:
    """Check the proof that is given for a statement. Return what it proves, or raise `Rejected`."""
    proof = ProofChecker(statement)
    if statement.landmarks is None and statement.lower_bound is None:
        refuse_other_keys(given, {"pair"})
        proof.check_infeasible(*given["pair"])
        return "there is no landmark set"
    if statement.landmarks is None or statement.lower_bound is None:
        raise Rejected("the landmarks and the lower bound must be given together")

    refuse_other_keys(given, {"steps", "bound"})
    statement.check_set(statement.landmarks)
    for step in given["steps"]:
        proof.step(*step)
    goal = math.ceil(statement.lower_bound * statement.weight_scale)
    proof.check_tree(statement.weights, goal, given["bound"])

    weight = Fraction(sum(statement.weights[v] for v in members(statement.landmarks)), statement.weight_scale)
    return f"the landmarks weigh {weight}, and no landmark set weighs less than {statement.lower_bound}"


def judge(text: bytes) -> CheckOutcome:
    """Judge the content of a file."""
    try:
        data = json.loads(text, object_pairs_hook=with_distinct_keys)
        if type(data) is not dict:
            raise ValueError("it is not a JSON object")
        given = data["proof"]
        statement = Statement(data)
    except Rejected as error:
        return CheckOutcome(REJECTED, f"rejected: {error}")
    except MALFORMED as error:
        return CheckOutcome(NOT_A_CERTIFICATE, f"not a certificate: {cause_of(error)}")
    try:
        return CheckOutcome(ACCEPTED, f"accepted: {verify(statement, given)}")
    except Rejected as error:
        return CheckOutcome(REJECTED, f"rejected: {error}")
    except MALFORMED as error:
        return CheckOutcome(REJECTED, f"rejected: a malformed proof: {cause_of(error)}")


def assumptions(data: dict[str, Any]) -> dict[str, str]:
    """Put into words all that an accepted certificate is about, so that another question cannot pass for the one meant.

    The words for each part stand under the key that they describe. A part that is as in the plain metric dimension,
    such as weights that are all 1, is left out.
    """
    names = data["vertices"]
    parts = {
        "edges": f"{len(names):,} vertices, {len(data['edges']):,} edges",
        "k": f"k = {data['k']}, model {data['model']}",
    }
    if data["variant"] != "metric":
        parts["variant"] = f"{data['variant']} dimension"
    if data["max_distance"] is not None:
        parts["max_distance"] = f"distances up to {data['max_distance']}"
    if any(exact(weight) != 1 for weight in data["weights"]):
        parts["weights"] = "vertex weights"
    if data["lengths"]:
        parts["lengths"] = "edge lengths"
    for key in ("required", "forbidden"):
        if data[key]:
            listed = ", ".join(quoted(names[v]) for v in data[key])
            parts[key] = f"{len(data[key]):,} {key} ({listed})"
    return parts


def with_distinct_keys(items: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a JSON object. A repeated key is refused, since a person might read one value and Python the other."""
    built = dict(items)
    if len(built) < len(items):
        raise ValueError("a key comes twice")
    return built


def cause_of(error: BaseException) -> str:
    """Describe one of the `MALFORMED` errors."""
    if isinstance(error, KeyError):
        return f"{error} is missing"
    return str(error)[:200] or type(error).__name__


def escaped(line: str) -> str:
    """Escape all but plain ASCII, so that no text from a file can steer the terminal."""
    return line.encode("unicode_escape").decode("ascii")


def main(paths: list[str]) -> int:
    """Print the verdict on each file and what an accepted one is about, and return the worst exit status."""
    if not paths:
        print("usage: python check.py FILE...", file=sys.stderr)
        return NOT_A_CERTIFICATE
    worst = ACCEPTED
    for path in paths:
        try:
            with open(path, "rb") as file:
                text = file.read()
            status, message = judge(text)
        except OSError:
            status = NOT_A_CERTIFICATE
            message = "the file cannot be read"
        print(escaped(f"{path}: {message}"), file=sys.stderr if status == NOT_A_CERTIFICATE else sys.stdout)
        if status == ACCEPTED:
            print(escaped("  about: " + "; ".join(assumptions(json.loads(text)).values())))
        worst = max(worst, status)
    return worst


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
