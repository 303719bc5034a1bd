"""`kmetric locate`: find the sources that fit the readings of some landmarks."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING, Any

import kmetric
from kmetric.cli import printing, shared_arguments
from kmetric.cli.exit_status import Exit
from kmetric_ilp.io.spelling import join_labels
from kmetric_ilp.problem.rationals import approximate, spell
from kmetric_ilp.runtime.memory import without_collection

if TYPE_CHECKING:
    from kmetric_ilp.questions.locating import Location, SourceFit

_FITS_SHOWN = 10
_NEAREST_SHOWN = 5
_WRONG_SHOWN = 8


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "find the source that fits the sensors' readings",
        "cycle:9 --landmarks 1,2,3 --readings '3,?,1'",
        "town.inp --edge-length length --tolerance 5 --readings arrivals.csv --unknown-start --errors 1",
        "town.inp --edge-length length --tolerance 5 --readings metres.csv --along-edges",
    )
    parser.add_argument(
        "--landmarks", action="append", default=[], metavar="A,B,C", help="the sensors, or a file of their names"
    )
    parser.add_argument(
        "--readings",
        required=True,
        metavar="3,?,5",
        help="one for each landmark, with ? for none and inf for out of reach; or a file of them. "
        "A file with a landmark and its reading on each line needs no --landmarks",
    )
    parser.add_argument(
        "--errors",
        type=shared_arguments.count_from_zero,
        default=0,
        metavar="E",
        help="how many readings may be wrong (default: 0)",
    )
    parser.add_argument(
        "--unknown-start", action="store_true", help="readings are arrival times: distances plus an unknown constant"
    )
    parser.add_argument(
        "--along-edges", action="store_true", help="the source may be any point of an edge, as a leak in mid-pipe is"
    )
    shared_arguments.add_graph(parser, for_readings=True)
    shared_arguments.add_json(parser, "graph")


def run(args: Namespace) -> Exit:
    # Nearly all that is made here is the graph, which stays in use. The collector would walk it again and again.
    with without_collection():
        return _locate_and_print(args)


def _locate_and_print(args: Namespace) -> Exit:
    from kmetric.cli.inputs import inputs
    from kmetric.cli.sensor_readings import landmarks_and_readings

    (given,) = inputs(args, only_one=True)
    landmarks, readings = landmarks_and_readings(args, given.graph)
    location = kmetric.locate(
        given.graph, landmarks, readings, args.errors, args.unknown_start, along_edges=args.along_edges, **given.measure
    )
    if args.json:
        fields = {
            "landmarks": landmarks,
            "readings_used": location.readings_used,
            "errors": args.errors,
            "candidates": location.candidates,
            "fits": list(map(_fit_fields, location.fits)),
            "nearest": list(map(_fit_fields, location.nearest)),
        }
        printing.print_json(printing.graph_fields(given.graph) | fields)
    else:
        printing.print_fields(printing.heading(given.graph, args) | _lines(location, len(landmarks), args))
        for fit in location.fits[:_FITS_SHOWN] or location.nearest[:_NEAREST_SHOWN]:
            print(f"  {printing.target_text(fit.target)}: {_fit_text(fit)}")
    return Exit.PROVEN if location.candidates else Exit.REJECTED


def _fit_fields(fit: SourceFit) -> printing.JsonFields:
    fields = {
        "target": fit.target,
        "wrong": fit.wrong,
        **printing.exact_fields("deviation", fit.deviation),
        **printing.exact_fields("start", fit.start),
    }
    if fit.interval is not None:
        fields["interval"] = list(map(approximate, fit.interval))
        fields["interval_exact"] = list(map(spell, fit.interval))
        fields |= printing.exact_fields("position", fit.position)
    return fields


def _lines(location: Location, landmark_count: int, args: Namespace) -> printing.Lines:
    readings = f"{location.readings_used} from {printing.counted(landmark_count, 'landmark', 'landmarks')}"
    if args.errors > 0:
        readings += f"; up to {args.errors} may be wrong"
    if args.unknown_start:
        readings += "; unknown start"
    count = len(location.candidates)
    if count == 0:
        return {"readings": readings, "verdict": "nothing fits; the nearest are"}
    places = max(count, len(location.fits))
    verdict = "located" if places == 1 else f"{places} {'stretches' if args.along_edges else 'sources'} fit"
    if places > _FITS_SHOWN:
        verdict += f"; the best {_FITS_SHOWN} are"
    return {"readings": readings, "candidates": printing.some_targets(location.candidates, count), "verdict": verdict}


def _fit_text(fit: SourceFit) -> str:
    parts = ["explains every reading"]
    if fit.wrong:
        more = f" and {len(fit.wrong) - _WRONG_SHOWN} more" if len(fit.wrong) > _WRONG_SHOWN else ""
        count = printing.counted(len(fit.wrong), "reading is", "readings are")
        parts = [f"{count} wrong (at {join_labels(fit.wrong[:_WRONG_SHOWN])}{more})"]
    if fit.deviation:
        parts.append(f"off by {approximate(fit.deviation)} in all")
    if fit.start is not None:
        parts.append(f"start {approximate(fit.start)}")
    return "; ".join([*_where_on_the_edge(fit), *parts])


def _where_on_the_edge(fit: SourceFit) -> list[str]:
    if fit.interval is None or fit.position is None or not isinstance(fit.target, tuple):
        return []
    low, high = fit.interval
    origin = join_labels(fit.target[:1])
    if low == high:
        return [f"at {approximate(low)} from {origin}"]
    return [f"{approximate(low)} to {approximate(high)} from {origin}, best at {approximate(fit.position)}"]
