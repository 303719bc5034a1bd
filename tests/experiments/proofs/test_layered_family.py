"""A template is read as a family only if its links are fixed and its size is linear, for all n."""

import pytest

from experiments.proofs.layered_family import NoMethod, parse_family
from kmetric_ilp import InputError, named_graph


@pytest.mark.parametrize(
    ("template", "first", "columns_at_ten"),
    [
        ("prism:n", 3, 10),
        ("Wheel:N", 4, 9),
        ("fan:n+1", 1, 10),
        ("cycle:2*(n-3)", 5, 14),
        ("petersen:n,k+1", 7, 10),
        ("circulant:k*n+1,3,1,3,0", 3, 21),
        ("layered:n,a0-b5,b0-a2,a1-a0", 8, 10),
    ],
)
def test_from_its_first_n_each_link_gives_its_own_edges(template, first, columns_at_ten):
    family = parse_family(template, k=2)
    assert (family.first, family.columns(10)) == (first, columns_at_ten)
    for n in range(first, first + 12):
        edges = (len(family.links) + len(family.hub_layers)) * family.columns(n) - (not family.wraps)
        assert len(named_graph(family.name(n)).edges) == edges


@pytest.mark.parametrize(
    "template",
    [
        "circulant:2*n+1,1,n",
        "circulant:n,1,2+n//10**9",
        "layered:n,a0-a1,a0-a(min(n,2))",
        "cycle:n+n//10**9",
        "cycle:n*n",
        "cycle:100-n",
        "cycle:max(n,5)",
        "line(wheel:n)",
        "power(join(path:n,path:1),2)",
        "power(cycle:n,n)",
        "complement(cycle:n)",
        "lexicographic(path:2,cycle:n)",
        "cartesian(path:n,path:n)",
        "cartesian(path:2,gnp:n,0.5)",
        "grid:n,n",
        "line(empty:n)",
        "tensor(path:n,path:0)",
        "corona(path:0,path:n)",
        "bipartite:n,n+1",
        "circulant:100,n",
        "toeplitz:2*n,1,n",
        "strip:2*n,a0-a1,a[0]-a[n]",
    ],
)
def test_other_templates_have_no_method(template):
    with pytest.raises(NoMethod):
        parse_family(template, k=1)


@pytest.mark.parametrize("column", ["1(n+10)", "(n+10)0", "(n+10)(n+10)", "(1)(n+10)", "(n+10)(1)"])
def test_an_expression_that_gives_only_some_digits_is_refused(column):
    """The step 1(n+10) is 199 at n = 89, and 1100 at n = 90."""
    with pytest.raises(InputError):
        parse_family(f"layered:n+109,a0-a1,a0-a{column}", k=1)


def test_a_misspelt_name_is_bad_input():
    with pytest.raises(InputError, match="did you mean prism"):
        parse_family("prisn:n", k=1)
