"""`kmetric solve`: find a lightest landmark set of each graph, and write the files that were asked for."""

from __future__ import annotations

from argparse import Namespace
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import kmetric
from kmetric.cli import printing, shared_arguments
from kmetric.cli.exit_status import Exit
from kmetric.cli.progress_line import live_progress
from kmetric_ilp.io.spelling import printable
from kmetric_ilp.solution import Solution, Status

if TYPE_CHECKING:
    import networkx as nx

_WEIGHT_CHARACTERS_IN_A_TITLE = 40


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "find a lightest landmark set and prove it optimal; by default, the metric dimension",
        "petersen",
        "karate -k 2 --certificate proof.json",
        "wheel:12 -k 3 --model nl --draw wheel.svg",
        "pipes.csv --edge-length length --tolerance 30 --within 300",
        "roads.csv --weights costs.csv --time-limit 60 --json",
    )
    shared_arguments.add_question(parser)
    shared_arguments.add_graph(parser)
    shared_arguments.add_demands(parser)
    shared_arguments.add_require_and_forbid(parser)
    shared_arguments.add_json(parser, "graph")
    shared_arguments.add_time_limit(parser, "each graph")
    shared_arguments.add_method(parser)
    parser.add_argument(
        "--threads", type=shared_arguments.count, metavar="N", help="how many threads to use (default: all cores)"
    )
    parser.add_argument("--stats", action="store_true", help="show each tactic's turns, time, best bound and sets")
    parser.add_argument("--certificate", metavar="FILE", help="write a proof that `kmetric check` can check")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="share the search with this Dask cluster")
    parser.add_argument("--draw", metavar="FILE", help="draw the landmarks to a .svg, .png or .pdf file")
    shared_arguments.add_vectors(parser)


def run(args: Namespace) -> Exit:
    from kmetric_ilp.output.drawing import picture_format
    from kmetric_ilp.output.vectors import vectors_format
    from kmetric_ilp.runtime.cluster import connect

    # A file name with a wrong ending is refused now, and not after a long solve.
    if args.draw is not None:
        picture_format(args.draw)
    if args.vectors is not None:
        vectors_format(args.vectors)
    with nullcontext() if args.scheduler is None else connect(args.scheduler) as dask_client:
        return _solve_each_graph(args, dask_client)


def _solve_each_graph(args: Namespace, dask_client: object) -> Exit:
    from kmetric.cli.inputs import inputs
    from kmetric_ilp.output.drawing import refuse_undrawable

    status = Exit.PROVEN
    writes_files = any(path is not None for path in (args.draw, args.certificate, args.vectors))
    for position, given in enumerate(inputs(args, only_one=writes_files)):
        if args.draw is not None:
            refuse_undrawable(given.graph)
        try:
            with live_progress() as callbacks:
                solution = kmetric.solve(
                    given.graph,
                    args.k,
                    args.model,
                    method=args.method,
                    time_limit=args.time_limit,
                    threads=args.threads,
                    executor=dask_client,
                    certificate=args.certificate,
                    **callbacks,
                    **given.options,
                )
        except Exception as error:
            # The disk or the memory has run out. What was found until then is not to be lost.
            if hasattr(error, "solution"):
                _print_unfinished(given.graph, error.solution, args)
            raise
        if args.json:
            _print_json(given.graph, solution, args)
        else:
            if position > 0:
                print()
            _print_text(given.graph, solution, args)
        if args.draw is not None:
            kmetric.draw(given.graph, solution.landmarks, args.draw, _picture_title(solution))
        if args.vectors is not None and solution.weight is not None:
            kmetric.write_vectors(given.graph, solution.landmarks, args.vectors, **given.measure)
        status = max(status, printing.exit_status(solution))
        if solution.interrupted:
            break
    return status


def _print_unfinished(G: nx.Graph, solution: Solution, args: Namespace) -> None:
    """Print the answer of a solve that an error has ended, and which therefore has no certificate."""
    if args.json:
        printing.print_json(printing.graph_fields(G) | printing.solution_fields(solution))
        return
    lines = printing.heading(G, args) | printing.solution_lines(solution, printing.forbids_any(args))
    if not solution.proven:
        lines["status"] = f"{solution.status} (not proven: the solve could not go on)"
    printing.print_fields(lines)


def _print_json(G: nx.Graph, solution: Solution, args: Namespace) -> None:
    fields = printing.graph_fields(G) | printing.solution_fields(solution)
    if args.certificate is not None:
        fields["certificate"] = None if solution.status is Status.UNKNOWN else args.certificate
        fields |= printing.exact_fields("certified_bound", solution.certified_bound)
    if args.stats:
        fields["statistics"] = printing.statistics_fields(solution)
    printing.print_json(fields)


def _print_text(G: nx.Graph, solution: Solution, args: Namespace) -> None:
    lines = printing.heading(G, args) | printing.solution_lines(solution, printing.forbids_any(args))
    if args.certificate is not None:
        lines["certificate"] = _what_is_certified(solution, printable(args.certificate))
    printing.print_fields(lines)
    if args.stats:
        printing.print_statistics(solution)


def _what_is_certified(solution: Solution, path: str) -> str:
    if solution.status is Status.UNKNOWN:
        return "none is written, since no set was found"
    bound = solution.certified_bound
    if bound is not None and bound != solution.weight:
        why = printing.why_unfinished(solution)
        return f"{path} proves only the lower bound {printing.weight_text(bound)} ({why})"
    return f"{path} proves this"


def _picture_title(solution: Solution) -> str:
    title = f"{solution.model}, k = {solution.k}: {solution.status}"
    if solution.weight is not None:
        title += f", weight {printing.weight_text(solution.weight)[:_WEIGHT_CHARACTERS_IN_A_TITLE]}"
    return title
