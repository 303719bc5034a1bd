"""`kmetric profile`: the least weight for every k, as a table with a row for each k and a column for each model."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import kmetric
from kmetric.cli import printing, shared_arguments
from kmetric.cli.exit_status import Exit
from kmetric_ilp.problem import Model
from kmetric_ilp.problem.rationals import spell
from kmetric_ilp.problem.variants import ALL_VARIANTS
from kmetric_ilp.solution import Solution

if TYPE_CHECKING:
    import networkx as nx


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands, __name__, "solve for every k, in both models", "petersen", "karate --max-k 4"
    )
    shared_arguments.add_graph(parser)
    shared_arguments.add_demands(parser)
    shared_arguments.add_require_and_forbid(parser)
    shared_arguments.add_json(parser, "k and model")
    shared_arguments.add_time_limit(parser, "each k and model")
    shared_arguments.add_method(parser)
    parser.add_argument("--max-k", type=shared_arguments.count, metavar="K", help="stop at this k")


def run(args: Namespace) -> Exit:
    from kmetric.cli.inputs import inputs

    status = Exit.PROVEN
    for given in inputs(args):
        solutions = kmetric.profile(
            given.graph, method=args.method, time_limit=args.time_limit, max_k=args.max_k, **given.options
        )
        printed = _print_json(given.graph, solutions) if args.json else _print_table(given.graph, solutions, args)
        status = max([status, *map(printing.exit_status, printed)])
        if status is Exit.INTERRUPTED:
            break
    return status


def _print_json(G: nx.Graph, solutions: Iterator[Solution]) -> Iterator[Solution]:
    """Print a line for each solution as it comes, and pass the solution on."""
    graph_fields = printing.graph_fields(G)
    for solution in solutions:
        printing.print_json(graph_fields | printing.solution_fields(solution))
        yield solution


def _print_table(G: nx.Graph, solutions: Iterator[Solution], args: Namespace) -> Iterator[Solution]:
    """Print each row as soon as it is known, and pass the solutions on. For one k, AP comes before NL."""
    printing.print_fields(printing.heading(G, args))
    _print_row("k", Model.AP, Model.NL)
    has_nl_model = ALL_VARIANTS[args.variant].has_nl_model and args.format != "observations"
    last_ap: Solution | None = None
    for solution in solutions:
        if solution.model == Model.AP:
            last_ap = solution
            no_nl_follows = solution.interrupted or not has_nl_model
            if no_nl_follows:
                _print_row(str(solution.k), _cell(solution), "-")
        elif last_ap is not None and last_ap.k == solution.k:
            _print_row(str(solution.k), _cell(last_ap), _cell(solution))
        else:
            # AP is solved only up to the largest k that it allows.
            _print_row(str(solution.k), "infeasible", _cell(solution))
        yield solution
    if last_ap is not None and last_ap.limiting_pair is not None:
        print(f"AP: {printing.limit_reason(last_ap, printing.forbids_any(args))}")


def _print_row(k: str, ap: str, nl: str) -> None:
    print(f"{k:>5}  {ap:>12}  {nl:>12}", flush=True)


def _cell(solution: Solution) -> str:
    """Write the least weight, the range that holds it, or the status if there is no set."""
    if solution.weight is None or solution.lower_bound is None:
        return solution.status
    if solution.proven:
        return spell(solution.weight)
    return f"{spell(solution.lower_bound)}..{spell(solution.weight)}"
