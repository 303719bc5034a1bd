"""Input that could mislead is read rightly or pointed out, and no hint leads to a refusal or to a wrong graph."""

import json

import pandas as pd
import pytest

import kmetric as package


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float64"])
def test_a_float_means_its_shortest_spelling_in_its_own_type(dtype):
    frame = pd.DataFrame({"A": [0.1, 0.3]}, dtype=dtype)
    table = package.observations(frame)
    assert package.solve(table, tolerance=0.2).status == "infeasible"
    for readings in (frame.loc[1], [0.3]):
        assert package.locate(table, ["A"], readings, tolerance=0).candidates == (1,)


def test_a_column_of_directions_is_no_weight(kmetric, saved):
    saved("source,target,oneway\n1,2,True\n2,3,False\n3,4,False\n", "roads.csv")
    _, out, err = kmetric("solve roads.csv --directed --json")
    assert json.loads(out)["edges"] == 5 and "dyads" not in err
    assert kmetric("solve roads.csv --directed --format dyads")[0] == 2


def test_a_first_line_that_may_be_pandas_header_is_pointed_out(kmetric, saved):
    saved("0 1\n1 2\n2 3\n", "path.txt"), saved("0\n2\n3\n", "first.csv"), saved("2\n0\n3\n", "later.csv")
    assert "pandas's header" in kmetric("solve path.txt --targets first.csv")[1]
    assert "pandas's header" not in kmetric("solve path.txt --targets later.csv")[1]


@pytest.mark.parametrize(("variant", "offers_within"), [("metric", True), ("edge", False), ("mixed", False)])
def test_the_advice_names_only_options_that_the_variant_takes(variant, offers_within, kmetric):
    out = kmetric(f"solve path:5 --tolerance 1 --variant {variant}")[1]
    assert "--attainable" in out and ("--within" in out) is offers_within


@pytest.mark.parametrize("option", ["--transpose", "--long", "--row-names none"])
def test_a_named_graph_refuses_the_options_of_tables(option, kmetric):
    status, _, err = kmetric(f"solve path:5 {option}")
    assert status == 2 and "is for tables" in err
