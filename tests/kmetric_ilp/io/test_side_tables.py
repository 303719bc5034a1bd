"""Tables beside a graph or in its place, through the commands: weights, observations, readings and lists of names.

Each row of side_tables/expected.csv has a command, and a JSON field with its right value. A file whose outcome is
`either` may be refused, but then an option that the refusal offers must give that value.
"""

import csv
import json
import re
import shutil
from pathlib import Path

import pytest

from kmetric_ilp import InputError, solve

FOLDER = Path(__file__).with_name("side_tables")
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
OFFER = re.compile(r"--long|--(?:row-names|weight-columns|decimal) [\w,]+")


def answer(kmetric, line):
    status, out, errors = kmetric(f"{line} --json")
    assert status in (0, 1), errors
    return json.loads(out)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_that_was_misread_or_refused(case, kmetric, tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    status, out, errors = kmetric(case["command"] + " --json")
    if status != 2:
        assert case["outcome"] != "refused"
        assert json.loads(out)[case["field"]] == json.loads(case["value"])
        return
    assert case["outcome"] != "read" and errors.count("\n") == 1, errors
    if case["outcome"] == "either" and "convert it" not in errors:
        values = [answer(kmetric, f"{case['command']} {offer}")[case["field"]] for offer in OFFER.findall(errors)]
        assert json.loads(case["value"]) in values


def test_each_file_says_how_it_was_read(kmetric, saved):
    saved("node,colour,cost\n1,red,3\n2,red,1\n3,red,2\n", "costs.csv")
    saved(",target\n0,1\n1,3\n", "targets.csv")
    saved("1\n", "sensors.txt")
    saved("sensor,metres\n1,2\n", "seen.csv")
    line = "solve path:3 --weights costs.csv --targets targets.csv"
    fields = answer(kmetric, line)
    assert fields["weights_read_as"] == 'costs.csv: weights; vertices in column "node", weights in column "cost"'
    assert fields["targets_read_as"] == 'targets.csv: list of targets; names in column "target"'
    assert re.findall("read as: +(.*)", kmetric(line)[1]) == [fields["weights_read_as"], fields["targets_read_as"]]
    fields = answer(kmetric, "locate path:3 --landmarks sensors.txt --readings seen.csv")
    assert "sensors.txt" in fields["landmarks_read_as"] and 'in column "metres"' in fields["readings_read_as"]


@pytest.mark.parametrize(
    "text",
    [
        "node\n2\n5\n",
        ",0\n0,2\n1,5\n",
        '"x"\n"1" "2"\n"2" "5"\n',
        "Places to watch\nnode,height\n2,3\n5,4\n",
        "2;5\n",
        "2,\n5,\n",
        "2 5\n",
        "2\r\n5\r\n".encode("utf-16"),
    ],
)
def test_a_list_of_names_as_people_save_it(text, kmetric, saved):
    saved(text, "names")
    assert answer(kmetric, "locate path:6 --landmarks names --readings 1,2")["landmarks"] == ["2", "5"]


def test_names_in_a_list_need_no_quotes(kmetric, saved):
    saved('from,to\n"Alon, Noga",Main St\nMain St,#3\n')
    saved("Alon, Noga\nMain St\n# not a name\n#3\n", "names")
    found = answer(kmetric, "locate graph --landmarks names --readings 0,1,2")
    assert found["landmarks"] == ["Alon, Noga", "Main St", "#3"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Monday\n\nsensor;reading\n1;2,0\n5;2\n", ""),
        (",1,5\n0,2,2\n", ""),
        ("leak,1,5\nmine,2,2\n", ""),
        (",sensor,reading\n0,1,2\n1,5,2\n", ""),
        ("reading,sensor\n2,1\n2,5\n", ""),
        ("1,2,\n5,2,\n", "--landmarks 5,1"),
        ("metres\n2\n2\n", "--landmarks 1,5"),
        ("sensor,noon,night\n1,9,2\n5,9,2\n", "--reading-columns sensor,night"),
        ("1,2\n5,2\n", "--reading-columns 1,2"),
    ],
)
def test_readings_as_people_save_them(text, options, kmetric, saved):
    saved(text, "seen")
    found = answer(kmetric, f"locate path:5 --readings seen {options}")
    assert (found["candidates"], sorted(found["landmarks"])) == (["3"], ["1", "5"])


@pytest.mark.parametrize(
    ("line", "text", "cause"),
    [
        ("locate path:5 --readings file", "sensor,noon,night\n1,9,2\n", "--reading-columns sensor,noon or"),
        ("locate path:5 --readings file", "1;2.000\n5;2\n", "line 1: the reading 2.000 is ambiguous"),
        ("locate path:5 --readings file --landmarks 1,5", "1,2\n9,3\n", "line 2: '9' is not a vertex"),
        ("solve path:5 --targets file", "node,sensor\n1,2\n3,4\n", "which column"),
        ("solve path:5 --targets file", "one\n2\n", "line 1: 'one' is not in the graph"),
        ("solve path:3 --forbid-unweighted", "", "needs --weights"),
        ("solve path:3 --weights file --forbid-unweighted --require 2", "1,5\n", "'2' has no weight"),
        ("verify path:3 --weights file --forbid-unweighted --landmarks 2", "1,5\n", "'2' has no weight"),
        ("solve file --edge-length m", "from;to;m\na;b;1.200\nb;c;950\n", "in m, 1.200 is ambiguous"),
        ("solve file --format observations --tolerance 1", "leak;A\nx;1.200\ny;950\n", "1.200 is ambiguous"),
    ],
)
def test_a_refusal_names_the_cause(line, text, cause, kmetric, saved):
    saved(text, "file")
    status, _, errors = kmetric(line)
    assert status == 2 and cause in errors


def test_the_decimal_mark_settles_lengths(kmetric, saved):
    saved("from;to;m\na;b;1.200\nb;c;950\n")
    line = "locate graph --edge-length m --landmarks a --readings 1200 --decimal"
    assert [answer(kmetric, f"{line} {mark}")["candidates"] for mark in ("comma", "point")] == [["b"], []]


def test_vertices_without_a_weight_can_be_forbidden(kmetric, saved):
    saved("node,cost\n2,4\n3,3\n4,\n", "costs.csv")
    found = answer(kmetric, "solve path:4 --weights costs.csv --forbid-unweighted")
    assert (found["landmarks"], found["weight"]) == (["2", "3"], 7)


def test_in_python_too_a_forbidden_vertex_needs_no_weight():
    costs = {"2": 4, "3": 3, "4": None}
    assert solve("path:4", weight=costs, forbid_unweighted=True).weight == 7
    assert solve("path:4", weight=costs, forbid=["1", "4"]).weight == 7
    with pytest.raises(InputError, match="'1': weight is missing"):
        solve("path:4", weight=costs, forbid=["4"])


@pytest.mark.parametrize(
    ("length", "options", "is_noticed"),
    [("1760.13", "", True), ("1760.13", "--tolerance 0", False), ("1200", "", False), ("0.25", "", False)],
)
def test_lengths_of_many_digits_suggest_a_tolerance(length, options, is_noticed, kmetric, saved):
    saved(f"from,to,m\na,b,{length}\nb,c,3\n")
    assert ("--tolerance" in kmetric(f"solve graph --edge-length m {options}")[2]) == is_noticed


def test_two_spellings_of_a_number_do_no_harm_under_a_tolerance(kmetric, saved):
    saved("leak,A,B\nx,1,0\ny,1.0,5\n")
    assert kmetric("solve graph --format observations --tolerance 0")[2] == ""
