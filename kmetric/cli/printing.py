"""Graphs, questions and solutions as lines of text and as JSON.

Text is built as a dictionary from a line's name to its content, and JSON as a dictionary of fields. A command joins
the dictionaries that it needs, and hands them to `print_fields` or `print_json`.
"""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from kmetric.cli.exit_status import Exit
from kmetric_ilp.errors import excerpt
from kmetric_ilp.io.spelling import join_labels, printable
from kmetric_ilp.problem import Model, parse_model
from kmetric_ilp.problem.rationals import approximate, exact, spell
from kmetric_ilp.problem.variants import ALL_VARIANTS, DOUBLY, METRIC
from kmetric_ilp.solution import Solution, Status

if TYPE_CHECKING:
    import networkx as nx

Lines = dict[str, str]
JsonFields = dict[str, Any]

_NAME_WIDTH = 13
"""The content of every line of text starts in the same column."""


def print_fields(lines: Lines) -> None:
    """Print each line as its name, a colon and its content. Content of several lines has the name before each."""
    named = ((name, part) for name, text in lines.items() for part in text.split("\n"))
    print("".join(f"{name + ':':{_NAME_WIDTH}}{part}\n" for name, part in named), end="", flush=True)


def print_json(fields: JsonFields) -> None:
    """Print one JSON object on one line."""
    print(json.dumps(fields), flush=True)


def exit_status(solution: Solution) -> Exit:
    """A solve counts as proven only if its certificate, when one was asked for, proves it too."""
    if solution.interrupted:
        return Exit.INTERRUPTED
    if solution.proven and solution.certified_bound in (None, solution.weight):
        return Exit.PROVEN
    return Exit.UNPROVEN


def graph_fields(G: nx.Graph) -> JsonFields:
    """Return a graph's counts and, if it came from a file, how the file was read."""
    import networkx as nx

    from kmetric_ilp.problem.observation_tables import table_in

    count_components = nx.number_weakly_connected_components if G.is_directed() else nx.number_connected_components
    fields: JsonFields = {"vertices": len(G), "edges": G.number_of_edges(), "components": count_components(G)}
    table = table_in(G)
    if table is not None:
        fields["rows"] = len(table.targets)
    if G.is_directed():
        fields["directed"] = True
    if "read_as" in G.graph:
        fields["read_as"] = G.graph["read_as"]
    for role, read_as in G.graph.get("other_files", ()):
        name = f"{role}_read_as"
        fields[name] = f"{fields[name]}; {read_as}" if name in fields else read_as
    return fields


def files_read(G: nx.Graph) -> list[str]:
    """Say how each file was read: the graph's, if it has one, and those of weights, targets, landmarks or readings."""
    own = [G.graph["read_as"]] if "read_as" in G.graph else []
    return [printable(text) for text in (*own, *(read_as for _, read_as in G.graph.get("other_files", ())))]


def solution_fields(solution: Solution) -> JsonFields:
    """Return a solution's JSON fields, which docs/commands.md describes."""
    fields: JsonFields = {
        "k": solution.k,
        "model": solution.model,
        "status": solution.status.value,
        "landmarks": [str(label) for label in solution.landmarks],
        "size": solution.size,
        **exact_fields("weight", solution.weight),
        **exact_fields("lower_bound", solution.lower_bound),
        "method": solution.method,
        "seconds": round(solution.seconds, 4),
        **variant_fields(solution.variant, solution.max_distance),
        **measurement_fields(solution.tolerance, solution.within, solution.attainable),
    }
    if solution.attainable:
        fields["relaxed_pairs"] = solution.relaxed_pairs
    pair = solution.limiting_pair
    advice = _advice(solution)
    if advice is not None:
        fields["advice"] = advice
    if pair is not None:
        fields["limiting_pair"] = [pair.u, pair.v]
        fields["max_k"] = pair.separators
    return fields


def exact_fields(name: str, value: Fraction | None) -> JsonFields:
    """Return a value twice: under `name` as the nearest JSON number, and under `name`_exact as an exact string."""
    if value is None:
        return {name: None, f"{name}_exact": None}
    return {name: approximate(value), f"{name}_exact": spell(value)}


def variant_fields(variant: str, max_distance: object) -> JsonFields:
    """Return the fields that say which variant was solved."""
    cap = None if max_distance is None else approximate(Fraction(exact(max_distance)))
    return {"variant": variant, "max_distance": cap}


def measurement_fields(tolerance: object, within: object, attainable: bool) -> JsonFields:
    """Return a field for each of these options that is in force."""
    numbers = {"tolerance": tolerance, "within": within}
    fields: JsonFields = {name: approximate(exact(value)) for name, value in numbers.items() if value is not None}
    if attainable:
        fields["attainable"] = True
    return fields


def heading(G: nx.Graph, args: Namespace) -> Lines:
    """Return the lines that open a command's text: the graph, how its file was read, and the question."""
    fields = graph_fields(G)
    if "rows" in fields:
        lines = {"table": f"{counted(fields['rows'], 'row', 'rows')}, {counted(len(G), 'candidate', 'candidates')}"}
    else:
        counts = (
            counted(fields["vertices"], "vertex", "vertices"),
            counted(fields["edges"], "arc", "arcs") if G.is_directed() else counted(fields["edges"], "edge", "edges"),
            counted(fields["components"], "component", "components"),
        )
        lines = {"graph": ", ".join(counts)}
    if files := files_read(G):
        lines["read as"] = "\n".join(files)
    question = _question(args)
    if question:
        lines["question"] = question
    return lines


def _question(args: Namespace) -> str:
    """Name k and the model, if the command takes them, and whatever differs from the plain metric dimension."""
    parts = []
    if "k" in args:
        model = parse_model(args.model)
        parts.append(f"k = {args.k}, model {model} ({model.pairs})")
    if args.variant == DOUBLY.name:
        parts.append("doubly resolving")
    elif args.variant != METRIC.name:
        parts.append(f"{args.variant} dimension")
    if args.max_distance is not None:
        parts.append(f"distances up to {args.max_distance}")
    if args.tolerance is not None:
        parts.append(f"tolerance {args.tolerance}")
    if "within" in args and args.within is not None:
        parts.append(f"to within {args.within}")
    if "attainable" in args and args.attainable:
        parts.append("as far as attainable")
    if args.targets:
        parts.append(f"targets {excerpt(','.join(args.targets))}")
    return printable(", ".join(parts))


def forbids_any(args: Namespace) -> bool:
    """Tell whether a command's options keep some vertices from being landmarks."""
    return bool(args.forbid or args.forbid_unweighted)


def solution_lines(solution: Solution, any_forbidden: bool) -> Lines:
    """Return the lines that describe a solution. `any_forbidden` is what `forbids_any` tells."""
    if solution.status is Status.INFEASIBLE:
        lines = {"status": "infeasible (proven)", "reason": limit_reason(solution, any_forbidden)}
        advice = _advice(solution)
        return lines if advice is None else lines | {"advice": advice}
    if solution.proven:
        lines = {"status": "optimal (proven)"}
    else:
        lines = {"status": f"{solution.status} (not proven: {why_unfinished(solution)})"}
    if solution.weight is not None:
        lines["weight"] = weight_text(solution.weight)
        lines["size"] = str(solution.size)
        lines["landmarks"] = join_labels(solution.landmarks) or "(none)"
    if solution.relaxed_pairs is not None:
        pairs = counted(solution.relaxed_pairs, "pair has", "pairs have")
        shortage = "no separator" if solution.k == 1 else f"fewer than {solution.k} separators"
        lines["relaxed"] = f"{pairs} {shortage} among all candidates"
    if not solution.proven and solution.lower_bound is not None:
        lines["lower bound"] = weight_text(solution.lower_bound)
    lines["method"] = f"{solution.method}, {solution.seconds:.2f} s"
    return lines


def _advice(solution: Solution) -> str | None:
    """Say how to ask for less, if there is no landmark set under a tolerance or some pair has no separator at all."""
    if solution.status is not Status.INFEASIBLE or (solution.tolerance is None and solution.max_k):
        return None
    advice = "--attainable asks only what all candidates together tell apart"
    if ALL_VARIANTS[solution.variant].edges:
        return advice
    radius = "--within R" if solution.within is None else "a larger --within"
    return f"{advice}; in a graph, {radius} exempts near pairs"


def statistics_fields(solution: Solution) -> list[JsonFields]:
    """Return an object for each tactic that had a turn."""
    return [
        {
            "tactic": row.tactic,
            "turns": row.turns,
            "seconds": round(row.seconds, 4),
            "effort": round(row.effort, 4),
            **exact_fields("best_bound", row.best_bound),
            "sets_found": row.sets_found,
        }
        for row in solution.statistics
    ]


def print_statistics(solution: Solution) -> None:
    """Print the same as a table."""
    if not solution.statistics:
        print_fields({"statistics": "no tactic had a turn"})
        return
    table = [("tactic", "turns", "seconds", "effort", "best bound", "sets found")]
    for row in solution.statistics:
        bound = "-" if row.best_bound is None else spell(row.best_bound)
        table.append(
            (row.tactic, str(row.turns), f"{row.seconds:.2f}", f"{row.effort:.2f}", bound, str(row.sets_found))
        )
    name_width, *widths = (max(map(len, column)) for column in zip(*table))
    for name, *figures in table:
        print(" ", name.ljust(name_width), *map(str.rjust, figures, widths), sep="  ", flush=True)


def why_unfinished(solution: Solution) -> str:
    """Say what ended a solve before its proof."""
    return "interrupted" if solution.interrupted else "out of time"


def limit_reason(solution: Solution, any_forbidden: bool) -> str:
    """Say which pair limits k, for a solution that names one."""
    pair = solution.limiting_pair
    assert pair is not None
    subject = f"{target_text(pair.u)} and {target_text(pair.v)}"
    if solution.model == Model.NL:
        subject += " are both forbidden, and"
    separators = counted(pair.separators, "separator", "separators")
    if any_forbidden:
        separators += " outside --forbid"
    if pair.separators == 0:
        return f"{subject} have only {separators}, so they look alike; no k works"
    return f"{subject} have only {separators}; the largest k that works is {pair.separators}"


def some_targets(targets: Sequence[Hashable], most: int) -> str:
    """List the first so many targets, and say how many more there are."""
    text = ", ".join(map(target_text, targets[:most]))
    if len(targets) > most:
        text += f" and {len(targets) - most} more"
    return text


def target_text(label: Hashable) -> str:
    """Write a vertex or an edge. On the command line every vertex is named by a string, so a tuple is an edge."""
    if isinstance(label, tuple):
        return "the edge " + " - ".join(join_labels([end]) for end in label)
    return join_labels([label])


def weight_text(value: Fraction) -> str:
    """Write a weight exactly, and as a decimal too if it is no integer."""
    if value.denominator == 1:
        return spell(value)
    return f"{spell(value)} (about {approximate(value)})"


def counted(number: int, singular: str, plural: str) -> str:
    """Write a number with its noun, as in "1 edge" and "7 edges"."""
    return f"{number} {singular if number == 1 else plural}"
