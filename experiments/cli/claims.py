"""kmetric claims"""

from argparse import Namespace

from experiments.claims.audit import plan
from experiments.cli.running import run_and_tell
from kmetric_ilp.cli import Exit


def run(args: Namespace) -> Exit:
    return run_and_tell(plan(None, args.only, args.max_n, args.time_limit), args.out, args.jobs)
