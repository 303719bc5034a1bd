"""`place` and `locate` as commands, and the options that say what a landmark sees."""

import json
from pathlib import Path

import openpyxl
import pytest

TABLE = "leak,A,B,C\n#1,lo,,x\n#2,lo,hi,x\n3,hi,hi,x\n"


def answers(result):
    _, out, _ = result
    return [json.loads(line) for line in out.splitlines()]


def test_a_range_of_budgets_gives_a_line_for_each(kmetric):
    result = kmetric("place petersen --budget 3,0..2 --require 1 --json --plot gains.svg --draw groups.svg")
    fields = ("budget", "status", "weight", "short_count", "lower_bound", "identified")
    assert result[0] == 0 and [[line[field] for field in fields] for line in answers(result)] == [
        [0, "infeasible", None, None, None, None],
        [1, "optimal", 1, 18, 18, 1],
        [2, "optimal", 2, 5, 5, 3],
        [3, "optimal", 3, 0, 0, 10],
    ]
    assert "short pairs" in Path("gains.svg").read_text() and "10 of 10 identified" in Path("groups.svg").read_text()
    assert [line["budget"] for line in answers(kmetric("place path:3 --budget 0.5..1.6:1/2 --json"))] == [0.5, 1, 1.5]


@pytest.mark.parametrize("variant", ["metric", "mixed"])
def test_the_text_and_the_picture_show_the_groups(variant, kmetric):
    status, out, _ = kmetric(f"place cycle:6 --budget 1 --variant {variant} --draw groups.svg")
    assert status == 0 and "look alike" in out and "#6fb1e8" in Path("groups.svg").read_text()


def test_an_unproven_placement_exits_with_3(kmetric):
    status, out, _ = kmetric("place petersen --budget 2 --time-limit 0")
    assert status == 3 and "not proven" in out and "lower bound: 0" in out


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1,2\n5,2\n3,?\n", ""),
        ("sensor;reading\r\n5;2\r\n1;2\r\n3;\r\n", ""),
        ("1 2\n5 2\n", "--landmarks 5,3,1"),
        ("1,3,5\n2,?,2\n", ""),
        ("1,5\n2,2\n", "--landmarks 1,5"),
        ("2\n?\n2\n", "--landmarks 1,3,5"),
        ("2, 2\n", "--landmarks 1,5"),
        ("1\t2\n", ""),
    ],
)
def test_readings_come_from_a_file(text, options, kmetric):
    Path("seen").write_text(text)
    (answer,) = answers(kmetric(f"locate path:5 --readings seen {options} --json"))
    assert answer["candidates"] == ["3"]


def test_with_no_fit_the_nearest_are_shown(kmetric):
    result = kmetric("locate path:5 --landmarks 1,2,5 --readings 2,9,2 --json")
    (answer,) = answers(result)
    assert (result[0], answer["candidates"]) == (1, [])
    assert (answer["nearest"][0]["target"], answer["nearest"][0]["wrong"]) == ("3", ["2"])
    assert "3: 1 reading is wrong (at 2)" in kmetric("locate path:5 --landmarks 1,2,5 --readings 2,9,2 --errors 1")[1]


def test_a_leak_in_mid_pipe_gets_an_interval(kmetric):
    Path("pipes.csv").write_text("from,to,m\na,b,10.5\nb,c,0\nc,d,7\n")
    line = "locate pipes.csv --edge-length m --landmarks a,d --readings 12.6,5 --tolerance 0.25"
    assert kmetric(line)[0] == 1
    (answer,) = answers(kmetric(f"{line} --along-edges --json"))
    (fit,) = answer["fits"]
    assert (answer["candidates"], fit["interval"]) == ([["c", "d"]], [1.85, 2.25])
    assert fit["interval_exact"] == ["37/20", "9/4"]
    assert "the edge c - d: 1.85 to 2.25 from c" in kmetric(f"{line} --along-edges")[1]


def test_each_question_takes_measurements_and_doubly(kmetric):
    measured = "path:6 --tolerance 2 --within 1 --json"
    assert answers(kmetric(f"place {measured} --budget 1"))[0]["short_count"] == 4
    assert answers(kmetric(f"enumerate {measured} --attainable"))[-1]["complete"]
    assert answers(kmetric(f"profile {measured} --attainable"))[0]["status"] == "optimal"
    Path("rows.csv").write_text("sensor,x,y,z\nA,1.0,1.04,2\nB,5,5,5\n")
    table = "rows.csv --format observations --transpose --tolerance 0.05 --json"
    assert answers(kmetric(f"place {table} --budget 2"))[0]["groups"] == [["x", "y"]]
    assert answers(kmetric(f"locate {table} --landmarks A --readings 1.06"))[0]["candidates"] == ["y"]
    assert answers(kmetric("place path:6 --variant doubly --budget 2 --json"))[0]["landmarks"] == ["1", "6"]
    assert answers(kmetric("enumerate cycle:5 --variant doubly --json"))[-1]["sets"] == 5
    assert kmetric("profile path:6 --variant doubly")[1].splitlines()[-1].split() == ["1", "2", "-"]


def test_targets_come_from_a_list_or_a_file(kmetric):
    Path("leaves.txt").write_text("\ufeff# some of them\r\n1\r\n\r\n2, 3\r\n")
    for targets in ("leaves.txt", "1,2,3", "1 --targets 2,3"):
        assert answers(kmetric(f"solve complete:6 --targets {targets} --json"))[0]["size"] == 2


def test_directions_of_an_edge_table(kmetric):
    Path("river.csv").write_text("from,to\nspring,mill\nmill,sea\n")
    assert answers(kmetric("solve river.csv --directed --json --draw river.svg"))[0]["landmarks"] == ["sea"]
    assert kmetric("verify river.csv --directed --landmarks spring")[0] == 1
    found = answers(kmetric("locate river.csv --directed --landmarks mill --readings inf --json"))
    assert found[0]["candidates"] == ["sea"]


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", "xlsx"])
def test_a_table_of_observations_keeps_every_row_and_empty_cells(delimiter, kmetric):
    if delimiter == "xlsx":
        book = openpyxl.Workbook()
        for line in TABLE.splitlines():
            book.active.append(line.split(","))
        book.save("table")
    else:
        Path("table").write_text(TABLE.replace(",", delimiter))
    (answer,) = answers(kmetric("solve table --format observations --json --vectors seen.csv"))
    assert (answer["rows"], answer["landmarks"]) == (3, ["A", "B"])
    assert Path("seen.csv").read_text() == "row,A,B\n#1,lo,\n#2,lo,hi\n3,hi,hi\n"


def test_a_table_takes_costs_and_targets_and_names_rows_that_look_alike(kmetric):
    Path("table.csv").write_text(TABLE)
    Path("costs.csv").write_text("A,3\nB,2\nC,1\n")
    table = "table.csv --format observations"
    assert answers(kmetric(f"place {table} --weights costs.csv --budget 4 --json"))[0]["short_count"] == 1
    assert answers(kmetric(f"solve {table} --targets '#2,3' --json"))[0]["landmarks"] == ["A"]
    assert (
        "#1 and #2 have only 0 separators outside --forbid, so they look alike"
        in kmetric(f"solve {table} --forbid B")[1]
    )
    assert answers(kmetric(f"locate {table} --landmarks A,B --readings lo, --json"))[0]["candidates"] == ["#1"]


def test_a_number_in_two_spellings_is_pointed_out(kmetric):
    Path("table").write_text('"A" "B"\n"x" 1 0\n"y" 1.0 0\n')
    assert "'A' tells '1' from '1.0'" in kmetric("solve table --format observations")[2]


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        ("place path:3 --budget 3..1", "", "upwards"),
        ("place path:3 --budget many", "", "not a finite number"),
        ("locate path:3 --landmarks 1,3 --readings NA,1", "", "for a landmark that gave none"),
        ("place path:3 --budget 1 --certificate p.json", "", "no --certificate"),
        ("place path:3 --budget 1 --attainable", "", "no --attainable"),
        ("place path:3 --budget 1 --method cpsat", "", "only the method auto"),
        ("place path:3 --budget 1 --plot p.txt", "", "must end in"),
        ("locate path:3 --readings 1", "", "give --landmarks"),
        ("locate path:3 --landmarks 1 --readings gone.csv", "", "gone.csv"),
        ("locate path:3 --readings file", "9,1\n1,1\n", "line 1: '9' is not a vertex"),
        ("locate path:3 --readings file", "1,1\n2,0\n1,1\n", "line 3: '1' has a second reading"),
        ("locate path:3 --readings file", ",\n", "no readings"),
        ("solve path:3 --targets file", "1\n7\n", "line 2: '7' is not in the graph"),
        ("solve path:3 --targets file", "# none\n", "names nothing"),
        ("solve path:3 --targets gone.txt", "", "gone.txt"),
        ("solve file --format observations", "x,A,B\np,1,2\nq,1\n", "line 3: the row 'q' has 1 cell"),
        ("solve file --format observations", "x,A,A\np,1,2\n", "two candidates"),
        ("solve file --format observations", "x,A\np,1\np,2\n", "two rows"),
        ("solve file --format observations --draw t.svg", TABLE, "no graph to draw"),
        ("solve file --format observations --directed", TABLE, "no directions"),
        ("solve file --format observations --edge-length km", TABLE, "no edge lengths"),
        ("sweep file --format observations --out run", TABLE, "invalid choice"),
    ],
)
def test_bad_input_gets_one_line(line, text, message, kmetric):
    Path("file").write_text(text)
    status, out, error = kmetric(line)
    assert (status, out, error.count("\n")) == (2, "", 1) and message in error
