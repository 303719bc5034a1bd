"""Where pictures put the vertices."""

import networkx as nx
import numpy as np
import pytest

from kmetric_ilp import named_graph, read_graph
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
