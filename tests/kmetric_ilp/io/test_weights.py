"""Weights as people and programs save them."""

import re
from fractions import Fraction

import networkx as nx
import pytest

from kmetric_ilp import InputError, read_weights

WEIGHTED = nx.path_graph(["NA", "007", "a b"])


@pytest.mark.parametrize(
    "content",
    [
        "NA,1.5;\n007,1/3;\na b,1e3;\n",
        "NA 1.5\n007 1/3\na b 1e3\n",
        "Costs\n\nVertex;Weight\na b;1000\nNA;1,5\n007;1/3\n".encode("utf-16"),
        'weight,node\n"1,5",NA\n1/3,007\n1000,a b\n1000,a b\n',
        "id\tcolour\tweight\nNA\tred\t1.5\n007\tred\t1/3\na b\tred\t1000\n",
    ],
)
def test_weights_as_people_save_them(content, saved):
    assert read_weights(saved(content), WEIGHTED) == {"NA": 1.5, "007": Fraction(1, 3), "a b": 1000}


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("", "'a b' has no weight"),
        ("7,1", "line 3: '7' is not a vertex"),
        ("a b,-1", "line 3: vertex 'a b': weight '-1' is negative"),
        ("a b,", "line 3: vertex 'a b': weight is missing"),
        ("NA,2", "line 3: vertex 'NA': weight 2 contradicts"),
        ("a b,1e999999999", "exponent"),
        ('a b,"1,234"', "ambiguous"),
    ],
)
def test_bad_weights_name_vertex_and_line(last, cause, saved):
    with pytest.raises(InputError, match=cause):
        read_weights(saved(f"NA,1\n007,1\n{last}\n"), WEIGHTED)


PATH = nx.path_graph("123")


@pytest.mark.parametrize(
    "content",
    [
        "1 2,5\n2 3\n3 4\n",
        "Costs,2024\nnode,cost\n-,EUR\n1,2.5\n2,3\n3,4\n",
        "| node | cost |\n|---|---|\n| 1 | 2.5 |\n| 2 | 3 |\n| 3 | 4 |\n",
        "node,cost\n1,2.5\nnode,cost\n2,3\n3,4\n",
        ",0\n1,2.5\n2,3\n3,4\n",
        "node,2024\n1,2.5\n2,3\n3,4\n",
        "id,name,cost\n1,ash,2.5\n2,elm,3\n3,fir,4\n",
        "node,value,weight\n1,9,2.5\n2,9,3\n3,9,4\n",
    ],
)
def test_titles_units_and_indexes_are_passed_over(content, saved):
    assert read_weights(saved(content), PATH) == {"1": 2.5, "2": 3, "3": 4}


def test_names_that_look_like_syntax(saved):
    assert read_weights(saved("#1,2\n# a remark\n(1,2),3\n"), nx.path_graph(["#1", "(1,2)"])) == {"#1": 2, "(1,2)": 3}


@pytest.mark.parametrize(
    ("content", "offers"),
    [
        ("node,value,cost\n1,9,5\n2,8,6\n3,9,7\n", ["node,value", "node,cost"]),
        ("bus,load,tax\n1,9,5\n2,8,6\n3,9,7\n", ["bus,load", "bus,tax"]),
        ("1,9,5\n2,8,6\n3,9,7\n", ["1,2", "1,3"]),
        ("id,node,cost\n3,1,5\n1,2,6\n2,3,7\n", ["id,cost", "id,node", "node,cost"]),
    ],
)
def test_two_columns_that_could_be_meant_are_refused_with_the_choices(content, offers, saved):
    with pytest.raises(InputError) as refusal:
        read_weights(saved(content), PATH)
    assert re.findall(r"--weight-columns (\S+)", str(refusal.value))[: len(offers)] == offers
    assert read_weights(saved(content), PATH, columns=offers[-1]) == {"1": 5, "2": 6, "3": 7}


@pytest.mark.parametrize(
    ("content", "with_point", "with_comma"),
    [
        ("1;1.200\n2;950\n3;1\n", Fraction(6, 5), 1200),
        ('1,"1,200"\n2,950\n3,1\n', 1200, Fraction(6, 5)),
    ],
)
def test_a_mark_that_may_set_off_thousands_needs_the_option(content, with_point, with_comma, saved):
    with pytest.raises(InputError, match=f"ambiguous.*--decimal comma if it is {float(with_comma):g}"):
        read_weights(saved(content), PATH)
    assert read_weights(saved(content), PATH, decimal="comma")["1"] == with_comma
    assert read_weights(saved(content), PATH, decimal="point")["1"] == with_point


@pytest.mark.parametrize("content", ["1;1.200\n2;0.5\n3;1\n", "1,1.200\n2,950\n3,1\n"])
@pytest.mark.parametrize("decimal", [None, "comma"])
def test_a_file_that_shows_its_decimal_point_keeps_it(content, decimal, saved):
    assert read_weights(saved(content), PATH, decimal=decimal)["1"] == Fraction(6, 5)


@pytest.mark.parametrize("content", ["1;1.200\n2;2.400,5\n3;1\n", "1\t1,200\n2\t2,400.5\n3\t1\n"])
def test_a_number_with_both_marks_shows_which_is_which(content, saved):
    assert read_weights(saved(content), PATH) == {"1": 1200, "2": 2400.5, "3": 1}


def test_a_misspelt_first_name_is_no_title(saved):
    with pytest.raises(InputError, match="line 1: 'Mian' is not a vertex"):
        read_weights(saved("Mian St 5\nHigh St 7\n"), nx.path_graph(["Main St", "High St"]), forbid_unweighted=True)


def test_only_forbidden_vertices_may_lack_a_weight(saved):
    path = saved("node,cost\n1,5\n2,NA\n")
    assert read_weights(path, PATH, forbid=["2", "3"]) == read_weights(path, PATH, forbid_unweighted=True) == {"1": 5}
    with pytest.raises(InputError, match=r"'3' has no weight.*--forbid-unweighted"):
        read_weights(path, PATH, forbid=["2"])
