"""A family's shape, declared or derived, gives exactly its graphs, label for label."""

import random
import re
from dataclasses import replace

import networkx as nx
import pytest

from kmetric_ilp import InputError, named_graph
from kmetric_ilp.families import order_of
from kmetric_ilp.families.derived_shapes import NotInLayers
from kmetric_ilp.families.descriptions import describe_family
from kmetric_ilp.families.operations import OPERATIONS
from kmetric_ilp.families.registry import FAMILIES

# N stands for n, D for 2n, and T for 3n.
DECLARED = """
    path:N cycle:N wheel:N fan:N star:N empty:N bipartite:N,2 bipartite:3,N multipartite:2,N,1 circulant:N,1,3
    circulant:N,0,2,7 circulant:D,1,N circulant:T,2,N toeplitz:N,1,4 prism:N antiprism:N ladder:N moebius:N
    moebius:D flowersnark:N petersen:N,2 petersen:N,5 petersen:D,N sunlet:N helm:N gear:N friendship:N grid:N,3
    grid:2,N grid:2,N,3 grid:N,1 torus:N,4 torus:3,D torus:3,3,N cylinder:N,2 cylinder:4,N
    layered:N,c3-a0,a0-a1,b0-c6 layered:N,h-b0,a0-a1,h0-a2,c4-h layered:T,aD-b1,b0-b1,h-a0
    strip:N,a0-b2,a0-a1,a[0]-b[-2],drop=b[1],h-a[-1]
""".split()  # noqa: SIM905


def names(template):
    return lambda n: re.sub("[NDT]", lambda letter: str(n * " NDT".index(letter[0])), template)


def is_exact(template, description):
    for n in (description.described, description.described + 1, description.described + 6):
        if description.graph(n).build().adj != named_graph(names(template)(n)).adj:
            return False
    return True


@pytest.mark.parametrize("template", DECLARED)
def test_the_declaration_is_the_graph(template):
    description = describe_family(names(template))
    assert is_exact(template, description)
    assert order_of(names(template)(9)) == len(named_graph(names(template)(9)))
    if description.shape.wraps:
        for n in range(description.described, description.described + 4):
            graph = description.graph(n)
            assert len(graph.build().edges) - len(graph.shape.extra_edges) == graph.columns * (
                len(graph.shape.links) + len(graph.shape.spokes)
            )


def test_every_family_that_declares_layers_is_tested():
    declaring = {name for name, family in FAMILIES.items() if family.layering}
    assert declaring == {template.partition(":")[0] for template in DECLARED}


def random_strip(rng):
    layers = "ab"[: rng.randint(1, 2)]

    def place():
        return f"{rng.choice(layers)}[{rng.randint(-3, 2)}]"

    items = [f"{layer}0-{rng.choice(layers)}{rng.randint(0, 3)}" for layer in layers * rng.randint(1, 2)]
    items += [rng.choice([f"drop={place()}", f"{place()}-{place()}"]) for _ in range(rng.randint(0, 3))]
    return f"strip:N,{','.join(items)}"


def random_operation(rng, operand):
    word = rng.choice([word for word, operation in OPERATIONS.items() if operation.locality])
    if OPERATIONS[word].parameters == "G,H":
        return f"{word}({','.join(rng.sample([operand, rng.choice(['path:2', 'empty:1', 'path:1'])], 2))})"
    return f"power({operand},{rng.randint(2, 3)})" if word == "power" else f"{word}({operand})"


def nested_operations(seed, count):
    rng = random.Random(seed)
    while count:
        template = rng.choice([random_strip(rng), random_strip(rng), rng.choice(DECLARED)])
        for _ in range(rng.randint(1, 2)):
            template = random_operation(rng, template)
        try:
            yield template, describe_family(names(template))
        except NotInLayers:
            continue
        count -= 1


def test_operations_derive_the_shape_of_their_results():
    shapes = []
    for template, description in nested_operations(seed=1, count=25):
        assert is_exact(template, description), template
        shapes.append(description.shape)
    for part in ("twist", "spokes", "extra_edges", "dropped"):
        assert any(getattr(shape, part) for shape in shapes), part


def test_a_power_lacks_the_edges_whose_paths_would_leave_the_strip():
    template = "power(strip:N,a0-a1,a0-b1,a0-b3,2)"
    description = describe_family(names(template))
    assert is_exact(template, description)
    assert description.shape.missing_edges


def test_an_operation_that_claims_too_small_a_radius_is_described_wrongly(monkeypatch):
    template = "power(strip:N,a0-a1,a[0]-a[2],5)"
    assert is_exact(template, describe_family(names(template)))
    power = OPERATIONS["power"]
    monkeypatch.setitem(OPERATIONS, "power", replace(power, locality=power.locality._replace(radius=lambda G, r: 0)))
    assert not is_exact(template, describe_family(names(template)))


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("layered:6,a0-a1,h-a0", nx.wheel_graph(7)),
        ("layered:5,a3 - h", nx.star_graph(5)),
        ("layered:4,a0-b0,h-a0,h-b0,h-a1", nx.windmill_graph(4, 3)),
        ("layered:5,h0-h1", nx.cycle_graph(5)),
        ("line(layered:4,h-a0)", nx.complete_graph(4)),
        ("strip:3,a0-a1,a0-b0,b0-a1,drop=b[-1]", nx.windmill_graph(2, 3)),
        ("strip:6,a0-a1,a[0] - a[-1]", nx.cycle_graph(6)),
        ("join(strip:4,a0-a1,drop=a[1],drop = a[-2],path:1)", nx.path_graph(3)),
        ("strip:4,a0-a1,h-a[0]", nx.path_graph(5)),
        ("toeplitz:7,1,2", nx.power(nx.path_graph(7), 2)),
        ("cylinder:5,2", nx.circular_ladder_graph(5)),
    ],
)
def test_links_and_changes_give_their_graph(name, other):
    assert nx.is_isomorphic(named_graph(name), other)


def test_the_flower_snark_is_cubic_with_one_cycle_through_two_layers():
    G = named_graph("flowersnark:5")
    assert nx.is_k_regular(G, 3) and nx.girth(G) == 5
    assert nx.is_isomorphic(G.subgraph(v for v in G if v[0] in "cd"), nx.cycle_graph(10))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("layered:5,h-h", "expected layered"),
        ("layered:5,g-a0", "expected layered"),
        ("layered:5,h-a", "expected layered"),
        ("layered:5,a0-a1,drop=a[0]", "expected layered"),
        ("strip:5,a0-a1,h-h", "expected strip"),
        ("strip:5,a0-a1,a[0]-a3", "expected strip"),
        ("strip:5,a0-a1,drop=b[0]", "no link mentions the layer b"),
        ("strip:5,a0-a1,a[0]-a[5]", "the columns are 0 to 4"),
        ("strip:5,a0-a1,drop=a[-6]", "the columns are 0 to 4"),
        ("strip:5,drop=a[0]", "at least one link"),
        ("cylinder:5,0", "at least 1"),
    ],
)
def test_a_bad_item_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        named_graph(name)
