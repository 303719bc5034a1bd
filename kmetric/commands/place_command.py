"""`kmetric place`: spend a budget on landmarks, so that the fewest pairs are left short of k separators."""

from __future__ import annotations

import argparse
import re
from argparse import Namespace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import kmetric
from kmetric.cli import printing, shared_arguments
from kmetric.cli.exit_status import Exit
from kmetric.cli.progress_line import live_progress
from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, excerpt
from kmetric_ilp.io.spelling import join_labels, printable
from kmetric_ilp.problem.rationals import Exact, approximate, exact

if TYPE_CHECKING:
    from kmetric.cli.inputs import Input
    from kmetric_ilp.questions.placing import Placement

_RANGE = re.compile(r"(?P<first>[^.].*?)\.\.(?P<last>[^.].*?)(:(?P<step>.+))?")
_MOST_BUDGETS = 10_000
_NAMED_MEMBERS = 12
"""The text names so many members of the worst group."""
_BAR_WIDTH = 20
_WHY_REFUSED = {
    "certificate": "a certificate proves the least weight of a landmark set, and no number of short pairs",
    "attainable": "it already leaves as few pairs short as it can, and counts those that stay so",
    "scheduler": "its search runs on this machine alone",
}
"""Options of `solve` that this command cannot honour."""


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "place sensors within a budget, so that the fewest pairs look alike",
        "karate --budget 3 --draw groups.svg",
        "town.inp --budget 1..30 -k 2 --weights costs.csv --plot gains.svg",
        "town.inp --edge-length length --tolerance 30 --within 300 --budget 5",
        "leaks.csv --format observations --budget 5",
    )
    parser.add_argument(
        "--budget",
        type=_budgets,
        required=True,
        metavar="B",
        help="the most that the landmarks may weigh; or several, as 5,10,30 or 1..30, or with a step as 100..900:50",
    )
    shared_arguments.add_question(parser)
    shared_arguments.add_graph(parser)
    shared_arguments.add_demands(parser, attainable=False)
    shared_arguments.add_require_and_forbid(parser)
    shared_arguments.add_json(parser, "budget")
    shared_arguments.add_time_limit(parser, "each budget", limits.PLACEMENT_SECONDS)
    parser.add_argument("--draw", metavar="FILE", help="draw the last budget's groups to a .svg, .png or .pdf file")
    parser.add_argument("--plot", metavar="FILE", help="plot what each budget buys to a .svg, .png or .pdf file")
    shared_arguments.add_vectors(parser)
    parser.add_argument("--method", help=argparse.SUPPRESS)
    for option in _WHY_REFUSED:
        parser.add_argument(f"--{option}", nargs="?", const="", dest=f"refused_{option}", help=argparse.SUPPRESS)


def _budgets(text: str) -> list[Exact]:
    """Parse numbers and ranges between commas. Return each budget once, in increasing order."""
    budgets: set[Exact] = set()
    try:
        for part in text.split(","):
            span = _RANGE.fullmatch(part.strip())
            if span is None:
                budgets.add(exact(part))
                continue
            first = exact(span["first"])
            last = exact(span["last"])
            step = exact(span["step"] or 1)
            if last < first or step == 0:
                raise InputError(f"{excerpt(part)} must go upwards, in steps above 0")
            count = (last - first) // step + 1
            if len(budgets) + count > _MOST_BUDGETS:
                raise InputError(f"{excerpt(part)} has more than {_MOST_BUDGETS:,} values")
            budgets.update(first + i * step for i in range(count))
    except InputError as error:
        raise argparse.ArgumentTypeError(f"the budget {error}") from None
    return sorted(budgets)


def run(args: Namespace) -> Exit:
    from kmetric.cli.inputs import inputs
    from kmetric_ilp.output.drawing import picture_format, refuse_undrawable
    from kmetric_ilp.output.vectors import vectors_format

    _refuse_options_of_solve(args)
    # A file name with a wrong ending is refused now, and not after a long search.
    for picture in (args.draw, args.plot):
        if picture is not None:
            picture_format(picture)
    if args.vectors is not None:
        vectors_format(args.vectors)

    status = Exit.PROVEN
    writes_files = any(path is not None for path in (args.draw, args.plot, args.vectors))
    for position, given in enumerate(inputs(args, only_one=writes_files)):
        if args.draw is not None:
            refuse_undrawable(given.graph)
        if position > 0 and not args.json:
            print()
        placements = _place_and_print(given, args)
        _write_files(given, placements, args)
        if placements[-1].interrupted:
            return Exit.INTERRUPTED
        if not all(placement.proven for placement in placements):
            status = Exit.UNPROVEN
    return status


def _refuse_options_of_solve(args: Namespace) -> None:
    for option, reason in _WHY_REFUSED.items():
        if getattr(args, f"refused_{option}") is not None:
            raise InputError(f"place takes no --{option}: {reason}")
    if args.method not in (None, "auto", "generic"):
        raise InputError("place has only the method auto: the others look for a whole landmark set")


def _place_and_print(given: Input, args: Namespace) -> list[Placement]:
    """Print each budget's answer as soon as it is known."""
    placements: list[Placement] = []
    is_table = len(args.budget) > 1 and not args.json
    graph_fields = printing.graph_fields(given.graph) if args.json else {}

    def report(placement: Placement) -> None:
        if args.json:
            variant_fields = printing.variant_fields(args.variant, args.max_distance)
            measurement_fields = printing.measurement_fields(args.tolerance, args.within, attainable=False)
            printing.print_json(graph_fields | _json_fields(placement) | variant_fields | measurement_fields)
        elif is_table:
            if not placements:
                printing.print_fields(printing.heading(given.graph, args))
                _print_row("budget", "short pairs", "bound", "fewer", "identified", "worst group", "status", "")
            _print_row(*_cells(placement, placements[-1] if placements else None))
        placements.append(placement)

    # The progress line would be mixed up with the rows of several budgets.
    try:
        with live_progress(wanted=len(args.budget) == 1 and not args.json) as callbacks:
            kmetric.place(
                given.graph,
                args.budget,
                args.k,
                args.model,
                time_limit=args.time_limit,
                progress=callbacks.get("progress"),
                on_placement=report,
                **given.options,
            )
    except Exception as error:
        # When the memory runs out, the error carries the best set that the checker has seen.
        if hasattr(error, "solution"):
            report(error.solution)
            _print_ending(given, placements, args)
        raise
    _print_ending(given, placements, args)
    return placements


def _print_ending(given: Input, placements: list[Placement], args: Namespace) -> None:
    """Print the text that had to wait for the last budget."""
    if args.json:
        return
    if len(args.budget) > 1:
        print("landmarks for each budget:")
        for placement in placements:
            print(f"{approximate(placement.budget):>8}  {join_labels(placement.landmarks) or '(none)'}")
    else:
        printing.print_fields(printing.heading(given.graph, args) | _lines(placements[0], args))


def _json_fields(placement: Placement) -> printing.JsonFields:
    return {
        "k": placement.k,
        "model": placement.model,
        **printing.exact_fields("budget", placement.budget),
        "status": placement.status.value,
        "landmarks": [str(label) for label in placement.landmarks],
        "size": None if placement.weight is None else len(placement.landmarks),
        **printing.exact_fields("weight", placement.weight),
        "short_count": placement.short_count,
        "lower_bound": placement.lower_bound,
        "identified": placement.identified,
        "target_count": placement.target_count,
        "largest_group": placement.largest_group,
        "groups": placement.groups,
        "seconds": round(placement.seconds, 4),
    }


def _target_nouns(args: Namespace) -> str:
    if args.format == "observations":
        return "rows"
    if args.targets:
        return "targets"
    return {"edge": "edges", "mixed": "vertices and edges"}.get(args.variant, "vertices")


def _lines(placement: Placement, args: Namespace) -> printing.Lines:
    nouns = _target_nouns(args)
    lines = {"budget": printing.weight_text(placement.budget)}
    if placement.weight is None:
        reason = "the required vertices alone weigh more than the budget"
        return lines | {"status": "infeasible (proven)", "reason": reason}
    if placement.proven:
        lines["status"] = "optimal (proven)"
    else:
        lines["status"] = f"feasible (not proven: {'interrupted' if placement.interrupted else 'out of time'})"
    lines["weight"] = printing.weight_text(placement.weight)
    lines["size"] = str(len(placement.landmarks))
    lines["landmarks"] = join_labels(placement.landmarks) or "(none)"
    lines["short pairs"] = str(placement.short_count)
    if not placement.proven:
        lines["lower bound"] = str(placement.lower_bound)
    times = "" if placement.k == 1 else f" by {placement.k} landmarks"
    others = "their neighbours" if placement.variant == "local" else "all others"
    if args.within is not None:
        others += f" further off than {printable(args.within)}"
    lines["identified"] = f"{placement.identified} of {placement.target_count} {nouns} are told from {others}{times}"
    if placement.groups:
        worst = placement.groups[0]
        look_alike = placement.k == 1 and placement.variant not in ("local", "strong")
        is_transitive = not exact(args.tolerance or 0) and args.within is None
        relation = "look alike" if look_alike and is_transitive else "are joined by short pairs"
        lines["worst group"] = f"{len(worst)} {nouns} {relation}: {printing.some_targets(worst, _NAMED_MEMBERS)}"
    lines["time"] = f"{placement.seconds:.2f} s"
    return lines


def _cells(placement: Placement, previous: Placement | None) -> list[object]:
    """Return a row of the table. It ends in a bar that shows the share of the targets that are identified."""
    budget = approximate(placement.budget)
    if placement.short_count is None or placement.identified is None:
        return [budget, "-", "-", "-", "-", "-", placement.status, ""]
    fewer = "-" if previous is None or previous.short_count is None else previous.short_count - placement.short_count
    bar = "#" * int(Fraction(_BAR_WIDTH * placement.identified, max(1, placement.target_count)))
    identified = f"{placement.identified}/{placement.target_count}"
    counts = [placement.short_count, placement.lower_bound, fewer, identified, placement.largest_group]
    return [budget, *counts, placement.status, bar]


def _print_row(*cells: object) -> None:
    print("{!s:>8}  {!s:>11}  {!s:>8}  {!s:>8}  {!s:>11}  {!s:>11}  {!s:10}  {}".format(*cells).rstrip(), flush=True)


def _write_files(given: Input, placements: list[Placement], args: Namespace) -> None:
    last = placements[-1]
    if args.plot is not None:
        kmetric.plot_placements(placements, args.plot)
    if last.weight is None:
        return
    if args.draw is not None:
        title = f"budget {approximate(last.budget)}: {last.identified} of {last.target_count} identified; {last.status}"
        kmetric.draw(given.graph, last.landmarks, args.draw, title, groups=last.groups)
    if args.vectors is not None:
        kmetric.write_vectors(given.graph, last.landmarks, args.vectors, **given.measure)
