"""What a notebook shows for a `Solution`: the answer in a few lines and, for a small graph, its picture."""

from base64 import b64encode

from kmetric_ilp.notebook import Record, SolvedGraph, graph_of, html_fields, text_fields
from kmetric_ilp.problem.rationals import spell
from kmetric_ilp.solution import Solution

_NUMBERS_OF_THE_QUESTION = {"max_distance": "distances up to", "tolerance": "tolerance", "within": "within"}


def as_html(solution: Solution) -> str:
    """Return the answer as a table, with the picture below it if the graph was kept."""
    page = html_fields(_fields(solution))
    solved = graph_of(solution)
    if solved is not None:
        page += _picture(solved, solution)
    return page


def as_text(solution: Solution) -> str:
    """Return the answer as lines, for a terminal."""
    return text_fields(_fields(solution))


def _fields(solution: Solution) -> Record:
    fields: dict[str, object] = {
        "question": _question(solution),
        "status": f"{solution.status} ({'proven' if solution.proven else 'not proven'})",
    }
    if solution.weight is not None:
        fields |= {"weight": solution.weight, "size": solution.size, "landmarks": solution.landmarks}
    if not solution.proven:
        fields["lower bound"] = solution.lower_bound
    pair = solution.limiting_pair
    if pair is not None:
        fields |= {"limiting pair": (pair.u, pair.v), "its separators": pair.separators}
    return fields


def _question(solution: Solution) -> str:
    parts = [f"k = {solution.k}", f"model {solution.model}"]
    if solution.variant != "metric":
        parts.append(f"variant {solution.variant}")
    for name, words in _NUMBERS_OF_THE_QUESTION.items():
        number = getattr(solution, name)
        if number is not None:
            parts.append(f"{words} {spell(number)}")
    if solution.attainable:
        parts.append("as far as attainable")
    return ", ".join(parts)


def _picture(solved: SolvedGraph, solution: Solution) -> str:
    """The picture is an image of its own, so no label in it can act on the page."""
    import networkx as nx

    from kmetric_ilp.output.drawing import graph_figure, render

    labels = solved.labels
    G = nx.DiGraph() if solved.directed else nx.Graph()
    G.graph.update(solved.original.graph)
    G.add_nodes_from((label, solved.original.nodes.get(label, {})) for label in labels)
    G.add_edges_from((labels[u], labels[v]) for v, tails in enumerate(solved.neighbours) for u in tails)
    image = b64encode(render(graph_figure(G, {"": solution.landmarks}), "svg")).decode("ascii")
    return f'<img alt="The graph, with its landmarks as squares" src="data:image/svg+xml;base64,{image}">'
