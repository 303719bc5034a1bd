"""Prescribed symmetry: search only among the sets that one automorphism maps to themselves.

This is Kramer and Mesner's method from the theory of designs. Such a set is a union of the automorphism's orbits. So
each orbit becomes one column, which weighs as much as its vertices together, and separates a pair if any of them does.
There are then far fewer sets to search among, and in very regular graphs some of the best are among them.
"""

from math import lcm

import numpy as np

from kmetric_ilp.runtime.arrays import Array

_WORD_LENGTH = 40
"""A random automorphism is a product of this many generators."""
_HASH_FACTOR = np.uint16(40503)
"""Any odd number with mixed bits."""


def random_automorphism(generators: Array, longest_orbit: int, rng: np.random.Generator) -> Array | None:
    """Return a permutation from the generators' group whose order is from 2 to `longest_orbit`, if one turns up."""
    permutation = np.arange(generators.shape[1])
    for _ in range(_WORD_LENGTH + rng.integers(2)):
        permutation = generators[rng.integers(len(generators))][permutation]
    order = lcm(*set(_cycle_lengths(permutation)))
    orders = [divisor for divisor in range(2, longest_orbit + 1) if order % divisor == 0]
    if not orders:
        return None
    return _power(permutation, order // orders[rng.integers(len(orders))])


def _cycle_lengths(permutation: Array) -> list[int]:
    image = permutation.tolist()
    seen = [False] * len(image)
    lengths = []
    for start in range(len(image)):
        length = 0
        vertex = start
        while not seen[vertex]:
            seen[vertex] = True
            vertex = image[vertex]
            length += 1
        if length:
            lengths.append(length)
    return lengths


def _power(permutation: Array, exponent: int) -> Array:
    """Apply a permutation so many times, by repeated squaring."""
    result = np.arange(len(permutation))
    while exponent:
        if exponent % 2:
            result = permutation[result]
        permutation = permutation[permutation]
        exponent //= 2
    return result


def merge_orbits(by_column: Array, permutation: Array) -> tuple[Array, Array]:
    """Return the orbit of each column, and a table indexed [orbit, target].

    An entry of the table is a 16-bit hash of the target's entries in the orbit's columns.
    """
    identity = np.arange(len(permutation))
    powers = [identity]
    while ((following := permutation[powers[-1]]) != identity).any():
        powers.append(following)
    first_members, orbit_of = np.unique(np.min(powers, axis=0), return_inverse=True)
    by_orbit = np.zeros((len(first_members), by_column.shape[1]), np.uint16)
    for step, power in enumerate(powers):
        # A short orbit is gone round only once. Repeated terms would add up to a poorer hash.
        has_more = np.flatnonzero(np.bincount(orbit_of) > step)
        by_orbit[has_more] = by_orbit[has_more] * _HASH_FACTOR + by_column[power[first_members[has_more]]]
    return orbit_of, by_orbit
