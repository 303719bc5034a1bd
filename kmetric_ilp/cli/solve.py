"""kmetric solve"""

from argparse import Namespace
from contextlib import nullcontext

from kmetric_ilp.cli import Exit, output
from kmetric_ilp.cli.inputs import inputs
from kmetric_ilp.cli.live import live_progress
from kmetric_ilp.output.drawing import draw, picture_format
from kmetric_ilp.questions.solver import solve
from kmetric_ilp.runtime.cluster import connect


def run(args: Namespace) -> Exit:
    if args.draw is not None:
        picture_format(args.draw)
    with nullcontext() if args.scheduler is None else connect(args.scheduler) as client:
        return _solve_each(args, client)


def _solve_each(args: Namespace, client: object) -> Exit:
    status = Exit.PROVEN
    for i, (G, options) in enumerate(inputs(args, only_one=args.draw is not None)):
        with live_progress() as reporting:
            solution = solve(
                G,
                args.k,
                args.model,
                method=args.method,
                time_limit=args.time_limit,
                executor=client,
                **reporting,
                **options,
            )
        if args.json:
            output.print_json(output.counts(G), output.record(solution))
        else:
            print(end="\n" * bool(i))
            lines = output.heading(G, args) | output.described(solution, bool(args.forbid))
            output.print_fields(lines)
        if args.draw is not None:
            weight = "" if solution.weight is None else f", weight {output.number(solution.weight)[:40]}"
            draw(G, solution.landmarks, args.draw, f"{solution.model}, k = {args.k}: {solution.status}{weight}")
        status = max(status, output.exit_status(solution))
        if solution.interrupted:
            break
    return status
