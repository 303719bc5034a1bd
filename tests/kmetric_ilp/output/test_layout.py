"""Where pictures put the vertices."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import draw, named_graph, read_graph
from kmetric_ilp.families import usual_layout
from kmetric_ilp.output.layout import layout
from kmetric_ilp.problem.network_building import build_network


@pytest.mark.parametrize(
    "text",
    [
        "graph [ node [ id 1 graphics [ x 0 y 5 ] ] node [ id 2 graphics [ x 7 y 1 ] ] edge [ source 1 target 2 ] ]",
        '*Vertices 2\n1 "a" 0 5 0.5\n2 "b" 7 1 0.5\n*Edges\n1 2\n',
        'graph { a [pos="0,5!"]; b [pos="7,1"]; a -- b }',
        '{"nodes": [{"id": "a", "Longitude": 0, "Latitude": 5}, {"id": "b", "x": 7, "y": 1}], "links": []}',
        '<gexf><graph><node id="a"><viz:position x="0" y="5"/></node><node id="b"><viz:position x="7" y="1"/></node>'
        "</graph></gexf>",
    ],
)
def test_a_picture_uses_the_coordinates_in_the_file(text, saved):
    G = read_graph(saved(text))
    assert layout(G, build_network(G)).points == [(0, 5), (7, 1)]


def test_small_components_leave_the_large_one_most_of_the_picture():
    G = nx.disjoint_union_all([nx.grid_2d_graph(12, 12), *[nx.path_graph(2)] * 12, nx.empty_graph(3)])
    points = np.array(layout(G, build_network(G)).points)
    assert np.ptp(points[:144], axis=0).prod() > 0.5 * np.ptp(points, axis=0).prod()


def test_a_changed_graph_loses_its_usual_layout():
    G = named_graph("prism:5")
    assert usual_layout(G)
    G.remove_node("a0")
    assert usual_layout(G) is None


def test_no_name_covers_another_where_vertices_crowd():
    rng = random.Random(0)
    G = nx.path_graph([f"J-{i}" for i in range(90)])
    for i, v in enumerate(G):
        spread = 100 if i < 10 else 12
        G.nodes[v]["pos"] = (rng.gauss(0, spread), rng.gauss(0, spread))
    sensors = ["J-20", "J-40", "J-60"]
    figure = draw(G, sensors)
    boxes = {text.get_text(): text.get_window_extent() for text in figure.axes[0].texts}
    assert set(sensors) <= set(boxes) and len(boxes) > 20
    assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].shrunk(0.9, 0.8).overlaps(boxes[b])] == []
