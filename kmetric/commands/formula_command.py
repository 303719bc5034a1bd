"""`kmetric formula`: guess a formula for a family's dimension, or test a statement, or prove it for every n."""

import json
from argparse import Namespace
from typing import Any

from kmetric.cli import experiment_arguments, shared_arguments
from kmetric.cli.exit_status import Exit


def declare(commands: Any) -> None:
    parser = shared_arguments.command(
        commands,
        __name__,
        "guess a family's formula, or test a statement over a range of n, or prove it for every n",
        "fan:n --n 4..40 -k 3 --model nl",
        "wheel:n --n 8..40 --test 'ceil(2*n/5)'",
        "petersen:n,3 --prove",
        "prism:n --prove --test 'dim(k=2) <= 2*dim' --where 'n > 3'",
        "grid:m,n --m 2..4 --n 2..12 -k 2",
        "'corona(cycle:n,path:2)' --n 3..30 -k 2 --out runs/corona",
    )
    parser.add_argument("family", metavar="FAMILY", help="a name with n in it: petersen:n,3 or circulant:2*n,1,n")
    parser.add_argument(
        "--n", metavar="RANGE", help="values of n, such as 7..60; --prove needs none, and starts at the least"
    )
    parser.add_argument("--m", metavar="RANGE", help="values of a second parameter, as in grid:m,n; each is one family")
    shared_arguments.add_question(parser)
    experiment_arguments.add_statement(parser, "'dim <= n - 2', or a formula for dim: '5 if n %% 6 == 1 else 4'")
    parser.add_argument(
        "--prove", action="store_true", help="prove it for every n; for families such as prisms, circulants and wheels"
    )
    parser.add_argument("--json", action="store_true", help="write one JSON object")
    experiment_arguments.add_solving(parser)
    shared_arguments.add_time_limit(parser, "each graph", 60.0)
    experiment_arguments.add_placement(parser)
    experiment_arguments.add_out(parser)


def run(args: Namespace) -> Exit:
    from experiments.formulas.formula_run import conclusion_of, plan_formula
    from experiments.running_experiments import folder_for
    from experiments.sweeps.sweep_settings import parse_sweep_settings
    from kmetric.cli.experiment_summary import EXIT_BY_STATUS, print_findings, watched_setup

    settings = parse_sweep_settings(
        method=args.method,
        time_limit=args.time_limit,
        variant=args.variant,
        max_distance=args.max_distance,
        certificates=args.certificates,
    )
    plan = plan_formula(
        args.family, args.n, args.k, args.model, settings, m=args.m, test=args.test, where=args.where, prove=args.prove
    )
    with folder_for(args.out) as folder:
        with watched_setup(plan.experiment, args.jobs, args.scheduler) as setup:
            found = plan.run(folder, setup)
        if not args.json:
            return print_findings(found, None if args.out is None else folder)
    print(json.dumps(conclusion_of(found).as_json()))
    return EXIT_BY_STATUS[found.status]
