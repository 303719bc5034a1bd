"""A file is read as the graph that was written, or refused: never as another graph."""

import csv
import json
import random
import re
import shlex

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from kmetric_ilp import InputError, read_graph, read_graphs, read_weights
from tests.oracle import SHARED, needs_shared


def each(form, rows, joint="\n"):
    return joint.join(form.format(*row) for row in rows)


def ends(G, rng):
    """The edges in a random order and direction."""
    return [tuple(rng.sample(edge, 2)) for edge in rng.sample(list(G.edges), G.size())]


def matrix(G):
    return nx.to_numpy_array(G, dtype=int)


def matrix_rows(G, joint=" "):
    return [joint.join(map(str, row)) for row in matrix(G)]


def neighbour_lines(G, form="{v}: {near}", joint=" "):
    return "\n".join(form.format(v=v, near=joint.join(map(str, G[v]))) for v in G)


def frame(G, rng, *names):
    return pd.DataFrame(ends(G, rng), columns=list(names) or None)


def counted(G, rng, first=1):
    return [(i, *edge) for i, edge in enumerate(ends(G, rng), first)]


def weighted_metis(G, rng):
    lines = (" ".join([str(v), *(f"{u} {u + v}" for u in G[v])]) for v in G)
    return f"% a comment\n{len(G)} {G.size()} 011\n" + "\n".join(lines)


def epanet(G, rng):
    pipes = each(" P{0} J{1} J{2} 10 12 100 0 Open ;", counted(G, rng))
    return f"; saved\n[Junctions]\n{each(' J{} 0', zip(G))}\n[PIPES]\n;ID Node1 Node2\n{pipes}\n[END]\n"


def names(G, prefix):
    return [f"{prefix}{v}" for v in G]


def named_frame(G):
    return pd.DataFrame(matrix(G), names(G, "n"), names(G, "n"))


READ = {
    "plain": lambda G, rng: each("{} {}", G.edges),
    "with dictionaries": lambda G, rng: each("{} {} {{}}", ends(G, rng)),
    "with dates": lambda G, rng: each("n{},n{},2020-01-31 10:00:00", ends(G, rng)),
    "write.table, any names": lambda G, rng: '"who" "whom"\n' + each('"{}" {} {}', counted(G, rng)),
    "with decimals": lambda G, rng: each("{} {} 0.75", ends(G, rng)),
    "tuples for names": lambda G, rng: each("({}, 0) ({}, 0) {{}}", ends(G, rng)),
    "bare tuples for names": lambda G, rng: each("({}, 0) ({}, 0)", ends(G, rng)),
    "calls for names": lambda G, rng: each("f({}) f({})", ends(G, rng)),
    "savetxt": lambda G, rng: each("{:.18e} {:.18e}", ends(G, rng)),
    "floats in one column": lambda G, rng: "from,to\n" + each("{},{}.0", ends(G, rng)),
    "one count": lambda G, rng: f"{len(G)}\n" + each("{} {}", ends(G, rng)),
    "counts on two lines": lambda G, rng: f"{len(G)}\n{G.size()}\n" + each("{} {}", ends(G, rng)),
    "closed by semicolons": lambda G, rng: each("{},{};", ends(G, rng)),
    "closed by commas": lambda G, rng: each("{} {} ,", ends(G, rng)),
    "years beside the ends": lambda G, rng: "start,end,gene_a,gene_b\n" + each("1990,1995,g{},g{}", ends(G, rng)),
    "Markdown": lambda G, rng: "| from | to |\n|---|---|\n" + each("| n{} | n{} |", ends(G, rng)),
    "SIF under a header": lambda G, rng: "source\ttype\ttarget\n" + each("g{}\tpp\tg{}", ends(G, rng)),
    "matrix with NA": lambda G, rng: "\n".join(matrix_rows(G)).replace("0", rng.choice(["NA", "NaN", "Inf"])),
    "matrix with blanks": lambda G, rng: named_frame(G).replace(0, None).to_csv(),
    "matrix with a blank diagonal": lambda G, rng: named_frame(G).mask(np.eye(len(G), dtype=bool)).to_csv(),
    "bare matrix with a blank diagonal": lambda G, rng: (
        named_frame(G).mask(np.eye(len(G), dtype=bool)).to_csv(header=False, index=False)
    ),
    "lower triangle": lambda G, rng: named_frame(G).where(np.tri(len(G), dtype=bool)).to_csv(),
    "matrix with R's names": lambda G, rng: pd.DataFrame(
        matrix(G), [f"{v} a" for v in G], [f"X{v}.a" for v in G]
    ).to_csv(),
    "matrix with 0 in its corner": lambda G, rng: pd.DataFrame(matrix(G), list(G), list(G)).to_csv(index_label="0"),
    "pandas": lambda G, rng: frame(G, rng).to_csv(),
    "pandas, weighted": lambda G, rng: frame(G, rng, "a", "b").assign(w=0.5).to_csv(),
    "pandas, saved twice": lambda G, rng: frame(G, rng, "a", "b").to_csv(index_label="Unnamed: 0"),
    "pandas, printed with names": lambda G, rng: frame(G, rng, "source", "target").to_string(),
    "u and v last": lambda G, rng: "key,length,v,u\n" + each("0,2.5,{},{}", ends(G, rng)),
    "write.csv": lambda G, rng: '"","V1","V2"\n' + each('"{}","n{}","n{}"', counted(G, rng)),
    "write.table": lambda G, rng: '"V1" "V2"\n' + each('"{}" {} {}', counted(G, rng)),
    "write.table, named": lambda G, rng: '"from" "to" "km"\n' + each('"{}" "n{}" "n{}" 3', counted(G, rng)),
    "write.table, no rows' names": lambda G, rng: '"V1" "V2"\n' + each('"n{}" "n{}"', ends(G, rng)),
    "matrix under ids": lambda G, rng: "\n".join([",".join(names(G, "id")), *matrix_rows(G, ",")]),
    "matrix under nodes": lambda G, rng: pd.DataFrame(matrix(G), columns=names(G, "node")).to_csv(),
    "matrix from write.table": lambda G, rng: "\n".join(
        [" ".join(names(G, "V")), each('"{}" {}', enumerate(matrix_rows(G), 1))]
    ),
    "matrix from pandas": lambda G, rng: pd.DataFrame(matrix(G)).to_csv(),
    "matrix without spaces": lambda G, rng: "\n".join(matrix_rows(G, "")),
    "matrix under its size": lambda G, rng: "\n".join([str(len(G)), *matrix_rows(G)]),
    "neighbours": lambda G, rng: neighbour_lines(G),
    "neighbours in brackets": lambda G, rng: neighbour_lines(G, "{v}: [{near}]", ", "),
    "METIS": lambda G, rng: f"{len(G)} {G.size()}\n" + neighbour_lines(G, "{near}"),
    "METIS, weighted": weighted_metis,
    "EPANET": epanet,
    "SIF": lambda G, rng: each("g {}\tpp\tg {}", ends(G, rng)),
    "SIF with many partners": lambda G, rng: neighbour_lines(G, "{v} pd {near}"),
    "dashes": lambda G, rng: each("{}--{};", ends(G, rng)),
    "arrows": lambda G, rng: each("n{} -> n{}", ends(G, rng)),
    "one dash": lambda G, rng: each("n{} - n{}", ends(G, rng)),
    "Mathematica": lambda G, rng: "{" + each(r"{} \[UndirectedEdge] {}", ends(G, rng), ", \n ") + "}",
    "Mathematica, quoted": lambda G, rng: "{" + each('"{}" <-> "{}"', ends(G, rng), ", ") + "}",
    "Mathematica's Graph": lambda G, rng: f"Graph[{set(G)}, {{{each('{} <-> {}', G.edges, ', ')}}}, VertexSize -> 1]",
    "Mathematica's pairs": lambda G, rng: "Out[3]= {" + each("{{{}, {}}}", ends(G, rng), ", ") + "}",
    "Mathematica's reals": lambda G, rng: "{{" + "},\n{".join(matrix_rows(G, ", ")).replace("1", "0.75`") + "}}",
    "networkx's view": lambda G, rng: repr(G.edges),
    "networkx's data": lambda G, rng: f"edges = {[(f'n{u}', f'n{v}', {'weight': 2}) for u, v in G.edges]}",
    "pairs of tuples": lambda G, rng: str([((u, 0), (v, 0)) for u, v in G.edges]),
    "a pair on each line": lambda G, rng: each("({}, {})", ends(G, rng)),
    "a dictionary": lambda G, rng: f"Graph({nx.to_dict_of_lists(G)})",
    "a dictionary in JSON": lambda G, rng: json.dumps(nx.to_dict_of_lists(G)),
    "NumPy's repr": lambda G, rng: repr(matrix(G).astype(np.int8)),
    "NumPy's print": lambda G, rng: str(matrix(G).astype(float)),
    "NumPy's scalars": lambda G, rng: str([tuple(edge) for edge in np.array(G.edges)]),
    "Sage's matrix": lambda G, rng: each("[{}]", zip(matrix_rows(G))),
    "GAP": lambda G, rng: "E := [ " + each("[ {}, {} ]", G.edges, ",\n  ") + " ];;",
    "GAP's neighbours": lambda G, rng: str([sorted(G[v]) for v in G]),
    "MATLAB": lambda G, rng: "A = [" + "\n".join(matrix_rows(G)) + "]; % the graph",
    "MATLAB's edges": lambda G, rng: "E = [" + each("{} {}", G.edges, "; ") + "];",
    "Cytoscape's JSON": lambda G, rng: json.dumps(nx.cytoscape_data(G)),
    "adjacency data": lambda G, rng: json.dumps(nx.adjacency_data(G)),
}
READ_WITH_THE_HINT = {
    "with labels": lambda G, rng: each("v{} v{} friend", ends(G, rng)),
    "pandas, printed": lambda G, rng: frame(G, rng).to_string(),
    "x and y above words": lambda G, rng: "x y\n" + each("{} {}", [("ab" * u, "ab" * v) for u, v in G.edges]),
    "two words above three columns": lambda G, rng: "Road network\n" + each("{} {} 75", ends(G, rng)),
    "many numbers": lambda G, rng: each("{},{},0.5,70,80", ends(G, rng)),
    "counts": lambda G, rng: f"{len(G)} {G.size()}\n" + each("{} {}", ends(G, rng)),
    "counts above names": lambda G, rng: f"{len(G)} {G.size()}\n" + each("n{} n{}", ends(G, rng)),
    "counts above weights": lambda G, rng: f"{len(G)} {G.size()}\n" + each("{} {} 7", ends(G, rng)),
    "counts above both directions": lambda G, rng: f"{len(G)} {G.size()}\n" + each("{0} {1}\n{1} {0}", G.edges),
    "three counts": lambda G, rng: f"{len(G)} {len(G)} {G.size()}\n" + each("{} {}", ends(G, rng)),
    "index without a name": lambda G, rng: each("{} {} {}", counted(G, rng)),
    "named edges": lambda G, rng: each("e{},n{},n{}", counted(G, rng)),
    "numbered edges": lambda G, rng: "line,left,right\n" + each("{},{},{}", counted(G, rng, 100)),
    "named edges under words": lambda G, rng: "pipe,left,right\n" + each("e{},n{},n{}", counted(G, rng)),
    "a date first": lambda G, rng: "date,caller,callee,size\n" + each("2020-01-01,n{},n{},1", ends(G, rng)),
    "a time first": lambda G, rng: each("{} {} {}", [(500 + i // 2, u, v) for i, u, v in counted(G, rng)]),
    "years called from and to": lambda G, rng: "who,whom,from,to\n" + each("n{},n{},1990,1995", ends(G, rng)),
    "years called start and end": lambda G, rng: "who,whom,start,end\n" + each("{},{},1990,1995", ends(G, rng)),
    "two named pairs": lambda G, rng: "person1,person2,from,to\n" + each("{},{},1990,1995", ends(G, rng)),
    "DIMACS without p": lambda G, rng: each("e {} {}", ends(G, rng)),
    "an unknown header": lambda G, rng: "who whom\n" + each("n{} n{}", ends(G, rng)),
    "a title": lambda G, rng: "Roads\n" + each("n{},n{}", ends(G, rng)),
    "a title and a header": lambda G, rng: "Roads\nwho,whom\n" + each("n{},n{}", ends(G, rng)),
    "a long title": lambda G, rng: "The roads of Elm county\n" + each("n{} n{}", ends(G, rng)),
    "a title with a number": lambda G, rng: "Graph 1\n" + each("{} {}", ends(G, rng)),
    "counts in words": lambda G, rng: f"nodes {len(G)}\nedges {G.size()}\n" + each("{} {}", ends(G, rng)),
    "units": lambda G, rng: "from,to,length\nid,id,km\n" + each("{},{},2", ends(G, rng)),
    "every pair": lambda G, rng: "i,j,tie\n" + each("{},{},{}", [(u, v, int(u in G[v])) for u in G for v in G]),
    "every pair once": lambda G, rng: each("{} {} {}", [(u, v, int(u in G[v])) for u in G for v in G if u < v]),
    "neighbours in one cell": lambda G, rng: "node,friends\n" + neighbour_lines(G, '{v},"{near}"', ","),
    "neighbours once": lambda G, rng: "\n".join(nx.generate_adjlist(G)),
}
READ_OR_REFUSED = {
    "end marker": lambda G, rng: each("{} {}\n", G.edges, "") + rng.choice(["0 0", "-1", "END", "-1 -1", "999 999"]),
    "ends in two rows": lambda G, rng: "\n".join(" ".join(map(str, row)) for row in zip(*G.edges)),
    "matrix with -1 for no edge": lambda G, rng: "\n".join(matrix_rows(G)).replace("1", "2").replace("0", "-1"),
    "matrix with 999 for no edge": lambda G, rng: "\n".join(matrix_rows(G)).replace("0", "999"),
    "matrix beside numbers": lambda G, rng: each("{} {}", enumerate(matrix_rows(G), 1)),
    "matrix with its names last": lambda G, rng: (
        ",".join(names(G, "n")) + "\n" + each("{},{}", zip(matrix_rows(G, ","), names(G, "n"))).replace("1,", "2.5,")
    ),
    "table of vertices": lambda G, rng: "id,group,age\n" + each("{},{},30", [(v, v % 3 + 1) for v in G]),
    "table of named vertices": lambda G, rng: "name,degree\n" + each("n{},{}", G.degree),
    "two-mode matrix": lambda G, rng: ",a,b,c\n" + each("n{},{},{},2", [(v, v % 3, G.degree[v]) for v in G]),
    "weighted arrows": lambda G, rng: each("{} -- {} 2.5", ends(G, rng)),
    "arrows between words": lambda G, rng: each("town {} -- town {}", ends(G, rng)),
    "unquoted tuples": lambda G, rng: each("({}, 0),({}, 0)", ends(G, rng)),
    "unknown relation": lambda G, rng: each("{} binds {}", ends(G, rng)),
    "neighbours alone": lambda G, rng: neighbour_lines(G, "{near}"),
    "invariants": lambda G, rng: neighbour_lines(G) + "\nGirth: 3\nAcyclic: No",
    "incidence matrix": lambda G, rng: "\n".join(
        " ".join(str(int(v in edge)) for edge in [*G.edges, ()] * 2) for v in G
    ),
    "matrix under ids, cut short": lambda G, rng: "\n".join([",".join(names(G, "id")), *matrix_rows(G, ",")[:-1]]),
    "weighted LGL": lambda G, rng: "\n".join(f"# n{v}\n" + each("n{} 1.5", zip(G[v])) for v in G),
    "Trivial Graph Format": lambda G, rng: each("{0} n{0}", zip(G)) + "\n#\n" + each("{} {}", G.edges),
    "gSpan": lambda G, rng: "t # 0\n" + each("v {} 1\n", zip(G), "") + each("e {} {} 1", G.edges),
    "another graph's call": lambda G, rng: f"GraphComplement[{{{each('{} <-> {}', nx.complement(G).edges, ', ')}}}]",
}
SEVERAL = {
    "lists": (lambda G: neighbour_lines(G), "\n\n"),
    "lists without a break": (lambda G: neighbour_lines(G), "\n"),
    "lists without colons": (lambda G: neighbour_lines(G, "{v} {near}"), "\n\n"),
    "matrices": (lambda G: "\n".join(matrix_rows(G)), "\n\n"),
    "Sage's matrices": (lambda G: each("[{}]", zip(matrix_rows(G))), "\n\n"),
    "printed edges": (lambda G: str(list(G.edges)), "\n"),
}


def graph(rng):
    """A connected graph on 1 to n that has a cycle, and a vertex of degree 3 or more."""
    while True:
        n = rng.choice([5, 6, 7, 9, 12, 24])
        G = nx.gnm_random_graph(n, rng.randint(n + 1, min(3 * n, n * (n - 1) // 2 - 1)), rng.randrange(10**6))
        if nx.is_connected(G):
            return nx.convert_node_labels_to_integers(G, 1)


def same(G, H):
    return nx.faster_could_be_isomorphic(G, H) and nx.is_isomorphic(G, H)


@pytest.mark.parametrize("name", READ)
def test_what_users_bring_is_read(name, saved):
    rng = random.Random(0)
    for _ in range(10):
        text = READ[name](G := graph(rng), rng)
        assert same(read_graph(saved(text)), G), text


def first_hint(error):
    """The first options that a refusal offers, as keyword arguments of read_graph; None if it offers none."""
    hint = re.search(r"use (--.*?) \(it gives", str(error))
    if not hint:
        return None
    words = shlex.split(hint[1])
    options = {flag.removeprefix("--"): value for flag, value in zip(words[::2], words[1::2])}
    return options | ({"header": options["header"] == "yes"} if "header" in options else {})


def read_as_hinted(path):
    """The file's graph, by the first hint if it is refused; None if the refusal has no option to offer."""
    try:
        return read_graph(path)
    except InputError as error:
        options = first_hint(error)
    return read_graph(path, **options) if options else None


@pytest.mark.parametrize("name", READ_WITH_THE_HINT)
def test_the_first_hint_gives_the_right_graph(name, saved):
    rng = random.Random(1)
    for _ in range(12):
        text = READ_WITH_THE_HINT[name](G := graph(rng), rng)
        H = read_as_hinted(saved(text))
        assert H is not None and same(H, G), text


@pytest.mark.parametrize("name", READ_OR_REFUSED)
def test_no_file_and_no_hint_gives_another_graph(name, saved):
    rng = random.Random(1)
    for _ in range(12):
        text = READ_OR_REFUSED[name](G := graph(rng), rng)
        H = read_as_hinted(saved(text))
        assert H is None or same(H, G), text


@pytest.mark.parametrize("name", SEVERAL)
def test_several_graphs_stay_apart(name, saved):
    rng, (write, joint) = random.Random(2), SEVERAL[name]
    for _ in range(8):
        graphs = [graph(rng) for _ in range(rng.randint(2, 3))]
        found = list(read_graphs(saved(joint.join(map(write, graphs)))))
        assert len(found) == len(graphs) and all(map(same, found, graphs))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2\n2 3\n3 1\n\n1 2\n1 3\n1 4\n", "line 5: a second list"),
        ("3 2\n1 2\n2 3\n4 3\n1 2\n1 3\n1 4\n", "line 4: a second list"),
        ("6 7\n2 5\n1 3 5\n2 4\n", "METIS file announces 7 edges"),
        ("[(1, 2), (2, 3), (3,", "never closed"),
        ("array([[0, 1, ..., 0], [1, 0, ..., 0]])", "left out"),
        ("[[0, 1, 1, 0], [1, 0, 1, 1]]", "neither an edge nor"),
        ("Graph([[0, 1, 1], [1, 0, 1], [1, 1, 0]], format='incidence_matrix')", "could change the graph"),
        ("[__import__('os').getcwd()]", "expected a list|neither"),
        ("[" * 500, "nesting"),
        ("a 1\n1 b\nb 1.0\n", "1 and 1.0 could be one vertex or two"),
        ("0.12 0.55\n0.31 0.25\n0.77 0.95\n", "coordinates"),
        ("this is not a graph", "no header names exactly one pair"),
        ("C1CCCC1 cyclopentane\nCC(C)C isobutane\n", "SMILES.*RDKit"),
        ("dl n=3 format=edgelist1\ndata:\n1 2\n", "UCINET"),
        ("NAME: x\nTYPE: TSP\nDIMENSION: 3\n", "TSPLIB"),
        ("# a\nb\nc\n# b\nc\n", "LGL"),
        ("4 bcd,adc,abd,acb\n", "plantri.*-g"),
    ],
)
def test_refusals_name_the_cause(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        list(read_graphs(saved(text)))


def test_edge_lists_that_resemble_other_formats(saved):
    rng = random.Random(3)
    shapes = [nx.path_graph, nx.cycle_graph, nx.star_graph, nx.wheel_graph, nx.complete_graph, nx.ladder_graph]
    for shape in [*shapes, lambda n: nx.complete_bipartite_graph(3, n), lambda n: nx.balanced_tree(2, n // 3)]:
        for n in (5, 6, 9):
            for first in (0, 1):
                G = nx.convert_node_labels_to_integers(shape(n), first)
                for form in ("{} {}", "{} {} {}", "{},{},{}", "v{} v{} {}", "{}\t{}\t{}\t1500000000"):
                    text = each(form, [(*edge, rng.randint(1, 9)) for edge in G.edges])
                    assert same(read_graph(saved(text)), G), text


def test_a_title_of_two_words_is_not_taken_for_the_header_of_r(saved):
    G = read_as_hinted(saved("Road network\n1 2 5\n2 3 7\n3 4 9\n"))
    assert set(G.edges) == {("1", "2"), ("2", "3"), ("3", "4")}


def test_a_count_line_as_header_keeps_isolated_vertices(saved):
    assert set(read_graph(saved("5 2\n1 2\n2 3\n"), header=True)) == set("12345")


def test_the_edge_list_can_be_forced(saved):
    assert set(read_graph(saved("1 -- 2\n3 -- 4\n"), "edgelist")) == {"1", "3", "--"}


def test_columns_settle_ends_and_weights(kmetric, saved):
    saved("branch,fbus,tbus\n1,a,b\n2,b,c\n3,c,d\n", "g.csv")
    saved("bus,load,price,tax\na,1,7,9\nb,1,9,9\nc,1,9,9\nd,1,5,2\n", "w.csv")
    saved("no,load,tax\n1,1,9\n2,1,9\n3,1,4\n", "path.csv")
    assert "--columns" in kmetric("solve g.csv")[2]
    for line, weight in [
        ("g.csv --columns fbus,tbus", 1),
        ("g.csv --columns 2,3 --weights w.csv --weight-columns bus,tax", 2),
        ("path:3 --weights path.csv --columns no,tax", 4),
        ("path:3 --weights path.csv --columns 1,3", 4),
    ]:
        assert json.loads(kmetric(f"solve {line} --json")[1])["weight"] == weight
    assert "no header has the columns 'x'" in kmetric("solve g.csv --columns x,y")[2]


@pytest.mark.parametrize(
    "text",
    [
        '"","V1","V2"\n"1",2,0.75\n"2",1,1500\n',
        '"vertex" "weight"\n"1" 2 0.75\n"2" 1 1500\n',
        '"V1" "V2"\n"1" 2 0.75\n"2" 1 1500\n',
        '"","x"\n"2",0.75\n"1",1500\n',
        ",0,1\n0,2,0.75\n1,1,1500\n",
        "2\t0.75`\n1\t1.5`16.*^3\n",
    ],
)
def test_weights_from_other_programs(text, saved):
    assert read_weights(saved(text), nx.path_graph("12")) == {"1": 1500, "2": 0.75}


def test_pipes_have_lengths_and_pumps_need_one(kmetric, saved):
    saved("[JUNCTIONS]\na\nb\n[TANKS]\nc\n[PIPES]\n1 a b 12.5 1 1\n[PUMPS]\n2 b c HEAD 1\n", "net.inp")
    assert read_graph("net.inp")["a"]["b"]["length"] == "12.5"
    assert "the pump 'b' - 'c' has no length" in kmetric("solve net.inp --edge-length length")[2]
    assert kmetric("solve net.inp --edge-length length --default-length 1")[0] == 0


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("from,to\na,b\nb,NA\n", "NA is taken as a vertex"),
        ("a b 1\nb c 0\nc d 2\n", "weight 0 on 1 of the edges"),
        ("ann red\nann blue\nbob red\n", "bipartite"),
        ("7 8\n1 2\n2 3\n3 9\n", "touches no other"),
        ("a a\nb b\nc c\na b\n", "3 of the 4 rows are loops"),
        ("1 2\n2 3\n3 4\nTotal 4\n", "'Total' is taken as a vertex"),
        ("5\n1 2\n2 3\n", "adds 2 vertices"),
        ("0 2 3 4\n2 0 5 6\n3 5 0 7\n4 6 7 0\n", "joins every pair"),
    ],
)
def test_what_an_honest_graph_may_show_gets_a_notice(text, notice, kmetric, saved):
    saved(text)
    status, _, errors = kmetric("solve graph")
    assert status == 0 and notice in errors


def test_a_plain_table_gets_no_notice(saved):
    assert read_graph(saved('"from","to"\n"NA","b"\n"b","c"\n')).graph["notices"] == []


def test_options_override_a_sign_and_keep_it_as_a_notice(saved):
    path = saved("a b 1\na c 0\na d 0\nb c 1\nb d 0\nc d 1\n")
    for G in (read_graph(path, "edgelist"), read_graph(path, columns="1,2")):
        assert G.size() == 6 and "every possible pair" in G.graph["notices"][0]


def test_a_refusal_shows_the_first_rows_and_what_each_option_gives(saved):
    with pytest.raises(InputError) as refusal:
        read_graph(saved("who,whom\nann,bob\nbob,cy\ncy,di\n"))
    assert "'who,whom' / 'ann,bob' / 'bob,cy'" in str(refusal.value)
    assert "--header yes (it gives 4 vertices and 3 edges" in str(refusal.value)
    assert "--header no (it gives 6 vertices and 4 edges" in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        ("r,from_bus,to_bus\n5,1,2\n", 'edge table; ends in columns "from_bus" and "to_bus"; first edge 1 - 2'),
        ("3\n1 2\n2 3\n", "edge table; no header; edges from line 2; ends in columns 1 and 2; first edge 1 - 2"),
        (",a,b\na,0,1\nb,1,0\n", "adjacency matrix; names above and beside; first edge a - b"),
        ("Bg\n", "graph6"),
    ],
)
def test_a_graph_says_how_it_was_read(text, read_as, saved):
    assert read_graph(saved(text)).graph["read_as"] == read_as


@needs_shared
@pytest.mark.parametrize("folder", ["misread", "tables"])
@pytest.mark.parametrize("keep_name", [True, False])
def test_the_files_that_were_misread(folder, keep_name, saved):
    with open(SHARED / folder / "expected.csv") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        path = SHARED / folder / row["file"]
        path = path if keep_name else saved(path.read_bytes())
        try:
            graphs = list(read_graphs(path))
        except InputError as error:
            assert row["outcome"] != "read", row["file"]
            if not (options := first_hint(error)):
                continue
            graphs = list(read_graphs(path, **options))
        counts = (";".join(str(count(G)) for G in graphs) for count in (len, nx.number_of_edges))
        assert tuple(counts) == (row["vertices"], row["edges"]), row["file"]


def test_a_footnote_is_not_taken_for_an_edge_in_silence(saved):
    table = "from,to,km\na,b,1\nb,c,2\nc,d,3\n"
    with pytest.raises(InputError, match=r"line 6: .*could be a footnote"):
        read_graph(saved(table + ",,\nSource: survey,2019,\n"))
    assert "footnote" in read_graph(saved(table + "Source: survey,2019,\n")).graph["notices"][0]
    assert not read_graph(saved(table + "x,y,4\n")).graph["notices"]


def test_a_cell_that_could_list_vertices_gets_a_notice(saved):
    G = read_graph(saved('source,target\nAnn,"Bob, Ed"\nBob,"Cy, Fay"\nDi,"Cy, Ed"\n'))
    assert "'Bob, Ed' is taken as one vertex" in G.graph["notices"][0]


def test_a_mark_that_the_header_lacks_is_part_of_a_cell(saved):
    G = read_graph(saved("from,to,uses\n" + each("{},{},walk;bike", nx.path_graph(9).edges)))
    assert G.size() == 8 and G["0"]["1"] == {"uses": "walk;bike"}
    G = read_graph(saved("Roads, 2020\n" + each("{};{};1,5", nx.path_graph(9).edges)), header=True)
    assert G.size() == 8 and G["0"]["1"] == {"weight": "1.5"}


def test_dashes_in_a_row_of_units_are_no_vertex(saved):
    path = saved("from,to,length\n-,-,m\n1,2,5\n2,3,7\n3,4,2\n")
    with pytest.raises(InputError, match="--header yes"):
        read_graph(path)
    assert sorted(read_graph(path, header=True)) == ["1", "2", "3", "4"]


def test_the_rules_of_a_database_shell_are_passed_over(saved):
    rule = "+-----+-----+\n"
    G = read_graph(saved(f"{rule}| src | dst |\n{rule}| 1 | 2 |\n| 2 | 3 |\n| 3 | 4 |\n{rule}"))
    assert list(G.edges) == [("1", "2"), ("2", "3"), ("3", "4")]
