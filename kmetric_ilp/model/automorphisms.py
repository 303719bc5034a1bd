"""The graph's own symmetries, from igraph's BLISS. They keep all distances, and so hold for every variant."""

import json
import subprocess
import sys
from importlib import import_module

import numpy as np

from kmetric_ilp.problem.network import Network
from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.clock import Clock

_QUICK_VERTICES = 300
"""BLISS cannot be interrupted. Beyond this size it gets a process of its own, which can be ended."""
_PROGRAM = """
import json, sys
sys.modules["matplotlib"] = None  # igraph would spend most of a second on importing it
import igraph
n, edges, colours = json.load(sys.stdin)
json.dump(igraph.Graph(n, edges).automorphism_group(color=colours), sys.stdout)
"""


def automorphisms(network: Network, colours: Array, clock: Clock) -> Array | None:
    """Return permutations of the vertices that generate the symmetries which keep the colours; None if none do."""
    if network.matrix is not None:
        return None
    n, edges, palette = network.n, network.edges, np.unique(colours, return_inverse=True)[1]
    if network.lengths is not None:
        # An edge becomes a vertex with the colour of its length.
        middles = n + np.arange(len(edges)).repeat(2)
        edges, palette = (
            np.stack([edges.ravel(), middles], axis=1),
            np.append(palette, n + np.unique(network.edge_lengths, return_inverse=True)[1]),
        )
    if not _may_be_symmetric(edges, palette, n):
        return None
    question = len(palette), edges.tolist(), palette.tolist()
    if len(palette) <= _QUICK_VERTICES and "igraph" in sys.modules:
        generators = import_module("igraph").Graph(*question[:2]).automorphism_group(color=question[2])
    else:
        generators = _in_own_process(json.dumps(question), clock)
    return np.array([image[:n] for image in generators], np.int32) if generators else None


def _may_be_symmetric(edges: Array, colours: Array, n: int) -> bool:
    """Refine the colours by those of the neighbours. Where few vertices still look alike, there is little to gain."""
    marks, kinds = colours.astype(np.uint64) + np.uint64(1), 0
    while kinds < (kinds := len(np.unique(marks))):
        mixed = marks * np.uint64(0x9E3779B97F4A7C15)
        mixed *= mixed >> np.uint64(29)
        np.add.at(marks, edges.ravel(), mixed[edges[:, ::-1].ravel()])
    return 4 * len(np.unique(marks[:n])) <= 3 * n


def _in_own_process(question: str, clock: Clock) -> list[list[int]]:
    pipe, command = subprocess.PIPE, [sys.executable, "-P", "-c", _PROGRAM]
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            answer = clock.wait_for(lambda: process.communicate(question)[0])
        finally:
            process.kill()
    # Doing without symmetries is always sound.
    return json.loads(answer) if process.returncode == 0 else []
