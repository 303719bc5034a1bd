"""Exact solver and cross-checker for the weighted k-metric dimension.

Vertex t separates u and v when d(u, t) != d(v, t). A landmark set has k members that separate each pair of
vertices (model AP), or each pair outside the set (model NL). In the literature such a set is a k-resolving set, and
a lightest one is a metric basis.

>>> import kmetric
>>> G = kmetric.named_graph("petersen")
>>> solution = kmetric.solve(G, k=2, model="NL")
>>> print(solution.status, solution.weight)
optimal 4
>>> kmetric.is_landmark_set(G, solution.landmarks, k=2, model="NL")
True

This package gathers the public names of `kmetric_ilp` (one graph), `experiments` (many graphs) and
`experiments.claims` (statements about families of graphs). Each is imported on its first use, so `import kmetric`
loads no heavy library. `python -m kmetric` is the command `kmetric`.
"""

from typing import TYPE_CHECKING

from kmetric_ilp.lazy_exports import lazy_exports

if TYPE_CHECKING:
    from experiments import (
        BoundedDimension,
        CheckedRun,
        Conclusion,
        Counterexample,
        Run,
        audit,
        check_run,
        crosscheck,
        formula,
        load_run,
        report,
        sweep,
    )
    from experiments.claims import Algorithm, Claim, Correction, Dimension, Every, Fact, Least, Over, Subset, judge
    from kmetric_ilp import (
        Enumeration,
        InputError,
        InternalError,
        Location,
        Placement,
        RoundingWarning,
        ShortPair,
        Solution,
        Solver,
        SourceFit,
        Status,
        TacticStatistics,
        check_certificate,
        draw,
        enumerate_sets,
        export_model,
        graph_names,
        is_landmark_set,
        locate,
        named_graph,
        observations,
        place,
        plot_placements,
        profile,
        read_graph,
        read_graphs,
        read_weights,
        short_pairs,
        solve,
        write_vectors,
    )
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Algorithm",
    "BoundedDimension",
    "CheckedRun",
    "Claim",
    "Conclusion",
    "Correction",
    "Counterexample",
    "Dimension",
    "Enumeration",
    "Every",
    "Fact",
    "InputError",
    "InternalError",
    "Least",
    "Location",
    "Over",
    "Placement",
    "RoundingWarning",
    "Run",
    "ShortPair",
    "Solution",
    "Solver",
    "SourceFit",
    "Status",
    "Subset",
    "TacticStatistics",
    "audit",
    "check_certificate",
    "check_run",
    "crosscheck",
    "draw",
    "enumerate_sets",
    "export_model",
    "formula",
    "graph_names",
    "is_landmark_set",
    "judge",
    "load_run",
    "locate",
    "named_graph",
    "observations",
    "place",
    "plot_placements",
    "profile",
    "read_graph",
    "read_graphs",
    "read_weights",
    "report",
    "short_pairs",
    "solve",
    "sweep",
    "write_vectors",
]
