"""kmetric formula"""

import json
from argparse import Namespace

from experiments.cli.running import run_and_tell
from experiments.formulas.plan import plan
from experiments.formulas.running import conclude
from experiments.reports.formula import EXITS
from experiments.runs.driver import Placement
from experiments.sweeps.plan import Settings
from kmetric_ilp.cli import Exit


def run(args: Namespace) -> Exit:
    settings = Settings("unit", 0, args.method, args.time_limit, args.variant, args.max_distance, args.certificates)
    experiment = plan(args.family, args.n, args.k, args.model, settings, args.test)
    if not args.json:
        return run_and_tell(experiment, args.out, args.jobs, args.scheduler)
    found = conclude(experiment, args.out, Placement(args.jobs, args.scheduler, progress=True))
    print(json.dumps(found.as_json()))
    return EXITS.get(found.verdict, Exit.PROVEN)
