"""A family's declared layers and links are exactly its graph, label for label."""

import networkx as nx
import pytest

from kmetric_ilp import InputError, named_graph
from kmetric_ilp.families import layered_form, order_of, usual_layout
from kmetric_ilp.families.registry import FAMILIES

TEMPLATES = [
    "cycle:{}",
    "wheel:{}",
    "fan:{}",
    "circulant:{},1,3",
    "circulant:{},0,2,7",
    "prism:{}",
    "antiprism:{}",
    "petersen:{},2",
    "petersen:{},5",
    "sunlet:{}",
    "helm:{}",
    "gear:{}",
    "friendship:{}",
    "layered:{},c3-a0,a0-a1,b0-c6",
    "layered:{},h-b0,a0-a1,h0-a2,c4-h",
]


@pytest.mark.parametrize("template", TEMPLATES)
def test_the_declaration_is_the_graph(template):
    first = layered_form(template.format(4))
    for n in range(4, 12):
        G = named_graph(template.format(n))
        form = layered_form(template.format(n))
        columns = range(form.columns)
        vertices = [form.label(layer, i) for layer in form.layers for i in columns]
        edges = [
            (form.label(a, i), form.label(b, i + step))
            for a, b, step in form.links
            for i in columns
            if form.wraps or i + step in columns
        ]
        edges += [(form.hub, form.label(layer, i)) for layer in form.hub_layers for i in columns]
        assert list(G) == ([*vertices, form.hub] if form.hub_layers else vertices)
        assert set(map(frozenset, G.edges)) == {frozenset((u, v)) for u, v in edges if u != v}
        assert form._replace(columns=first.columns) == first
        assert order_of(template.format(n)) == len(G) == len(set(usual_layout(G)))


def test_every_family_that_declares_layers_is_tested():
    declaring = {name for name, family in FAMILIES.items() if family.layering}
    assert declaring == {template.partition(":")[0] for template in TEMPLATES}


@pytest.mark.parametrize("name", ["path:5", "moebius:5", "grid:3,4", "line(cycle:5)"])
def test_other_names_declare_nothing(name):
    assert layered_form(name) is None


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("layered:6,a0-a1,h-a0", nx.wheel_graph(7)),
        ("layered:5,a3 - h", nx.star_graph(5)),
        ("layered:4,a0-b0,h-a0,h-b0,h-a1", nx.windmill_graph(4, 3)),
        ("layered:5,h0-h1", nx.cycle_graph(5)),
        ("line(layered:4,h-a0)", nx.complete_graph(4)),
    ],
)
def test_a_hub_is_joined_to_a_whole_layer(name, other):
    assert nx.is_isomorphic(named_graph(name), other)


@pytest.mark.parametrize("link", ["h-h", "g-a0", "h-a"])
def test_only_h_is_a_hub(link):
    with pytest.raises(InputError, match="expected layered"):
        named_graph(f"layered:5,{link}")
