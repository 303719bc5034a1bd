"""What the commands about one graph have in common."""

import json
from pathlib import Path

import pytest

from kmetric_ilp import read_graph
from kmetric_ilp.engines import METHODS
from kmetric_ilp.problem import Model
from kmetric_ilp.problem.variants import VARIANTS

WITH_JSON = ["solve {}", "verify {} --landmarks 1", "profile {}", "enumerate {}"]


@pytest.mark.parametrize("line", [*WITH_JSON, "export {} --out model.lp"])
def test_a_command_says_how_a_file_was_read(line, kmetric):
    Path("buses.csv").write_text("from_bus,to_bus\n1,2\n2,3\n")
    read_as = read_graph("buses.csv").graph["read_as"]
    assert "from_bus" in read_as
    assert f"read as:     {read_as}\n" in kmetric(line.format("buses.csv"))[1]
    assert "read as" not in kmetric(line.format("path:3"))[1]
    if line in WITH_JSON:
        objects = kmetric(line.format("buses.csv --json"))[1].splitlines()
        assert {json.loads(text)["read_as"] for text in objects} == {read_as}


def test_help_lists_what_the_registries_hold(kmetric):
    text = kmetric("solve --help")[1]
    assert [name for name in (*VARIANTS, *METHODS, *(model.lower() for model in Model)) if name not in text] == []


@pytest.mark.parametrize("line", ["nonesuch", "", *(f"solve path:3 --{x} x" for x in ("variant", "model", "method"))])
def test_what_is_not_declared_is_refused_in_one_line(line, kmetric):
    status, out, error = kmetric(line)
    assert (status, out, error.count("\n")) == (2, "", 1)


def test_a_profile_of_edges_has_no_column_for_nl(kmetric):
    rows = [line.split() for line in kmetric("profile cycle:4 --variant edge")[1].splitlines()]
    assert ["1", "2", "-"] in rows and ["2", "4", "-"] in rows


def test_statistics_are_in_the_users_weights(kmetric):
    Path("weights.csv").write_text("".join(f"{v},0.5\n" for v in range(1, 35)))
    line = "solve karate -k 2 --weights weights.csv --threads 1"
    assert "statistics" not in json.loads(kmetric(f"{line} --json")[1])
    answer = json.loads(kmetric(f"{line} --stats --json")[1])
    rows = answer["statistics"]
    assert max(row["best_bound"] or 0 for row in rows) == answer["weight"] == 8.5
    assert all(row["turns"] > 0 for row in rows) and any(row["sets_found"] for row in rows)
    table = kmetric(f"{line} --stats")[1].partition("sets found\n")[2]
    assert [text.split("  ")[1].strip() for text in table.splitlines()] == [row["tactic"] for row in rows]
    assert "17/2" in table
