"""`kmetric benchmark`: time the generic solver on a list of instances, beside the textbook model."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from kmetric.cli import experiment_arguments, shared_arguments
from kmetric.cli.exit_status import Exit


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "time the generic solver beside the textbook model on CP-SAT and on HiGHS",
        "--seed 3",
        "instances.csv --group sparse,dense --out runs/speed",
    )
    parser.add_argument(
        "instances",
        nargs="?",
        metavar="LIST",
        help="a CSV with the columns graph, k and model, and any of group, weights, variant, optimum, set, bound "
        "and shuffle; or one with the columns command and seconds (default: generated instances)",
    )
    parser.add_argument("--group", metavar="LIST", help="only these groups")
    experiment_arguments.add_seed(parser, "generated instances, random weights and shuffles")
    shared_arguments.add_time_limit(parser, "the generic solver", 30.0)
    parser.add_argument(
        "--baseline-limit",
        type=shared_arguments.seconds,
        default=20.0,
        metavar="SECONDS",
        help="the time for the textbook model on each solver; 0 skips them (default: 20)",
    )
    parser.add_argument(
        "--measure",
        choices=("process", "certificate"),
        help="time whole processes with their memory, or the making and checking of certificates, instead of calls",
    )
    parser.add_argument(
        "--labellings",
        type=shared_arguments.count,
        metavar="N",
        help="solve each instance as it is listed, and with its vertices shuffled N - 1 times; report the median time "
        "and the worst (default: 3 for the generated instances, and 1 for a list)",
    )
    parser.add_argument(
        "--against",
        type=Path,
        metavar="DIR",
        help="time another checkout of kmetric too, as whole processes, and report how many times as fast this one is",
    )
    experiment_arguments.add_out(parser)


def run(args: Namespace) -> Exit:
    from experiments.benchmarks.benchmark_plan import plan_benchmark
    from kmetric.cli.experiment_summary import run_and_print

    listing = None if args.instances is None else Path(args.instances)
    experiment = plan_benchmark(
        listing,
        args.group,
        args.seed,
        args.time_limit,
        args.baseline_limit,
        args.measure,
        args.labellings,
        args.against,
    )
    # With one worker, each timed solve has all cores to itself.
    return run_and_print(experiment, args.out, jobs=1)
