"""Every reader keeps directions on request."""

import pytest

from kmetric_ilp import InputError, read_graph
from kmetric_ilp.io.formats import FORMATS

XML_NODES = '<node id="1"/><node id="2"/><node id="3"/>'
MIXED = {
    "Gephi": "Source,Target,Type\n2,1,Directed\n2,3,Undirected",
    "rows": "2 1\n2 3\n3 2\n3 3",
    "target first": "to,from\n1,2\n3,2\n2,3",
    "matrix": "0 0 0\n1 0 1\n0 1 0",
    "neighbours": "2: 1 3\n3: 2",
    "SIF": "2 pp 1 3\n3 pp 2",
    "arrows": "{2 -> 1, 2 <-> 3}",
    "pairs": "[(2, 1), (2, 3), (3, 2)]",
    "dictionary": "{2: [1, 3], 3: [2]}",
    "DIMACS": "p sp 3 2\na 2 1\ne 2 3",
    "Matrix Market": "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n2 1\n2 3\n3 2",
    "Pajek": "*Vertices 3\n*Arcs\n2 1\n*Edges\n2 3",
    "GML": "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 2 target 1 ]"
    " edge [ source 2 target 3 ] edge [ source 3 target 2 ] ]",
    "GraphML": f'<graphml><graph edgedefault="directed">{XML_NODES}<edge source="2" target="1"/>'
    '<edge source="2" target="3" directed="false"/></graph></graphml>',
    "GEXF": f'<gexf><graph>{XML_NODES}<edge source="2" target="1" type="directed"/>'
    '<edge source="2" target="3"/></graph></gexf>',
    "JSON": '{"nodes": [1, 2, 3], "links": [[2, 1], [2, 3], [3, 2]]}',
    "DOT": "digraph { 2 -> 1; 2 -> 3 -> 2 }",
    "EPANET": "[JUNCTIONS]\n1\n2\n3\n[PUMPS]\na 2 1\nb 2 3\nc 3 2",
    "TNTP": "<NUMBER OF LINKS> 3\n2 1 9 1 ;\n2 3 9 1 ;\n3 2 9 1 ;",
}


@pytest.mark.parametrize("name", MIXED)
def test_an_arc_goes_one_way_and_an_edge_both(name, saved):
    G = read_graph(saved(MIXED[name]), directed=True)
    assert set(G.edges) == {("2", "1"), ("2", "3"), ("3", "2")}
    assert "directions" not in G.graph["set_aside"]


@pytest.mark.parametrize("format", [f for f in FORMATS if f.names[0] != "observations"], ids=lambda f: f.names[0])
def test_directions_change_nothing_else(format, saved):
    path = saved(format.example)
    G = read_graph(path, format.names[0], directed=True)
    assert G.is_directed() and G.to_undirected().adj == read_graph(path, format.names[0]).adj


@pytest.mark.parametrize("text", ["% sym unweighted\n1 2\n2 3", "# Undirected graph: a\n1 2\n2 3", "Bg"])
def test_an_undirected_file_gives_both_arcs_and_says_so(text, saved):
    G = read_graph(saved(text), directed=True)
    assert G.size() == 4 and "every edge of the file goes both ways" in G.graph["notices"]


def test_digraph6_goes_from_row_to_column(saved):
    assert set(read_graph(saved("&AO"), directed=True).edges) == {("0", "1")}


def test_opposite_arcs_keep_their_own_lengths(saved):
    G = read_graph(saved("from,to,km\na,b,5\nb,a,2\na,b,4"), directed=True)
    assert (G["a"]["b"], G["b"]["a"]) == ({"km": "4"}, {"km": "2"})


def test_the_direction_of_a_pipe_is_stated(saved):
    assert "from its first node to its second" in read_graph(saved(MIXED["EPANET"]), directed=True).graph["read_as"]


@pytest.mark.parametrize(
    ("column", "rows"),
    [
        ("directed", "2,1,TRUE\n2,3,FALSE"),
        ("directed", "2,1,1\n2,3,0"),
        ("oneway", "2,1,yes\n2,3,"),
        ("one_way", "1,2,-1\n3,2,no"),
        ("type,oneway", "2,1,street,True\n2,3,lane,False"),
    ],
)
def test_a_column_says_which_rows_have_a_direction(column, rows, saved):
    path = saved(f"from,to,{column}\n{rows}\n")
    G = read_graph(path, directed=True)
    assert set(G.edges) == {("2", "1"), ("2", "3"), ("3", "2")}
    assert f'directions in column "{column.split(",")[-1]}"' in G.graph["read_as"]
    assert "directions" in read_graph(path).graph["set_aside"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,oneway\n1,2,F\n2,3,B\n", "line 3: the column 'oneway' must hold yes or no, not 'B'"),
        ("from,to,directed,oneway\n1,2,1,1\n2,3,1,0\n", "line 3: the columns 'directed' and 'oneway' disagree"),
    ],
)
def test_a_direction_that_is_unclear_matters_only_when_directions_are_kept(text, cause, saved):
    assert read_graph(saved(text)).size() == 2
    with pytest.raises(InputError, match=cause):
        read_graph(saved(text), directed=True)
