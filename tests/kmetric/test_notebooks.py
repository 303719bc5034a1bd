"""What a notebook shows, graphs given by name, and the tutorial as a notebook in a real kernel."""

import gc
import pickle
import re
import runpy
from base64 import b64decode
from dataclasses import fields
from pathlib import Path

import networkx as nx
import pytest

import kmetric
from kmetric_ilp import notebook

ROOT = Path(__file__).parents[2]


def picture_in(solution):
    found = re.search(r'base64,([^"]*)', solution._repr_html_())
    return found and b64decode(found[1]).decode()


def test_a_solution_shows_its_answer_and_its_labels_stay_text():
    G = nx.path_graph(["<script>$x$", "b", "c"])
    solution = kmetric.solve(G, weight={"<script>$x$": "1/3", "b": 1, "c": 1})
    page = solution._repr_html_()
    assert "optimal (proven)" in page and "1/3" in page and "mathjax_ignore" in page
    for shown in (page, picture_in(solution)):
        assert "&lt;script&gt;$x$" in shown and "<script>" not in shown
    assert "limiting pair" in kmetric.solve(G, k=3)._repr_html_()
    assert "tolerance 3/2, within 2" in kmetric.solve(G, tolerance="3/2", within=2)._repr_html_().replace("1.5", "3/2")


def test_the_picture_is_of_the_graph_that_was_solved_and_only_if_it_is_small():
    G = nx.cycle_graph(["one", "two", "three", "four"])
    solution = kmetric.solve(G)
    G.remove_node("three")
    assert "three" in picture_in(solution)
    assert picture_in(kmetric.solve("cycle:101")) is None
    assert picture_in(kmetric.solve(kmetric.observations({"a": {"x": 1}, "b": {"x": 2}}))) is None


def test_a_solution_stays_a_plain_record_and_lets_its_graph_go():
    gc.collect()
    kept_before = len(notebook._graph_by_id)
    solution = kmetric.solve("petersen")
    assert list(vars(solution)) == [field.name for field in fields(solution)]
    assert "optimal" in pickle.loads(pickle.dumps(solution))._repr_html_()
    assert len(notebook._graph_by_id) == kept_before + 1
    del solution
    assert len(notebook._graph_by_id) == kept_before


def test_each_function_that_takes_a_graph_takes_its_name(tmp_path):
    basis = kmetric.solve("petersen", certificate=tmp_path / "proof.json").landmarks
    assert kmetric.check_certificate(tmp_path / "proof.json", "petersen").optimal
    assert kmetric.is_landmark_set("petersen", basis) and list(kmetric.short_pairs("petersen", basis[1:]))
    assert kmetric.Solver("petersen").solve(2).size == 4
    assert [solution.size for solution in kmetric.profile("petersen", max_k=1)] == [3, 3]
    assert len(list(kmetric.enumerate_sets("path:4"))) == 2
    assert kmetric.place("path:4", 1).short_count == 0
    assert list(kmetric.locate("path:4", ["1"], [2]).candidates) == ["3"]
    kmetric.export_model("path:4", tmp_path / "model.lp")
    kmetric.write_vectors("path:4", ["1"], tmp_path / "vectors.csv")
    (tmp_path / "weights.csv").write_text("1,5\n2,7\n")
    assert kmetric.read_weights(tmp_path / "weights.csv", "path:2") == {"1": 5, "2": 7}
    assert kmetric.draw("petersen", basis)._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(kmetric.InputError, match="read_graph"):
        kmetric.solve(str(tmp_path / "weights.csv"))


def test_the_tutorial_notebook_is_current_and_runs_in_a_kernel(tmp_path):
    nbclient = pytest.importorskip("nbclient")
    import nbformat

    maker = runpy.run_path(ROOT / "docs" / "tutorial_notebook.py")
    saved = maker["NOTEBOOK"].read_text(encoding="utf-8")
    assert saved == maker["notebook_text"](), "run python docs/tutorial_notebook.py"

    tutorial = nbformat.reads(saved, as_version=4)
    nbclient.NotebookClient(tutorial, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in tutorial.cells for output in cell.get("outputs", [])]
    printed = "".join(output.get("text", "") for output in outputs)
    for line in ("weight:      23/6", "40 agree, 0 disagree", "so they are optimal", "proved: 3 if n % 2 == 0 else 2"):
        assert line in printed
    [solution] = [output.data for output in outputs if "<img" in output.get("data", {}).get("text/html", "")]
    assert "optimal (proven)" in solution["text/plain"]
