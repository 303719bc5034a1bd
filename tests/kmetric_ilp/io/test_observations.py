"""A table of observations is read as it was meant, or refused with an option that reads it so."""

import gzip
import io
import random
import re
import shlex

import openpyxl
import pandas as pd
import pytest

from kmetric_ilp import InputError, read_graph
from kmetric_ilp.problem.observation_tables import table_in

FRAME = pd.DataFrame(
    [["0.5", "12.25", "3"], ["0.75", "", "3"], ["1.5", "7.125", "-4"], ["0.5", "2", ""]],
    index=pd.Index(["no leak", "#2", "Müller St", "NA"], name="leak"),
    columns=["J1", "J2", "J3"],
)
LONG = (
    FRAME.rename_axis(index="Scenario", columns="Sensor").stack().rename("Impact").reset_index().query("Impact != ''")
)
CSV = FRAME.to_csv()


def workbook(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def contents(G):
    table = table_in(G)
    return {(row, candidate): cell for candidate in G for row, cell in zip(table.targets, table.columns[candidate])}


def offered(error):
    """The keyword arguments of each option that a refusal offers."""
    for hint in re.findall(r"use (--.*?) \(it gives", str(error)):
        options = {}
        for part in hint.removeprefix("--").split(" --"):
            name, *value = shlex.split(part)
            options[name.replace("-", "_")] = {"yes": True, "no": False}.get(value[0], value[0]) if value else True
        yield options


READ = {
    "plain": CSV,
    "packed UTF-16": gzip.compress(CSV.encode("utf-16")),
    "a code page": CSV.encode("cp1252"),
    "no corner": FRAME.rename_axis(None).to_csv(),
    "R's short header": FRAME.to_csv(index_label=False),
    "decimal commas": FRAME.to_csv(sep=";").replace(".", ","),
    "decimal commas between tabs": FRAME.to_csv(sep="\t").replace(".", ","),
    "closing commas": CSV.replace("\n", ",\n"),
    "closing semicolons": CSV.replace("\n", ";\n"),
    "a title": "Drops of pressure,,,\n\n" + CSV,
    "a remark with as many commas": "# made by Ann, Bob, Cy, and Di\n" + CSV,
    "a commented header": "#" + CSV.removeprefix("leak"),
    "two files joined": CSV.replace("Müller", "leak,J1,J2,J3\nMüller"),
    "an index": FRAME.reset_index().to_csv(),
    "an index, saved twice": FRAME.reset_index().rename_axis("Unnamed: 0").reset_index().to_csv(),
    "a margin": "".join(f",{line}\n" for line in CSV.splitlines()),
    "Markdown": "".join(f"| {line.replace(',', ' | ')} |\n" for line in CSV.splitlines()),
    "a fence": f"```csv\n{CSV}```\n",
    "a second sheet": workbook([["Read me"]], [["Drops"], *(line.split(",") for line in CSV.splitlines())]),
}
READ_WITH_THE_FIRST_OFFER = {
    "an index before an unknown word": FRAME.rename_axis("burst at").reset_index().to_csv(),
    "an id before the names": FRAME.reset_index().rename_axis("id").to_csv(),
    "the names last": FRAME.assign(leak=FRAME.index).to_csv(index=False),
    "units": CSV.replace("J3\n", "J3\n-,m,m,m\n"),
    "Chama's impacts": LONG.to_csv(),
    "long, without an index": LONG.to_csv(index=False),
    "long, with the sensors first": LONG[["Sensor", "Scenario", "Impact"]].to_csv(index=False),
    "long, in other words": LONG.set_axis(["burst", "meter", "drop"], axis=1).to_csv(),
    "Chama's statistics": LONG.assign(Max=9, Count=1).to_csv(),
}


@pytest.mark.parametrize("name", READ)
def test_a_table_as_people_save_it(name, saved):
    assert contents(read_graph(saved(READ[name]), "observations")) == FRAME.stack().to_dict()


@pytest.mark.parametrize("name", READ_WITH_THE_FIRST_OFFER)
def test_a_doubtful_table_is_refused_with_an_option_that_works(name, saved):
    path = saved(READ_WITH_THE_FIRST_OFFER[name])
    with pytest.raises(InputError) as refusal:
        read_graph(path, "observations")
    options = next(offered(refusal.value))
    assert contents(read_graph(path, "observations", **options)) == FRAME.stack().to_dict()


@pytest.mark.parametrize(
    "text",
    ["J1,J2\n0.5,1\n0.7,1\n", "J1,J2\n1,0.5\n2,0.5\n", "tower,school\n7,3\n9,3\n", "A,B\nok,low\nlow,ok\n"],
)
def test_a_first_column_like_the_others_is_not_taken_for_names(text, saved):
    with pytest.raises(InputError) as refusal:
        read_graph(saved(text), "observations")
    sizes = [len(read_graph(saved(text), "observations", **options)) for options in offered(refusal.value)]
    assert sizes == [2, 1]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (",A,B\n0,0.5,1\n1,0.7,1\n", "0 1"),
        (",A,B\n0,1,0\n1,0,1\n", "0 1"),
        ("leak,A,B\n7,1,0\n9,0,1\n", "7 9"),
        ("at,A,B\n7,0.5,0\n9,0,1\n", "7 9"),
        ('"A" "B"\n"x" 1 0\n"y" 0 0\n', "x y"),
        ("leak A B\nx 1,5 2,5\ny 0,5 2,5\n", "x y"),
    ],
)
def test_a_first_column_unlike_the_others_names_the_rows(text, rows, saved):
    G = read_graph(saved(text), "observations")
    assert (list(G), table_in(G).targets) == (["A", "B"], rows.split())


def test_a_long_table_of_numbered_scenarios_is_not_taken_for_three_candidates(saved):
    path = saved(",i,j,t\n0,1,1,1\n1,1,2,2\n2,2,1,3\n3,2,2,1\n4,3,1,2\n")
    with pytest.raises(InputError) as refusal:
        read_graph(path, "observations")
    assert list(offered(refusal.value)) == [{"long": True}, {"row_names": "1"}]


def test_a_bare_array_is_numbered_on_request(saved):
    path = saved("0.5 1.5\n0.25 2.5\n0.75 2.5\n")
    with pytest.raises(InputError) as refusal:
        read_graph(path, "observations")
    assert {"header": False, "row_names": "none"} in offered(refusal.value)
    G = read_graph(path, "observations", header=False, row_names="none")
    assert table_in(G).targets == ["1", "2", "3"] and table_in(G).columns["2"] == ("1.5", "2.5", "2.5")


def test_rows_may_be_the_sensors(saved):
    path = saved(FRAME.T.rename_axis("sensor").to_csv())
    assert contents(read_graph(path, "observations", transpose=True)) == FRAME.stack().to_dict()
    assert "--transpose" in read_graph(path, "observations").graph["notices"][0]


def test_a_long_table_without_values_says_who_detects_what(saved):
    G = read_graph(saved("scenario,sensor\nx,A\nx,B\ny,B\n"), "observations", long=True)
    assert contents(G) == {("x", "A"): "1", ("x", "B"): "1", ("y", "A"): "", ("y", "B"): "1"}


def test_commas_in_a_table_of_text_stay(saved):
    G = read_graph(saved("leak;A\nx;1,2\ny;all\n"), "observations")
    assert table_in(G).columns["A"] == ("1,2", "all")


def test_read_as_names_the_columns(saved):
    wide = read_graph(saved(READ["an index"]), "observations").graph["read_as"]
    assert 'rows named in column "leak"; column 1 left out; first candidate J1' in wide
    long = read_graph(saved(LONG.to_csv()), "observations", long=True).graph["read_as"]
    assert 'rows in column "Scenario", candidates in column "Sensor", cells in column "Impact"' in long


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("leak,A,B\nx,1,2\ny,1,2,3\n", {}, "line 3: the row 'y' has 3 cells, for 2"),
        ("leak id,A,B\nmain street,1\nmill lane,1,2\n", {}, "line 2: the row 'main street' has 1 cell"),
        ("leak,,B\nx,1,2\ny,1,3\n", {}, "line 1: the header must name a candidate"),
        ("leak,A,B\nx,1,2.5\ny,,3\nTotal,1,5.5\n", {}, "line 4: the row 'Total' sums up the others"),
        ("leak,A\n", {}, "a row for each"),
        ("s,t,v\nx,A,1\nx,A,2\n", {"long": True}, "line 3: 'A' has a second value for 'x'"),
        ("leak,A\nx,1\n", {"row_names": "burst"}, "no header has the column 'burst'"),
        ("leak,A\nx,1\n", {"decimal": ","}, "decimal must be 'point' or 'comma'"),
    ],
)
def test_refusals_name_the_cause(text, options, cause, saved):
    with pytest.raises(InputError, match=cause):
        read_graph(saved(text), "observations", **options)


def test_damage_gives_only_our_own_error(saved):
    rng, refused = random.Random(0), 0
    texts = [text for text in (READ | READ_WITH_THE_FIRST_OFFER).values() if isinstance(text, str)]
    for _ in range(400):
        text = rng.choice(texts)
        at = rng.randint(0, len(text))
        junk = "".join(rng.choices('01 \n\t,;"#', k=rng.randint(0, 3)))
        options = rng.choice([{}, {"long": True}, {"row_names": 2}, {"header": False}, {"transpose": True}])
        try:
            read_graph(saved(text[:at] + junk + text[at + rng.choice([0, 5, 999]) :]), "observations", **options)
        except InputError:
            refused += 1
    assert 0 < refused < 400


def test_the_options_of_observations_are_refused_for_a_graph(saved):
    with pytest.raises(InputError, match="need --format observations"):
        read_graph(saved("a b\nb c\n"), transpose=True)
