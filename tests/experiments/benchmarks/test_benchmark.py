"""The benchmark times the question that its list asks, and checks the answer against the list and the baselines."""

import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from experiments import load_run
from experiments.benchmarks import measurements
from experiments.benchmarks.baselines import on_cpsat, on_highs
from experiments.benchmarks.benchmark_lists import load_instances
from experiments.benchmarks.measurements import Improvement, Measurement
from experiments.benchmarks.processes import time_command
from experiments.benchmarks.target_times import target_fields
from experiments.row_status import RowStatus
from kmetric_ilp import InputError
from tests.oracle import optimum

pytestmark = pytest.mark.usefixtures("inline_workers")


@pytest.fixture
def benchmark(kmetric):
    """Run a list, given as its lines, without the baselines unless the options ask for them."""

    def run(*lines, options="--baseline-limit 0"):
        Path("list.csv").write_text("\n".join(lines))
        return kmetric(f"benchmark list.csv {options} --out run")

    return run


def test_an_instance_is_timed_beside_both_baselines(benchmark):
    status, out, _ = benchmark("group,graph,weights,k,model,optimum,source", "a,petersen,,1,ap,3,a book", options="")
    assert status == 0 and "1 of 1 instances proven. On 1, generic is" in out
    row = load_run("run").results.iloc[0]
    assert (row.model, row.weight, row.baseline_status, row.highs_status) == ("AP", 3, "optimal", "optimal")


@pytest.mark.parametrize("row", ["petersen,1,AP,4", "petersen,1,AP,2", "complete:3,3,AP,3"])
def test_a_listed_optimum_is_checked(row, benchmark):
    status, out, _ = benchmark("graph,k,model,optimum", row)
    assert status == 1 and "contradicts the listed optimum" in out


def test_a_time_out_contradicts_nothing(benchmark):
    assert benchmark("graph,k,model,optimum", "hypercube:7,1,AP,6", options="--baseline-limit 0 --time-limit 0")[0] == 3


def test_the_baselines_equal_brute_force(saved):
    rows = [f'"gnp:8,0.4,{k}",random,{k},{model}' for k in (1, 2, 4) for model in ("AP", "NL")]
    for instance in load_instances(saved("\n".join(["graph,weights,k,model", *rows])), seed=0):
        G = nx.convert_node_labels_to_integers(instance.graph)
        truth = optimum(G, instance.k, instance.model, dict(enumerate(instance.weights.values())))
        for baseline in (on_cpsat, on_highs):
            found = baseline(instance, 60)
            assert found.status.proven and found.weight == truth


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["graph;k;model", "petersen;1;AP"], "line 1: expected a header with commas"),
        (["graph,k,model,max_distance", "petersen,1,AP,2"], "line 1: unknown column 'max_distance'"),
        (["graph,k,model,k", "petersen,1,AP,2"], "the column k comes twice"),
        (["k,model,graph", "1,AP,circulant:9,1,2"], "line 2: '1' is in no column"),
        (["graph,k,model", "petersen,1,all"], "line 2: the model must be"),
        (["graph,k,model", "petersen,,AP"], "line 2: k must be"),
        (["graph,k,model,optimum", "petersen,1,AP,few"], "line 2: the optimum"),
        (["graph,k,model,variant", "petersen,1,AP,edges"], "line 2: the variant must be"),
        (["graph,k,model,variant", "petersen,1,NL,edge"], "line 2: NL exempts"),
        (["graph,k,model,shuffle", "petersen,1,AP,maybe"], "line 2: shuffle must be"),
        (["graph,k,model"], "lists no instance"),
    ],
)
def test_a_bad_list_is_refused(lines, message, benchmark):
    status, _, errors = benchmark(*lines)
    assert status == 2 and message in errors and not Path("run").exists()


def test_a_certificate_is_made_and_checked_by_whole_processes(benchmark):
    options = "--baseline-limit 0 --measure certificate"
    assert benchmark("graph,weights,k,model", "petersen,random,2,NL", options=options)[0] == 0
    row = load_run("run").results.iloc[0]
    assert row.certified == row.weight > 4 and row.megabytes > 0 and row.certificate_bytes > 0


def test_a_command_that_fails_gives_its_message():
    with pytest.raises(InputError, match="nonsense"):
        time_command(["nonsense"], accepted_statuses=[0])


def test_a_row_is_solved_in_its_variant(benchmark):
    status, out, _ = benchmark("graph,k,model,variant", "petersen,1,AP,Mixed", "cycle:5,1,AP,", options="")
    results = load_run("run").results
    assert status == 0 and "the baselines model only the metric dimension" in out
    assert list(results.variant) == ["mixed", "metric"]
    assert list(results.weight) == [optimum(nx.petersen_graph(), 1, "AP", variant="mixed"), 2]


def test_an_edited_list_does_not_get_its_old_rows(benchmark):
    assert benchmark("graph,k,model", "petersen,1,AP")[0] == 0
    assert benchmark("graph,k,model,note", "petersen,1,AP,the same question")[0] == 0
    assert "another run" in benchmark("graph,k,model", "petersen,2,AP")[2]


def test_a_folder_of_format_2_opens_and_resumes(benchmark, kmetric):
    Path("run").mkdir()
    arguments = {
        "list": "list.csv",
        "group": ["all"],
        "seed": 0,
        "measure": None,
        "time_limit": 30,
        "baseline_limit": 0,
    }
    manifest = {"format_version": 2, "command": "benchmark", "arguments": arguments, "complete": False}
    Path("run/run.json").write_text(json.dumps(manifest))
    Path("run/results.csv").write_text(
        "row,group,graph,vertices,k,model,status,weight,lower_bound,listed,seconds,baseline_status,baseline_seconds,"
        "speedup,conflict,note,highs_status,highs_seconds,speedup_over_best,megabytes,certified,certificate_bytes,"
        "checking_seconds\n0,all,petersen,10,1,AP,optimal,3,3,,7.5,skipped,,,,no baseline was asked for,,,,,,,\n"
    )
    assert "So far, 1 of 1 instances proven." in kmetric("report run")[1]
    assert benchmark("graph,k,model", "petersen,1,AP", "cycle:5,1,AP")[0] == 0
    results = pd.read_csv("run/results.csv")
    assert list(results.weight) == [3, 2] and list(results.variant) == ["metric"] * 2 and results.seconds[0] == 7.5


def test_targets_are_met_or_missed(benchmark):
    status, out, _ = benchmark("graph,k,model,set,bound", "paley:29,1,AP,7,3", "petersen,1,AP,3,", "cycle:5,1,AP,,")
    results = pd.read_csv("run/results.csv").fillna({"set_met": "", "bound_met": ""})
    assert status == 0 and "3 of 3 goals met." in out
    assert list(results.set_met) == ["yes", "yes", ""] and list(results.bound_met) == ["yes", "", ""]
    assert 0 < results.set_seconds[0] <= results.seconds[0]


def test_a_target_is_missed_when_time_runs_out(benchmark):
    status, out, _ = benchmark(
        "graph,k,model,set,bound", "hypercube:7,1,AP,6,6", options="--baseline-limit 0 --time-limit 0"
    )
    assert status == 3 and "0 of 2 goals met." in out and out.count("missed") == 2


@pytest.mark.parametrize(("targets", "message"), [("2,", "listed set 2"), (",4", "listed bound 4")])
def test_a_target_that_cannot_be_true_is_a_conflict(targets, message, benchmark):
    status, out, _ = benchmark("graph,k,model,set,bound", f"petersen,1,AP,{targets}")
    assert status == 1 and f"contradicts the {message}" in out


def test_a_target_has_the_time_of_the_first_report_that_the_final_answer_bears_out(saved):
    (instance,) = load_instances(saved("graph,k,model,set,bound\npetersen,1,AP,7/2,3"), seed=0)
    reports = [Improvement(1, 5, 2), Improvement(2, Fraction(7, 2), 2), Improvement(3, 3, 2)]

    def times(weight, lower_bound):
        fields = target_fields(
            instance, [Measurement(RowStatus.FEASIBLE, 9, weight, lower_bound, improvements=reports)]
        )
        return fields["set_seconds"], fields["bound_seconds"]

    assert times(3, 3) == (2, 9)
    assert times(4, 2) == times(None, 0) == (None, None)


def test_a_shuffled_row_is_the_same_question_in_another_order(saved):
    listing = saved("graph,k,model,weights,shuffle\ntree:30,1,AP,random,no\ntree:30,1,AP,random,yes")
    plain, shuffled = load_instances(listing, seed=0)
    for instance in (plain, shuffled):
        nx.set_node_attributes(instance.graph, instance.weights, "weight")
    assert nx.is_isomorphic(plain.graph, shuffled.graph, node_match=lambda a, b: a["weight"] == b["weight"])
    assert [degree for _, degree in plain.graph.degree] != [degree for _, degree in shuffled.graph.degree]
    assert list(load_instances(listing, seed=0)[1].graph.edges) == list(shuffled.graph.edges)
    assert list(load_instances(listing, seed=1)[1].graph.edges) != list(shuffled.graph.edges)


def test_a_process_reads_the_shuffled_file_with_its_weights_and_variant(benchmark):
    lines = "graph,k,model,weights,variant,shuffle,set", '"gnp:9,0.2,1",1,AP,random,local,yes,900'
    assert benchmark(*lines, options="--baseline-limit 0 --measure process")[0] == 0
    (instance,) = load_instances(Path("list.csv"), seed=0)
    row = load_run("run").results.iloc[0]
    assert row.weight == optimum(instance.graph, 1, "AP", instance.weights, variant="local")
    assert (row.shuffled, row.set_met, row.set_seconds) == ("yes", "yes", row.seconds)


@pytest.fixture
def answers(monkeypatch):
    """Make the solves give these (seconds, weight, bound) in turn. Return the list that gets their edges."""

    def give(*scripted):
        edges = []

        def measure(instance, time_limit):
            seconds, weight, bound = scripted[len(edges)]
            edges.append(tuple(instance.graph.edges))
            return Measurement(RowStatus.OPTIMAL if weight == bound else RowStatus.FEASIBLE, seconds, weight, bound)

        monkeypatch.setitem(measurements.MEASURES, None, measure)
        return edges

    return give


def test_labellings_give_the_median_the_worst_and_the_weakest_answer(benchmark, answers):
    edges = answers((9, 3, 3), (1, 4, 3), (2, 3, 3))
    status, out, _ = benchmark(
        "graph,k,model,set,bound", "petersen,1,AP,3,3", options="--baseline-limit 0 --labellings 3"
    )
    row = load_run("run").results.iloc[0]
    assert status == 3 and "worst" in out and len(set(edges)) == 3
    assert (row.seconds, row.worst_seconds, row.weight, row.set_met, row.bound_met) == (2, 9, 4, "no", "yes")


def test_labellings_must_agree(benchmark, answers):
    answers((1, 3, 3), (1, 4, 4))
    status, out, _ = benchmark("graph,k,model", "petersen,1,AP", options="--baseline-limit 0 --labellings 2")
    assert status == 1 and "contradicts another labelling" in out


def test_another_checkout_is_timed_and_compared(benchmark):
    options = "--baseline-limit 0 --against other"
    assert "has no kmetric/__main__.py" in benchmark("graph,k,model", "petersen,1,AP", options=options)[2]
    Path("other/kmetric").mkdir(parents=True)
    Path("other/kmetric/__init__.py").touch()
    answer = {"status": "optimal", "weight_exact": "4", "lower_bound_exact": "4"}
    Path("other/kmetric/__main__.py").write_text(f"print({json.dumps(answer)!r})")
    status, out, _ = benchmark("graph,k,model", "petersen,1,AP", options=options)
    row = load_run("run").results.iloc[0]
    assert status == 1 and "contradicts the other checkout" in out and "times as fast as the other" in out
    assert (row.weight, row.other_weight) == (3, 4)
    assert row.over_other == pytest.approx(row.other_seconds / row.seconds, abs=0.01)
