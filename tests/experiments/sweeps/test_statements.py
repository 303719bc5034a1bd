"""`kmetric sweep --test`, from the command to the files."""

import io
import json
from pathlib import Path

import networkx as nx
import pytest

from experiments import check_run, formula, load_run, report, sweep
from experiments.sweeps.sweep_plan import SweepJob
from tests.oracle import optimum

pytestmark = pytest.mark.usefixtures("inline_workers")
SMALL = [G for G in nx.graph_atlas_g()[2:53] if nx.is_connected(G)]


def last_line(out):
    return json.loads(out.splitlines()[-1])


def test_the_verdict_and_the_tight_graphs_equal_brute_force(kmetric):
    status, out, _ = kmetric("sweep graphs:2..5 --test 'dim <= vertices - diameter' --where 'leaves > 0' --json")
    kept = [G for G in SMALL if min(degree for _, degree in G.degree) == 1]
    tight = sum(optimum(G, 1, "AP") == len(G) - nx.diameter(G) for G in kept)
    answer = last_line(out)
    assert (status, answer["verdict"], answer["counterexample"]) == (0, "holds", None)
    assert (answer["graphs"], answer["tight"], len(out.splitlines())) == (len(kept), tight, len(kept) + 1)


def test_the_counterexample_has_the_fewest_vertices_and_a_picture(kmetric, monkeypatch):
    codes = b"".join(nx.to_graph6_bytes(G, header=False) for G in reversed(SMALL))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(codes)))
    status, out, _ = kmetric("""sweep - -k 2 --test 'dim(model="nl") >= dim - 1' --json --out run""")
    failing = [G for G in SMALL if optimum(G, 2, "NL") < optimum(G, 2, "AP") - 1]
    answer = last_line(out)
    G = nx.from_graph6_bytes(answer["counterexample"]["graph6"].encode())
    assert (status, answer["counterexamples"], len(G)) == (1, len(failing), len(failing[0]))
    assert answer["counterexample"]["values"] == {'dim(model="nl")': optimum(G, 2, "NL"), "dim": optimum(G, 2, "AP")}
    assert "<img" in Path("run/report.html").read_text()


def test_each_dimension_is_solved_once(tmp_path, monkeypatch):
    solved = []
    run = SweepJob.run

    def counted(job, wanted):
        solved.extend((job.name, job.settings.variant, job.questions[offset].k) for offset in wanted)
        return run(job, wanted)

    monkeypatch.setattr(SweepJob, "run", counted)
    for test in (None, "dim(k=k+1) > dim", "dim(k=3) >= dim(variant=edge)", "dim(variant=edge) == dim"):
        rows = sweep("cycle:5..6", k="1..2", test=test, out=tmp_path)
    assert rows.attrs["verdict"] == "holds" and list(rows["dim(variant=edge)"]) == [2, 3, 2, 3]
    assert len(solved) == len(set(solved)) == 10


def test_the_certificates_of_other_dimensions_are_checked_too(tmp_path):
    sweep("path:3", test="dim(k=2) == 2", certificates=True, out=tmp_path)
    assert check_run(tmp_path) == (2, 0, [])
    next(tmp_path.glob("dimensions/*/certificates/0.json")).unlink()
    assert "dimensions/k2-ap-metric: row 0" in check_run(tmp_path).faults[0]


@pytest.mark.parametrize(
    ("arguments", "status", "verdict"),
    [
        ("queen:9 --time-limit 0 --test 'dim <= vertices'", 0, "holds"),
        ("queen:9 --time-limit 0 --test 'dim <= 12'", 3, "undecided"),
        ("trees:4 --test 'dim < 0' --where 'girth < inf'", 3, "undecided"),
        ("complete:3 -k 3 --test 'dim - dim(k=4) <= 0'", 3, "undecided"),
        ("broken.g6 --test 'dim <= 2'", 2, "undecided"),
    ],
)
def test_a_statement_holds_only_if_it_is_known_on_every_graph(kmetric, arguments, status, verdict):
    Path("broken.g6").write_text("Bg\nB!\n")
    exit_status, out, _ = kmetric(f"sweep {arguments} --json")
    assert (exit_status, last_line(out)["verdict"]) == (status, verdict)


def test_a_statement_counts_no_loops_or_repeated_edges(tmp_path):
    G = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 2)])
    rows = sweep([G], test="dim == edges - 1", certificates=True, out=tmp_path)
    assert (rows.attrs["verdict"], list(rows.edges)) == ("holds", [4])
    assert not check_run(tmp_path).faults
    assert formula(lambda n: G, n=[3], test="dim == edges - 1").verdict == "holds"


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("sweep empty:3 path:4 --test 'dim(variant=strong) >= dim' --where 'diameter < inf'", 0),
        ("sweep empty:3 path:4 --variant strong --test 'dim == 1' --where 'vertices > 3'", 0),
        ("sweep empty:3 path:4 --test 'dim(variant=strong) >= dim' --where 'vertices > 2'", 2),
        ("formula circulant:n,2 --n 5..6 --test 'dim(variant=strong) >= dim' --where 'diameter < inf'", 0),
    ],
)
def test_only_a_graph_that_is_tested_needs_to_be_solved(kmetric, command, status):
    exit_status, out, _ = kmetric(f"{command} --json")
    assert (exit_status, last_line(out)["verdict"]) == (status, "undecided" if status else "holds")


def test_an_empty_input_is_no_graph_and_no_counterexample(kmetric, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"")))
    status, out, _ = kmetric("sweep - --test 'dim < 0'")
    assert status == 2 and "undecided: there is no graph" in out and "∞" not in out


def test_an_unfinished_run_does_not_hold(tmp_path):
    sweep("cycle:5..7", test="dim(k=2) == 3", out=tmp_path)
    results = next(tmp_path.glob("dimensions/*/results.csv"))
    results.write_text("".join(results.read_text().splitlines(keepends=True)[:-1]))
    assert "undecided: " in report(tmp_path).read_text()


@pytest.mark.parametrize(
    "options", ["--test 'dim < n'", "--where 'dim > 1'", "--test 'dim(variant=edge, model=nl) > 1'"]
)
def test_a_bad_statement_is_refused_before_any_row(kmetric, options):
    status, out, err = kmetric(f"sweep cycle:5 {options} --out run")
    assert (status, out, err.count("\n")) == (2, "", 1) and not Path("run").exists()


def test_graphs_from_python_have_readable_names_and_are_kept_for_the_report(tmp_path):
    hostile = nx.star_graph(["<b>", "$x$", "=1", (1, 2)])
    hostile.name = "petersen"
    graphs = [nx.petersen_graph(), nx.path_graph(3), nx.cycle_graph(5), hostile]
    rows = sweep(graphs, test="dim(k=2) > 3", where="max_degree != 2 and leaves < 3 or leaves == 3", out=tmp_path)
    assert list(load_run(tmp_path).results.graph) == ["Petersen Graph", "graph (2)", "graph (3)", "petersen"]
    assert nx.is_isomorphic(nx.from_graph6_bytes(rows.attrs["counterexample"]["graph6"].encode()), hostile)
    assert "<b>" not in (tmp_path / "report.html").read_text()


def test_a_folder_of_format_3_keeps_its_rows_and_weights_under_the_new_names(tmp_path):
    def swept():
        return sweep([nx.path_graph(4)], weights="random", certificates=True, out=tmp_path)

    rows = swept()
    manifest = json.loads((tmp_path / "run.json").read_text())
    (hashed_name,) = manifest["arguments"].pop("graph_names")
    (tmp_path / "run.json").write_text(json.dumps(manifest | {"format_version": 3}))
    (tmp_path / "results.csv").write_text((tmp_path / "results.csv").read_text().replace("graph (1)", hashed_name))
    assert not check_run(tmp_path).faults
    assert swept().equals(rows) and not check_run(tmp_path).faults
