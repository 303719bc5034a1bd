"""kmetric solve"""

from argparse import Namespace

from kmetric_ilp.cli import Exit, output
from kmetric_ilp.cli.inputs import inputs
from kmetric_ilp.cli.live import live_progress
from kmetric_ilp.drawing import draw, picture_format
from kmetric_ilp.solver import solve


def run(args: Namespace) -> Exit:
    if args.draw is not None:
        picture_format(args.draw)
    status = Exit.PROVEN
    for i, (G, options) in enumerate(inputs(args, only_one=args.draw is not None)):
        with live_progress() as progress:
            solution = solve(
                G,
                args.k,
                args.model,
                method=args.method,
                time_limit=args.time_limit,
                progress=progress,
                **options,
            )
        if args.json:
            output.print_json(output.counts(G), output.record(solution))
        else:
            print(end="\n" * bool(i))
            lines = output.heading(G, args.k, args.model) | output.described(solution, bool(args.forbid))
            output.print_fields(lines)
        if args.draw is not None:
            weight = "" if solution.weight is None else f", weight {output.number(solution.weight)[:40]}"
            draw(G, solution.landmarks, args.draw, f"{solution.model}, k = {args.k}: {solution.status}{weight}")
        status = max(status, output.exit_status(solution))
        if solution.interrupted:
            break
    return status
