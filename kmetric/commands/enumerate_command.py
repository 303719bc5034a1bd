"""`kmetric enumerate`: list the optimal or the inclusion-minimal landmark sets, and say whether the list is whole."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING, Any

import kmetric
from kmetric.cli import complain, printing, shared_arguments
from kmetric.cli.exit_status import Exit
from kmetric_ilp.io.spelling import join_labels
from kmetric_ilp.problem.rationals import spell

if TYPE_CHECKING:
    import networkx as nx

    from kmetric import Enumeration


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "list all optimal landmark sets, or all inclusion-minimal ones",
        "wheel:8 -k 2 --minimal",
        "karate --limit 5 --json",
    )
    shared_arguments.add_question(parser)
    shared_arguments.add_graph(parser)
    shared_arguments.add_demands(parser)
    shared_arguments.add_require_and_forbid(parser)
    shared_arguments.add_json(parser, "set")
    shared_arguments.add_time_limit(parser, "each graph")
    parser.add_argument("--minimal", action="store_true", help="list the sets with no vertex to spare")
    parser.add_argument("--limit", type=shared_arguments.count, metavar="N", help="stop after this many sets")


def run(args: Namespace) -> Exit:
    from kmetric.cli.inputs import inputs

    status = Exit.PROVEN
    for given in inputs(args):
        sets = kmetric.enumerate_sets(
            given.graph,
            args.k,
            args.model,
            minimal=args.minimal,
            limit=args.limit,
            time_limit=args.time_limit,
            **given.options,
        )
        if args.json:
            _print_json(given.graph, sets, args)
        else:
            _print_text(given.graph, sets, args)
        if sets.interrupted:
            return Exit.INTERRUPTED
        if sets.timed_out:
            status = Exit.UNPROVEN
    return status


def _print_text(G: nx.Graph, sets: Enumeration, args: Namespace) -> None:
    printing.print_fields(printing.heading(G, args))
    for solution in sets:
        if sets.count == 1 and solution.relaxed_pairs is not None:
            printing.print_fields({"relaxed": printing.solution_lines(solution, printing.forbids_any(args))["relaxed"]})
        landmarks = join_labels(solution.landmarks) or "(none)"
        print(f"  weight {spell(solution.weight or 0)}: {landmarks}", flush=True)
    if sets.unlisted is not None:
        printing.print_fields(printing.solution_lines(sets.unlisted, printing.forbids_any(args)))
    lines = {"sets": _summary(sets, args)}
    if sets.count > 0:
        scope = "" if sets.complete else " (of those listed)"
        lines["in every"] = (join_labels(sets.in_every) or "(no vertex)") + scope
        lines["in none"] = (join_labels(sets.in_none) or "(no vertex)") + scope
    printing.print_fields(lines)


def _print_json(G: nx.Graph, sets: Enumeration, args: Namespace) -> None:
    """Write a line for each set. The last line also describes the list, so each line waits for the next set."""
    graph_fields = printing.graph_fields(G)
    waiting: printing.JsonFields | None = None
    for solution in sets:
        if waiting is not None:
            printing.print_json(waiting)
        waiting = graph_fields | printing.solution_fields(solution)
    if waiting is not None:
        whole_list = {"sets": sets.count, "complete": sets.complete, "in_every": sets.in_every, "in_none": sets.in_none}
        printing.print_json(waiting | whole_list)

    notice = f"kmetric: {_summary(sets, args)}"
    if sets.unlisted is not None and sets.unlisted.limiting_pair is not None:
        notice += f"; infeasible: {printing.limit_reason(sets.unlisted, printing.forbids_any(args))}"
    if waiting is None and "read_as" in graph_fields:
        notice += f"; read as: {graph_fields['read_as']}"
    complain(notice)


def _summary(sets: Enumeration, args: Namespace) -> str:
    kind = "minimal" if args.minimal else "optimal"
    listed = printing.counted(sets.count, f"{kind} set", f"{kind} sets")
    if sets.complete:
        return f"{listed}; the list is complete"
    if sets.interrupted:
        why = "interrupted"
    elif sets.timed_out:
        why = "out of time"
    else:
        why = "stopped at --limit"
    return f"{listed}; the list is incomplete ({why})"
