"""Files in every format read back as they were written, and damaged ones are refused by their cause."""

import bz2
import csv
import gzip
import io
import json
import lzma
import random
import zipfile

import networkx as nx
import openpyxl
import pytest
import scipy.io

from kmetric_ilp import InputError, limits, named_graph, read_graph, read_graphs
from tests.oracle import SHARED, needs_shared


def shape(G):
    return set(G), {frozenset(edge) for edge in G.edges}


def lines(rows):
    return "\n".join(rows) + "\n"


def mtx(G):
    data = io.BytesIO()
    scipy.io.mmwrite(data, nx.to_scipy_sparse_array(G))
    return data.getvalue()


def xlsx(G):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in [("Type", "Target", "Source"), *(("Undirected", u, v) for u, v in G.edges)]:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def quoted(name):
    return '"' + name.replace('"', '\\"') + '"'


NUMBERED = {
    "graph6": (0, nx.to_graph6_bytes),
    "sparse6": (0, lambda G: nx.to_sparse6_bytes(nx.convert_node_labels_to_integers(G), header=False)),
    "dimacs": (1, lambda G: lines([f"p edge {len(G)} {G.size()}", *(f"e {u} {v}" for u, v in G.edges)])),
    "pace": (1, lambda G: lines([f"p tw {len(G)} {G.size()}", *(f"{u} {v}" for u, v in G.edges)])),
    "mtx": (1, mtx),
    "bare matrix": (1, lambda G: lines(" ".join(str(int(u in G[v])) for u in G) for v in G)),
    "adjlist": (0, lambda G: lines(["# GMT today", *nx.generate_adjlist(G)])),
}
NAMED = {
    "gml": lambda G: lines(nx.generate_gml(G)),
    "graphml": lambda G: lines(nx.generate_graphml(G)),
    "gexf": lambda G: lines(nx.generate_gexf(G)),
    "json": lambda G: json.dumps(nx.node_link_data(G, edges="links")),
    "pajek": lambda G: lines(nx.generate_pajek(G)),
    "dot": lambda G: lines(["graph {", *map(quoted, G), *("--".join(map(quoted, e)) for e in G.edges), "}"]),
    "named matrix": lambda G: nx.to_pandas_adjacency(G).to_csv(),
}
EDGES_ONLY = {
    "csv": lambda G: nx.to_pandas_edgelist(G).to_csv(index=False),
    "tsv": lambda G: nx.to_pandas_edgelist(G).to_csv(sep="\t"),
    "xlsx": xlsx,
    "edgelist": lambda G: lines(f"{quoted(u)} {quoted(v)} {{'weight': 2, 'a': 1}}" for u, v in G.edges),
}
NAMES = ["NA", "007", "null", "a b", "Łódź", "x,y", "C#", "<b>", "1e3", "it's", "a;b", "-1", "(1, 2)", "7"]


def sample(name, rng):
    """A random graph, and its file in a format."""
    G = nx.gnp_random_graph(rng.randint(4, len(NAMES)), rng.random(), rng.randrange(10**6))
    G.add_edge(0, 1)
    if name in NUMBERED:
        first, write = NUMBERED[name]
        G = nx.relabel_nodes(G, lambda v: str(v + first))
    else:
        write = (NAMED | EDGES_ONLY)[name]
        G = nx.relabel_nodes(G, dict(enumerate(rng.sample(NAMES, len(G)))))
        G.remove_nodes_from(list(nx.isolates(G)) if name in EDGES_ONLY else [])
    content = write(G)
    return G, content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize("name", [*NUMBERED, *NAMED, *EDGES_ONLY])
def test_a_written_graph_reads_back_the_same(name, saved):
    rng = random.Random(0)
    for trial in range(16):
        G, content = sample(name, rng)
        if name != "xlsx" and trial % 2:
            encoding = rng.choice(["utf-8-sig", "utf-16", "utf-16-le"])
            content = content.decode().replace("\n", "\r\n").encode(encoding)
        pack = rng.choice([bytes, gzip.compress, bz2.compress, lzma.compress])
        assert shape(read_graph(saved(pack(content)))) == shape(G)


@pytest.mark.parametrize("name", [*NUMBERED, *NAMED, *EDGES_ONLY])
def test_damage_gives_only_our_own_error(name, saved):
    rng, refused = random.Random(1), 0
    for _ in range(20 if name == "xlsx" else 50):
        content = bytearray(rng.choice([bytes] * 9 + [gzip.compress])(sample(name, rng)[1]))
        for _ in range(rng.randint(1, 3)):
            at = rng.randint(0, len(content))
            junk = bytes(rng.choices(b'01 \n\t,;:"[]{}<>#%*-\xff\x00a', k=rng.randint(0, 3)))
            content[at : at + rng.choice([0, 1, 5, 10**6])] = junk
        try:
            list(read_graphs(saved(bytes(content))))
        except InputError as error:
            assert "graph" in str(error) and "\n" not in str(error)
            refused += 1
    assert refused > 5


PATH = {"a", "b", "é"}, {frozenset("ab"), frozenset("bé")}


@pytest.mark.parametrize(
    "content",
    [
        "a b\nb é # the last\n",
        "Roads of 2020\n\n SOURCE ; target ;Weight\n;;\na ; b;1,5\nb;é;2\n",
        "sep=;\nFrom;To\na;b\nb;é\n",
        "Id,Target,Source\n1,a,b\n2,b,é\n".encode("cp1252"),
        "Person,Friend,Years\na,b,1\nb,é,2\n",
        "a: b\nb: a, é\n",
        "b a é\na b\né b\n",
        'digraph { node [shape=box]; b:n -> {a; "é"} /* x */ [label=<<b>x</b>>] }',
        "*vertices 3\n1 a\n2 b\n3 é\n*matrix\n0 1 0\n1 0 1\n0 1 0\n",
        "a,b,é\n0,1,0\n1,0,1\n0,1,0\n",
    ],
)
def test_files_as_people_save_them(content, saved):
    assert shape(read_graph(saved(content))) == PATH


def test_konect_sides_and_announced_vertices(saved):
    G = read_graph(saved("% bip unweighted\n% 2 2 2\n1 1\n2 1\n"))
    assert (set(G), G.size()) == ({"L1", "L2", "R1", "R2"}, 2)


def test_what_is_set_aside_is_listed(saved):
    G = read_graph(saved("source,target,type,km\na,b,Directed,5\nb,a,Directed,2\nc,c,Directed,1\n"))
    assert G.graph["set_aside"] == ["1 repeated edge", "1 loop", "directions"]
    assert (set(G), G["a"]["b"]["km"]) == ({"a", "b", "c"}, "2")


LAUGHS = '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "line 1: the file is empty"),
        (b"\x00\x01\x02\x03", "binary"),
        ("0 1\n1 0\n", "--format matrix"),
        ("Person,Friend\na,b\nb,c\n", "--header"),
        ("1 2\n2 3\n3\n", "line 3: an edge needs two ends"),
        ("p edge 4 3\ne 1 2\n", "1 of the 3 edges"),
        ("p edge 2 1\ne 1 3\n", "line 2: vertex 3 is outside"),
        ("p edge 4000000000 1\ne 1 2\n", "too large"),
        (":~~~~~~~~\n", "too large"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", "square"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not a vertex"),
        ('graph [ node [ id 1 label "a" ]\nedge [ source 1\ntarget 1 ]\nedge [ source 1 target a ] ]', "line 4.*'a'"),
        ('<graphml><graph>\n<node id="a"/><edge source="a"/></graph></graphml>', "line 2: an edge lacks an end"),
        ('<!DOCTYPE g SYSTEM "other"><graphml>&a;</graphml>', "entities"),
        ('a,b\nb,"c\nd,e\n', "line 2: a quotation mark is never closed"),
        ('{"a": "\\\\", "b": "\\"]]]",\n"nodes": ' + "[" * 100, "line 2.*nesting"),
        ("graph [ node [ id 1 ] edge [ source 1 target 1 source 1 ] ]", "edge has a second source"),
        ('{"nodes": [{"id": 0.5}, {"id": 1.5}], "links": [{"source": 0, "target": 1}]}', "'0', which is not a node"),
        ("graph [ " + "a [ " * 200, "nesting"),
        ('{"nodes": ' + "[" * 100_000, "nesting"),
        ("graph " + "{" * 200, "nesting"),
        (LAUGHS, "entities"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "other">]><graphml>&a;</graphml>', "entities"),
        (gzip.compress(b"a b\n" * 1000, mtime=0)[:-12], "cut short"),
        ("é ü\nü ö".encode() + b"\xff", "line 2: the text is not valid UTF-8"),
        ("target,km\na,1\nb,2\n", "table of vertices"),
        ("Bg\nBw\n", "more than one graph"),
    ],
)
def test_bad_files_are_refused_by_cause(content, cause, saved):
    with pytest.raises(InputError, match=cause):
        read_graph(saved(content))


def test_options_settle_what_is_ambiguous(saved):
    assert set(read_graph(saved("0 1\n1 0\n"), "matrix")) == {"1", "2"}
    assert set(read_graph(saved("0 1\n1 0\n"), "edgelist")) == {"0", "1"}
    assert [len(read_graph(saved("P,F\na,b\n"), header=header)) for header in (True, False)] == [2, 4]


def test_archives_that_expand_too_far(saved, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", "a" * 20_000)
    for content in (gzip.compress(b"a b\n" * 5000), data.getvalue()):
        with pytest.raises(InputError, match="too large"):
            read_graph(saved(content))


@pytest.mark.parametrize("name", ["complete:100000000", "hypercube:99999", "wheel:3", "grid:4", "whel:5"])
def test_bad_names_are_refused(name):
    with pytest.raises(InputError):
        named_graph(name)


@needs_shared
@pytest.mark.parametrize("folder", ["graphs", "inputs"])
def test_the_reference_files(folder):
    with open(SHARED / folder / "expected.csv") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        graphs = read_graphs(SHARED / folder / row["file"])
        if row["vertices"] == "refuse":
            with pytest.raises(InputError, match="line 1"):
                next(graphs)
            continue
        G, *others = graphs
        found = {"vertices": len(G), "edges": G.size(), "graphs": 1 + len(others)}
        found["components"] = nx.number_connected_components(G)
        assert all(int(row.get(key, value)) == value for key, value in found.items()), row["file"]
