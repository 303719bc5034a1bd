"""`kmetric sweep`: solve many graphs, each for several values of k and for one model or both, or test a statement."""

import json
from argparse import Namespace
from typing import Any

from kmetric.cli import complain, experiment_arguments, shared_arguments
from kmetric.cli.exit_status import Exit


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "solve many graphs over ranges of k and both models, or test a statement on them",
        "cycle:5..40 grid:2..8,2..8 -k 1..3 --model ap,nl --out runs/families",
        "gnp:20,0.3,1..100 -k 2 --weights random --time-limit 10 --out runs/random",
        "graphs:2..7 --test 'dim <= vertices - diameter'",
        "trees:3..12 --test 'dim(k=2) <= leaves' --where 'max_degree > 2'",
        "- --out runs/census < graphs.g6",
    )
    parser.add_argument(
        "graphs",
        nargs="+",
        metavar="GRAPH",
        help="files, - for standard input, the classes graphs:N, trees:N and unicyclic:N, or names; "
        "any number may be a range, and a random family's last number is its seed",
    )
    parser.add_argument("-k", default="1", metavar="RANGE", help="values of k, such as 1..3 (default: 1)")
    parser.add_argument("--model", default="ap", metavar="LIST", help="ap, nl or ap,nl (default: ap)")
    parser.add_argument(
        "--weights",
        choices=("unit", "random"),
        default="unit",
        help="all 1, or random integers from 1 to 100 (default: unit)",
    )
    experiment_arguments.add_statement(parser, "'dim <= vertices - diameter'")
    parser.add_argument("--json", action="store_true", help="write a JSON object for each row, and then the verdict")
    experiment_arguments.add_solving(parser)
    shared_arguments.add_time_limit(parser, "each instance")
    experiment_arguments.add_seed(parser, "the weights")
    experiment_arguments.add_placement(parser)
    experiment_arguments.add_out(parser)
    shared_arguments.add_reading(parser)


def run(args: Namespace) -> Exit:
    from experiments.running_experiments import folder_for
    from experiments.sweeps.sweep_json import rows_as_json
    from experiments.sweeps.sweep_plan import plan_sweep
    from experiments.sweeps.sweep_settings import parse_sweep_settings
    from experiments.sweeps.swept_graphs import GraphRead
    from kmetric.cli.experiment_summary import EXIT_BY_STATUS, run_and_print, run_with_progress
    from kmetric.cli.inputs import notice, reading_options

    announced_files = set()

    def announce(news: GraphRead) -> None:
        """Say once how each file was read, and for each graph what was set aside."""
        if news.path not in announced_files:
            announced_files.add(news.path)
            name = "standard input" if news.path == "-" else news.path
            complain(f"kmetric: {name}: read as: {news.read_as}")
        if news.graph is not None:
            notice(news.path, news.graph)

    settings = parse_sweep_settings(
        weights=args.weights,
        seed=args.seed,
        method=args.method,
        time_limit=args.time_limit,
        variant=args.variant,
        max_distance=args.max_distance,
        certificates=args.certificates,
    )
    reading = reading_options(args)
    experiment = plan_sweep(args.graphs, args.k, args.model, settings, reading, announce, args.test, args.where)
    if not args.json:
        return run_and_print(experiment, args.out, args.jobs, args.scheduler)
    with folder_for(args.out) as folder:
        found = run_with_progress(experiment, folder, args.jobs, args.scheduler)
        for fields in rows_as_json(folder):
            print(json.dumps(fields))
    if found.result is not None:
        print(json.dumps(found.result.as_json()))
    return EXIT_BY_STATUS[found.status]
