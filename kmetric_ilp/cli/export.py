"""kmetric export"""

from argparse import Namespace

from kmetric_ilp.cli import Exit, output
from kmetric_ilp.cli.inputs import inputs
from kmetric_ilp.output.export import export_model
from kmetric_ilp.problem.rationals import spell


def run(args: Namespace) -> Exit:
    for G, options in inputs(args, only_one=True):
        _, factor = export_model(G, args.out, args.k, args.model, **options)
        weight = "the objective" + ("" if factor == 1 else f" times {spell(factor)}")
        lines = {"model": args.out, "labels": f"{args.out}.json", "weight": weight}
        output.print_fields(output.heading(G, args) | lines)
    return Exit.PROVEN
