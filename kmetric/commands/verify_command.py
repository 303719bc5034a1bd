"""`kmetric verify`: check a given set against the definition, and list the pairs that have too few separators."""

from __future__ import annotations

import sys
from argparse import Namespace
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import kmetric
from kmetric.cli import printing, shared_arguments
from kmetric.cli.exit_status import Exit
from kmetric_ilp.problem.variants import DOUBLY
from kmetric_ilp.solution import ShortPair

if TYPE_CHECKING:
    import networkx as nx

    from kmetric.cli.inputs import Input


class _Verification(NamedTuple):
    """What was found about one set in one graph."""

    landmarks: list[str]
    weight: Fraction
    short_pairs: list[ShortPair]
    """At most --limit of them."""
    more_pairs: bool
    """Whether other pairs fall short too."""


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "check a set against the definition, and list the pairs that fall short",
        "path:5 --landmarks 2,3,5 -k 3 --model nl",
        """people.gml --landmarks '"Alon, Noga",Erdos'""",
    )
    parser.add_argument("--landmarks", action="append", required=True, metavar="A,B,C", help="the set to check")
    shared_arguments.add_question(parser)
    shared_arguments.add_graph(parser)
    shared_arguments.add_demands(parser)
    shared_arguments.add_forbid(parser)
    shared_arguments.add_json(parser, "graph")
    shared_arguments.add_vectors(parser)
    parser.add_argument(
        "--limit", type=shared_arguments.count, default=1000, metavar="N", help="the most pairs to list (default: 1000)"
    )


def run(args: Namespace) -> Exit:
    from kmetric.cli.inputs import inputs
    from kmetric_ilp.output.vectors import vectors_format

    # A file name with a wrong ending is refused before any work is done.
    if args.vectors is not None:
        vectors_format(args.vectors)
    status = Exit.PROVEN
    for given in inputs(args, only_one=args.vectors is not None):
        found = _verify(given, args)
        if args.json:
            _print_json(given.graph, found, args)
        else:
            _print_text(given.graph, found, args)
        if args.vectors is not None:
            kmetric.write_vectors(given.graph, found.landmarks, args.vectors, **given.measure)
        if found.short_pairs:
            status = Exit.REJECTED
    return status


def _verify(given: Input, args: Namespace) -> _Verification:
    from kmetric.cli.inputs import labels

    landmarks = list(dict.fromkeys(labels(args.landmarks, given.graph)))
    forbidden = given.options["forbid"]
    pairs = kmetric.short_pairs(given.graph, landmarks, args.k, args.model, forbid=forbidden, **given.measure)
    listed = list(islice(pairs, min(args.limit, sys.maxsize)))
    weights = given.options["weight"]
    weight = len(landmarks) if weights is None else sum(weights[v] for v in landmarks)
    return _Verification(landmarks, Fraction(weight), listed, more_pairs=next(pairs, None) is not None)


def _print_json(G: nx.Graph, found: _Verification, args: Namespace) -> None:
    fields = {
        **printing.graph_fields(G),
        "k": args.k,
        "model": args.model.upper(),
        "landmarks": found.landmarks,
        "size": len(found.landmarks),
        **printing.exact_fields("weight", found.weight),
        "valid": not found.short_pairs,
        "short_pairs": [{"u": pair.u, "v": pair.v, "separators": pair.separators} for pair in found.short_pairs],
        "more_pairs": found.more_pairs,
        **printing.variant_fields(args.variant, args.max_distance),
        **printing.measurement_fields(args.tolerance, args.within, args.attainable),
    }
    printing.print_json(fields)


def _print_text(G: nx.Graph, found: _Verification, args: Namespace) -> None:
    lines = {
        **printing.heading(G, args),
        "size": str(len(found.landmarks)),
        "weight": printing.weight_text(found.weight),
        "verdict": _verdict(found),
    }
    printing.print_fields(lines)
    for pair in found.short_pairs:
        names = f"{printing.target_text(pair.u)}, {printing.target_text(pair.v)}"
        if args.variant == DOUBLY.name:
            print(f"  {names}: their distances differ by the same amount at every landmark")
        elif args.attainable:
            print(f"  {names}: separated by {pair.separators}, though more candidates separate them")
        else:
            print(f"  {names}: separated by {pair.separators} of the {args.k} needed")


def _verdict(found: _Verification) -> str:
    if not found.short_pairs:
        return "a landmark set"
    pairs_fall = printing.counted(len(found.short_pairs), "pair falls", "pairs fall")
    if found.more_pairs:
        pairs_fall = f"more than {pairs_fall}"
    return f"not a landmark set: {pairs_fall} short"
