"""Exact solver for the weighted k-metric dimension of any graph.

Vertex t separates u and v when d(u, t) != d(v, t). A landmark set has k members that separate each pair of
vertices (model AP), or each pair outside the set (model NL). In the literature such a set is a k-resolving set, and
a lightest one is a metric basis. Finding one is a weighted set multicover problem.

The package `kmetric` gives all these names too. Each is imported on its first use.

>>> import networkx as nx
>>> from kmetric_ilp import is_landmark_set, solve
>>> solution = solve(nx.petersen_graph(), k=2, model="NL")
>>> print(solution.status, solution.weight)
optimal 4
>>> is_landmark_set(nx.petersen_graph(), solution.landmarks, k=2, model="NL")
True
"""

from typing import TYPE_CHECKING

from kmetric_ilp.errors import InputError, InternalError, RoundingWarning
from kmetric_ilp.lazy_exports import lazy_exports
from kmetric_ilp.solution import ShortPair, Solution, Status, TacticStatistics

if TYPE_CHECKING:
    from kmetric_ilp.checker import is_landmark_set, short_pairs
    from kmetric_ilp.families import graph_names, named_graph
    from kmetric_ilp.io.reading import read_graph, read_graphs
    from kmetric_ilp.io.weights import read_weights
    from kmetric_ilp.output.budget_plot import plot_placements
    from kmetric_ilp.output.drawing import draw
    from kmetric_ilp.output.model_files import export_model
    from kmetric_ilp.output.vectors import write_vectors
    from kmetric_ilp.problem.observation_tables import observations
    from kmetric_ilp.questions.certificates import check_certificate
    from kmetric_ilp.questions.enumeration import Enumeration, enumerate_sets
    from kmetric_ilp.questions.locating import Location, SourceFit, locate
    from kmetric_ilp.questions.placing import Placement, place
    from kmetric_ilp.questions.profiles import profile
    from kmetric_ilp.questions.solver import Solver, solve
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Enumeration",
    "InputError",
    "InternalError",
    "Location",
    "Placement",
    "RoundingWarning",
    "ShortPair",
    "Solution",
    "Solver",
    "SourceFit",
    "Status",
    "TacticStatistics",
    "check_certificate",
    "draw",
    "enumerate_sets",
    "export_model",
    "graph_names",
    "is_landmark_set",
    "locate",
    "named_graph",
    "observations",
    "place",
    "plot_placements",
    "profile",
    "read_graph",
    "read_graphs",
    "read_weights",
    "short_pairs",
    "solve",
    "write_vectors",
]
