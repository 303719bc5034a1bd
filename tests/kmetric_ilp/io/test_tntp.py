"""Road networks in TNTP, with the headers that its files have."""

import pytest

from kmetric_ilp import InputError, read_graph

METADATA = "<NUMBER OF ZONES> 1\t\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n\n"
LINKS = "\t70\t80\t900\t2.5\t1\t;\n\t80\t70\t900\t2.25\t1\t;\n~ a closed road\n80 90 900 4 2;\n"


@pytest.mark.parametrize(
    "header",
    [
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n",
        "~ \tInit node \tTerm node \tCapacity (veh/h)\tLength (ft)\tFree Flow Time (min)\t;\n",
        "~ Init node Term node Capacity Length Free Flow Time ;\n",
        "",
    ],
)
def test_links_become_edges_with_their_columns(header, saved):
    G = read_graph(saved(METADATA + header + LINKS))
    assert list(G.edges(data="length")) == [("70", "80", "2.25"), ("80", "90", "4")]
    assert G["80"]["90"] == {"capacity": "900", "length": "4", "free_flow_time": "2"}
    assert "1 announced node that no link names" in G.graph["set_aside"]


def test_the_ends_may_follow_a_column_of_ids(saved):
    G = read_graph(saved(METADATA + "~ link_id init_node term_node\n1 5 6 ;\n2 6 7 ;\n3 7 8 ;\n"))
    assert list(G) == ["5", "6", "7", "8"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (METADATA + "1 2 900 ;\n", "1 of the 3 edges"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 6.0;\n", "_net.tntp"),
        ("node x y ;\n1 0 0 ;\n", "_net.tntp"),
    ],
)
def test_other_files_of_the_collection_are_refused(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        read_graph(saved(text, "roads.tntp"))


def test_a_connector_of_length_zero_is_an_edge(saved):
    original = "<FIRST THRU NODE> -1\n<ORIGINAL HEADER>~ \tTail\tHead\tCapacity\tLength\t;\n<NUMBER OF LINKS> 2\n"
    G = read_graph(saved(original + "~ tail node\thead node\tcapacity\tlength (miles)\t;\n1 2 9 0.0 ;\n2 3 9 0.5 ;\n"))
    assert list(G.edges(data="length")) == [("1", "2", "0.0"), ("2", "3", "0.5")]
    assert "columns in the usual order" in G.graph["read_as"]
