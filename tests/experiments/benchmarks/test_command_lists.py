"""A list of commands is timed against its targets, and `place` against the greedy algorithm with swaps."""

from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

from experiments import load_run
from experiments.benchmarks.command_lists import plan_commands
from experiments.benchmarks.greedy_swaps import greedy_with_swaps

pytestmark = pytest.mark.usefixtures("inline_workers")


def test_each_command_is_held_against_its_target(kmetric):
    Path("lists").mkdir()
    Path("lists/roads.csv").write_text("from,to\na,b\nb,c\n")
    rows = [
        "locate roads.csv --landmarks a --readings 1,600,,",
        "place petersen --budget 2 --time-limit 0,600,answer,greedy-swaps",
        "solve nonesuch.csv,600,,",
    ]
    Path("lists/list.csv").write_text("\n".join(["command,seconds,expect,baseline", *rows]))
    status, out, _ = kmetric("benchmark lists/list.csv --out run")
    assert status == 3 and "1 of 3 goals met" in out
    results = load_run("run").results
    assert list(results.outcome) == ["proven", "unproven", "error"] and list(results.met) == ["yes", "no", "no"]
    assert (int(results.result[1]), int(results.baseline[1])) == (45, 5)


def test_a_wrong_result_misses_the_goal(kmetric):
    Path("list.csv").write_text("command,seconds,result\nsolve cycle:5,600,3\nsolve cycle:5 -k 5,600,infeasible\n")
    kmetric("benchmark list.csv --out run")
    assert list(load_run("run").results.met) == ["no", "yes"]


def test_the_baseline_finds_the_best_single_sensor_under_a_tolerance():
    G = nx.Graph([(0, 1, {"m": "1.5"}), (1, 2, {"m": "0.25"}), (1, 3, {"m": 2}), (3, 4, {"m": 1}), (5, 6, {"m": 3})])
    seen = dict(nx.all_pairs_dijkstra_path_length(G, weight=lambda u, v, edge: float(edge["m"])))
    pairs = [(u, v) for u, v in combinations(G, 2) if seen[u].get(v, 99) > 1]
    fewest = min(sum(abs(seen[t].get(u, 99) - seen[t].get(v, 99)) <= 0.5 for u, v in pairs) for t in G)
    assert greedy_with_swaps(G, 1, "m", "0.5", "1") == fewest > 0


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("solve path:3,soon,,", "seconds"),
        ("solve path:3,1,luck,", "expect must be"),
        ("place path:3 --budget 1 -k 2,1,,greedy-swaps", "baseline only for"),
        ("benchmark list.csv,1,,", "no benchmark"),
    ],
)
def test_a_bad_row_is_refused(row, message, kmetric):
    Path("list.csv").write_text(f"command,seconds,expect,baseline\n{row}")
    status, _, error = kmetric("benchmark list.csv")
    assert status == 2 and "line 2" in error and message in error


def test_the_list_of_the_sensors_targets_is_valid():
    listing = Path(__file__).parents[3] / "examples" / "benchmarks" / "sensors.csv"
    assert plan_commands(listing, "locate").total == 2


def test_an_experiment_is_timed_beside_another_checkout(kmetric, saved):
    Path("other/kmetric").mkdir(parents=True)
    Path("other/kmetric/__init__.py").touch()
    Path("other/kmetric/__main__.py").write_text("import sys; assert sys.argv[1] == 'sweep' and '--out' in sys.argv")
    listing = saved("command,seconds\nsweep petersen --jobs 1,600", "commands.csv")
    status, out, _ = kmetric(f"benchmark {listing} --against other --out run")
    assert status == 0 and "over the other" in out
    assert load_run("run").results.over_other[0] < 1
