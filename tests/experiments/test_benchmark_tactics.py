"""The generated benchmark guards every tactic, some of them by rows that ask for no proof."""

import csv

from experiments.benchmarks import benchmark_lists
from kmetric_ilp.tactics.portfolio import TACTICS


def test_every_tactic_has_a_row():
    rows = csv.DictReader(benchmark_lists._GENERATED_LIST.splitlines())
    assert {row["note"] for row in rows if row["group"] == "tactics"} == set(TACTICS)


def test_a_row_can_end_at_its_targets(kmetric, saved, inline_workers):
    met = saved("graph,k,model,bound,until\nprojective:7,1,AP,20,targets\n", "met.csv")
    status, out, _ = kmetric(f"benchmark {met}")
    assert status == 0 and "0 of 1 instances proven. 1 of 1 goals met." in out
    missed = saved("graph,k,model,set,until\nprojective:7,1,AP,5,targets\n", "missed.csv")
    assert kmetric(f"benchmark {missed} --time-limit 0")[0] == 3
    assert kmetric(f"benchmark {saved('graph,k,model,until' + chr(10) + 'petersen,1,AP,targets', 'bad.csv')}")[0] == 2
