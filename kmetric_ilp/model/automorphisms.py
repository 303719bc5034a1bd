"""The symmetries of a problem: automorphisms of the graph that keep edge lengths, weights and marked vertices.

An automorphism keeps all distances, so it maps landmark sets to landmark sets, in both models.
If it also keeps the weights and the decided vertices, it maps each solution to one of equal weight. A search may
then skip cases that are images of others. Any subgroup serves for that, so it is always sound to return none.

All that must be kept becomes a colouring of the vertices. igraph's BLISS finds generators of the coloured graph's
group: Junttila and Kaski, "Engineering an efficient canonical labeling tool for large and sparse graphs", ALENEX 2007.
"""

import json
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import wait
from importlib import import_module
from itertools import count

import numpy as np

from kmetric_ilp.model.hashing import scrambled
from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array, VertexSet
from kmetric_ilp.runtime.clock import Clock, in_background

_QUICK_VERTICES = 300
"""BLISS cannot be interrupted. Beyond this size it gets a process of its own, which can be ended."""
_MOST_CLASSES_PER_VERTEX = 0.75
"""If colour refinement leaves more classes than this, the orbits are too small to be worth finding."""
_MOST_ROUNDS = 50
_PROCESSES_BEFORE_IMPORTING = 3
"""Importing igraph here brings in matplotlib, and costs about as much as so many processes. A sweep needs far more."""
_small_graphs_so_far = count()
_PROGRAM = """
import json, sys
sys.modules["matplotlib"] = None  # igraph would spend most of a second on importing it
import igraph
edges, colours = json.load(sys.stdin)
json.dump(igraph.Graph(len(colours), edges).automorphism_group(color=colours), sys.stdout)
"""


def automorphisms_keeping(network: Network, weights: Array, marked: Sequence[VertexSet], clock: Clock) -> Array | None:
    """Return generators of the automorphisms that keep each vertex's weight, and map each marked set onto itself.

    The marked sets are the required vertices, the forbidden ones, and any others that the question singles out.
    Each row of the result is a permutation of the vertices. The result is None if there is too little symmetry
    to be of use, or if the network's reductions do not declare symmetry.
    """
    if not network.reductions.symmetry:
        return None
    colours = _ranks(weights)
    for vertices in marked:
        # Split each colour in two: one inside the set, and one outside it.
        colours = _ranks(np.where(vertices, 2 * colours + 1, 2 * colours))
    return _coloured_automorphisms(network, colours, clock)


def _coloured_automorphisms(network: Network, colours: Array, clock: Clock) -> Array | None:
    """Return generators of the automorphisms that keep the vertices' colours, which are below n; or None."""
    n = network.n
    edges = network.edges
    if network.lengths is not None:
        # BLISS colours only vertices. So each edge gets a vertex in its middle, with a new colour for its length.
        middles = n + np.arange(len(edges))
        edges = np.stack([edges.ravel(), middles.repeat(2)], axis=1)
        colours = np.append(colours, n + _ranks(network.edge_lengths))
    if not _may_be_symmetric(edges, colours, n):
        return None
    generators = _bliss(edges.tolist(), colours.tolist(), clock)
    if not generators:
        return None
    return np.array([image[:n] for image in generators], np.int32)


def _ranks(values: Array) -> Array:
    """Number the distinct values from 0 upwards, and return each entry's number."""
    _, ranks = np.unique(values, return_inverse=True)
    return ranks


def _may_be_symmetric(edges: Array, colours: Array, n: int) -> bool:
    """Tell whether colour refinement leaves many of the first n vertices alike. Only those can share an orbit.

    Each round adds a hash of its neighbours' colours to each vertex's colour, until no class splits. A long, thin graph
    needs as many rounds as it is long, so after a few the question is left to BLISS.
    """
    tails = edges.ravel()
    heads = edges[:, ::-1].ravel()
    hashes = colours.astype(np.uint64) + np.uint64(1)
    classes_before = 0
    for _ in range(_MOST_ROUNDS):
        if len(np.unique(hashes[:n])) > _MOST_CLASSES_PER_VERTEX * n:
            return False
        classes = len(np.unique(hashes))
        if classes <= classes_before:
            break
        classes_before = classes
        np.add.at(hashes, tails, scrambled(hashes)[heads])
    return True


def _is_worth_importing() -> bool:
    """Count one more small graph, and tell whether igraph should be loaded into this process for it."""
    return "igraph" in sys.modules or next(_small_graphs_so_far) >= _PROCESSES_BEFORE_IMPORTING


def _bliss(edges: list[list[int]], colours: list[int], clock: Clock) -> list[list[int]]:
    """Return generators of a coloured graph's group; none if the process that looks for them fails."""
    if len(colours) <= _QUICK_VERTICES and _is_worth_importing():
        graph = import_module("igraph").Graph(len(colours), edges)
        return list(graph.automorphism_group(color=colours))
    question = json.dumps([edges, colours])
    command = [sys.executable, "-P", "-c", _PROGRAM]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True) as process:
        exchange = in_background(lambda: process.communicate(question))
        try:
            answer, _ = clock.wait_for(exchange.result)
        finally:
            process.kill()
            # A thread that outlived the pipes would read from whatever is opened next under their numbers.
            wait([exchange])
    return json.loads(answer) if process.returncode == 0 else []
