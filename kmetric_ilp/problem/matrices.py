"""A user's matrix of distances, and the rounding noise that floating point leaves in distances.

Separation asks whether two distances are equal, so noise in the last digit would separate a pair. Values are
therefore never merged in silence: suspicious ones get a warning, and a tolerance merges them.
"""

import math
import warnings
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from kmetric_ilp.errors import InputError, RoundingWarning, excerpt
from kmetric_ilp.problem.rationals import Exact, exact
from kmetric_ilp.runtime.arrays import Array

Distance = Exact | float
"""The only float is infinity."""

NOISE = Fraction(1, 10**12)
"""Relative differences below this are what adding up doubles leaves: a few thousand units in the last place."""
_SINGLE_NOISE = Fraction(1, 10**6)


class Matrix(NamedTuple):
    """Each distance as its rank among the distinct ones."""

    ranks: Array
    levels: list[Distance]


def read_matrix(labels: Sequence[Hashable], distances: Any, tolerance: Exact | None) -> Matrix:
    """Check that distances are symmetric and zero exactly on the diagonal, and rank them."""
    entries = _entries(labels, distances)
    matrix, noise = _ranked(labels, entries)
    if tolerance is not None:
        matrix = _merged(matrix, tolerance)
    ranks, levels = matrix
    for u, v in np.argwhere(ranks != ranks.T)[:1].tolist():
        there, back = levels[ranks[u, v]], levels[ranks[v, u]]
        cause = f"the distance from {excerpt(labels[u])} to {excerpt(labels[v])} must equal the one back"
        hint = f"; they differ only by rounding, {advice(there, back)}" if are_close(there, back, noise) else ""
        raise InputError(cause + hint)
    zeros = ranks == (0 if levels[:1] == [0] else -1)
    for u, _ in np.argwhere(zeros != np.eye(len(labels), dtype=bool))[:1].tolist():
        own = levels[ranks[u, u]]
        hint = f"; if {float(own)!r} is rounding, {advice(0, own)}" if 0 < own < _SINGLE_NOISE else ""
        raise InputError(f"distances from {excerpt(labels[u])} must be zero to itself alone{hint}")
    if tolerance is None and noise:
        close = {i for i, pair in enumerate(pairwise(levels)) if are_close(*pair, noise)}
        # Only distances to one and the same vertex are ever compared.
        for row in ranks if close else ():
            warned = warn_of_noise(
                [levels[rank] for rank in np.unique(row) if rank in close or rank - 1 in close], noise
            )
            if warned:
                break
    return matrix


def are_close(a: Distance, b: Distance, noise: Fraction) -> bool:
    return a != b and math.inf not in (a, b) and abs(Fraction(a) - Fraction(b)) <= noise * Fraction(max(a, b))


def advice(a: Distance, b: Distance) -> str:
    power = math.ceil(math.log10(max(math.fabs(a - b), 1e-300))) + 3
    return f"so pass tolerance=1e{power} (--tolerance) to merge them"


def warn_of_noise(ascending: Sequence[Distance], noise: Fraction) -> bool:
    """Warn if two of the distances to one vertex differ only by rounding, and return whether they do."""
    for a, b in pairwise(ascending):
        if are_close(a, b, noise):
            cause = f"the distances {float(a)!r} and {float(b)!r} differ only by rounding, but count as different"
            warnings.warn(RoundingWarning(f"{cause}, {advice(a, b)}; tolerance=0 keeps them apart"), stacklevel=2)
            return True
    return False


def _entries(labels: Sequence[Hashable], distances: Any) -> Array:
    """Return the matrix in the order of the vertices, with the user's own numbers in it."""
    n = len(labels)
    if hasattr(distances, "columns") and hasattr(distances, "to_numpy"):
        for names in (distances.index, distances.columns):
            _check_keys(list(names), labels, every=True)
        order = {label: v for v, label in enumerate(labels)}
        places = [np.argsort([order[name] for name in names]) for names in (distances.index, distances.columns)]
        distances = distances.to_numpy()[np.ix_(*places)]
    try:
        if isinstance(distances, Mapping):
            _check_keys(list(distances), labels, every=True)
            _check_keys(list({key: None for label in labels for key in distances[label].keys()}), labels, every=False)  # noqa: SIM118
            distances = [[distances[a].get(b, 0 if a == b else math.inf) for b in labels] for a in labels]
        if isinstance(distances, np.ndarray):
            entries = np.asarray(distances)
        else:
            rows = [list(row) for row in distances]
            square = all(len(row) == n for row in rows)
            entries = np.fromiter((x for row in rows if square for x in row), object).reshape(len(rows), n)
        if entries.shape == (n, n):
            return entries
    except InputError:
        raise
    except (TypeError, AttributeError, ValueError):
        pass
    raise InputError(f"distances must be a {n} by {n} matrix, or map every vertex to a mapping")


def _check_keys(keys: list[Hashable], labels: Sequence[Hashable], every: bool) -> None:
    known, given = set(labels), set(keys)
    for key in (key for key in keys if key not in known):
        raise InputError(f"distances: {excerpt(key)} is not a vertex of the graph")
    if len(given) < len(keys):
        raise InputError("distances: a vertex names two rows or two columns")
    for label in (label for label in labels if every and label not in given):
        raise InputError(f"distances: there are none for vertex {excerpt(label)}")


def _ranked(labels: Sequence[Hashable], entries: Array) -> tuple[Matrix, Fraction]:
    """Also return the relative noise to expect, which is none among exact numbers."""
    if entries.dtype.kind in "iuf":
        unique, first, codes = np.unique(entries, return_index=True, return_inverse=True)
        given, places = list(unique), first.tolist()
    else:
        # 0.5 equals Fraction(1, 2), and yet the float 0.1 means 1/10, not the binary fraction that it equals.
        seen: dict[tuple[type, str], int] = {}
        given, places, numbers = [], [], []
        for place, entry in enumerate(entries.flat):
            key = type(entry), entry if type(entry) in (int, float, Fraction) else repr(entry)
            numbers.append(seen.setdefault(key, len(seen)))
            if len(seen) > len(given):
                given.append(entry)
                places.append(place)
        codes = np.array(numbers, np.int64)
    values = [_distance(labels, place, entry) for place, entry in zip(places, given)]
    levels = sorted(set(values))
    rank = {value: i for i, value in enumerate(levels)}
    ranks = np.array([rank[value] for value in values], np.int32)[codes].reshape(entries.shape)
    inexact = [x for x, value in zip(given, values) if not isinstance(x, int | Fraction) and value % 1 > 0]
    noise = _SINGLE_NOISE if any(isinstance(x, np.float32) for x in inexact) else NOISE * bool(inexact)
    return Matrix(ranks, levels), noise


def _distance(labels: Sequence[Hashable], place: int, entry: object) -> Distance:
    try:
        return math.inf if str(entry) in ("inf", "+Infinity", "Infinity") else exact(entry)
    except InputError as error:
        a, b = (excerpt(labels[v]) for v in divmod(place, len(labels)))
        raise InputError(f"from {a} to {b}: distance {error}") from None


def _merged(matrix: Matrix, tolerance: Exact) -> Matrix:
    """Make values equal that lie within the tolerance of one another. Each group keeps its simplest value."""
    groups: list[list[Distance]] = []
    for level in matrix.levels:
        if not groups or level == math.inf or level - groups[-1][-1] > tolerance:
            groups.append([])
        groups[-1].append(level)
        if level != math.inf and level - groups[-1][0] > 2 * tolerance:
            span = f"{float(groups[-1][0])!r} with {float(level)!r}"
            raise InputError(f"the tolerance is too large: through the values between them, it would merge {span}")
    group_of = np.repeat(np.arange(len(groups), dtype=np.int32), [len(group) for group in groups])
    return Matrix(group_of[matrix.ranks], [min(group, key=lambda x: len(str(x))) for group in groups])
