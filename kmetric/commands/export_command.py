"""`kmetric export`: write the integer program, with a row for every pair, to a file that other solvers read."""

from argparse import Namespace
from typing import Any

import kmetric
from kmetric.cli import printing, shared_arguments
from kmetric.cli.exit_status import Exit
from kmetric_ilp.problem.rationals import spell


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "write the complete integer program for another solver",
        "petersen -k 2 --model nl --out model.lp",
    )
    parser.add_argument("--out", required=True, metavar="FILE", help="a .lp or free .mps file; labels go to FILE.json")
    shared_arguments.add_question(parser)
    shared_arguments.add_graph(parser)
    shared_arguments.add_demands(parser)
    shared_arguments.add_require_and_forbid(parser)


def run(args: Namespace) -> Exit:
    from kmetric.cli.inputs import inputs

    for given in inputs(args, only_one=True):
        _, factor = kmetric.export_model(given.graph, args.out, args.k, args.model, **given.options)
        lines = {
            **printing.heading(given.graph, args),
            "model": args.out,
            "labels": f"{args.out}.json",
            "weight": "the objective" if factor == 1 else f"the objective times {spell(factor)}",
        }
        printing.print_fields(lines)
    return Exit.PROVEN
