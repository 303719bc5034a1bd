"""Write the complete integer program as an LP or free MPS file, for any other solver.

The program is a weighted set multicover. The binary variable x1 says whether the first vertex is a landmark, and so
on. The objective, `weight`, is the landmarks' total weight. The constraints are:

    p1, p2, ...   One for each pair: the sum of its separators' variables is at least the number that it needs. In
                  the model NL, each of the pair's own vertices has that number as its coefficient, so choosing one
                  satisfies the constraint. Such a vertex is called an exemption.
    f1, f2, ...   One for each required or forbidden vertex, which fixes its variable.

Labels go to a separate map, never into the model, so no label can be misread as syntax. PuLP's writers round
coefficients to 12 digits, which is why these files are written here, with exact ones.
"""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from kmetric_ilp.errors import InputError
from kmetric_ilp.model.cover import Row, Rows
from kmetric_ilp.problem import Problem, Weights, refuse_anchored
from kmetric_ilp.problem.graphs import Graph
from kmetric_ilp.problem.network_building import DistanceOptions
from kmetric_ilp.problem.rationals import spell
from kmetric_ilp.questions.preparation import prepare_graph
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.runtime.files import FilePath, replacing

_LONGEST_LP_TOKEN = 255
"""The longest token that GLPK reads."""
_LP_LINE = 200
"""Lines are broken from here on, so that with one more term they stay within the format's 510 characters."""
_DECIMAL_DIGITS = 10_000
"""The precision of the division that writes a weight as a decimal."""


class _ExportedProgram(NamedTuple):
    """What both formats write. Vertices are numbered from 0."""

    title: str
    costs: list[str]
    """Each vertex's coefficient in the objective."""
    rows: Rows
    fixed: dict[int, int]
    """1 for each required vertex, and 0 for each forbidden one."""


def export_model(
    G: Graph,
    path: FilePath,
    k: int = 1,
    model: str = "AP",
    weight: Weights = None,
    *,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    forbid_unweighted: bool = False,
    edge_length: str | None = None,
    distances: Any = None,
    tolerance: Any = None,
    variant: str = "metric",
    max_distance: Any = None,
    targets: Iterable[Hashable] | None = None,
    directed: bool = False,
    within: Any = None,
    attainable: bool = False,
) -> tuple[dict[str, Hashable], Fraction]:
    """Write the integer program, with a binary variable for each vertex and a constraint for each pair.

    A second file, whose name is `path` followed by ".json", gets each variable's label and the objective's factor.

    Args:
        G: The graph, in any form that `solve` takes.
        path: The file to write. Its name ends in .lp for CPLEX's LP format, or in .mps for free MPS.
        k: How many landmarks must separate each pair.
        model: "AP" for all pairs, or "NL" for the pairs of non-landmarks.
        weight: A vertex attribute's name, or a mapping from vertices to non-negative numbers. By default all are 1.
        require: Vertices that must be landmarks.
        forbid: Vertices that must not be landmarks. They need no weight.
        forbid_unweighted: Whether the vertices that have no weight are forbidden too.
        edge_length: The edge attribute that holds lengths. By default, distances count edges.
        distances: A matrix of distances, in place of the graph's own.
        tolerance: A landmark separates a pair only if its two distances differ by more than this.
        variant: Which dimension is meant, as in `solve`.
        max_distance: Each distance is replaced by the lesser of it and this.
        targets: Only these vertices need telling apart; by default all do. Landmarks may still be anywhere.
        directed: Keep the graph's directions. Landmark t then sees v at the length of a shortest path from v to t.
        within: A pair at this distance or less need not be told apart. With directions, both distances count.
        attainable: A pair with fewer than k separators among the vertices that are not forbidden needs only those.

    Returns:
        The vertex of each variable, and the factor that turns the objective into the weight. The factor is 1 unless
        some weight, such as 1/3, has no finite decimal form.

    Raises:
        InputError: If an argument or the file's name is bad, if the graph is empty or has too many pairs, or if a
            weight has too many digits for an LP file.

    Example:
        >>> import pathlib, tempfile
        >>> import networkx as nx
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "path.lp")
        ...     variables, factor = export_model(nx.path_graph("abc"), file)
        ...     "x1 + x3 >= 1" in file.read_text()
        True
        >>> variables, factor
        ({'x1': 'a', 'x2': 'b', 'x3': 'c'}, Fraction(1, 1))
    """
    target = Path(path)
    write = {".lp": _lp_lines, ".mps": _mps_lines}.get(target.suffix.lower())
    if write is None:
        raise InputError(f"{target}: the name of a model must end in .lp or .mps")
    options = DistanceOptions(
        edge_length=edge_length,
        distances=distances,
        tolerance=tolerance,
        variant=variant,
        max_distance=max_distance,
        targets=targets,
        directed=directed,
        within=within,
        attainable=attainable,
    )
    prepared = prepare_graph(G, options, threads=1)
    refuse_anchored(prepared.generic_solver.network, "export")
    problem = prepared.problem(k, model, weight, require, forbid, forbid_unweighted=forbid_unweighted)
    if problem.network.n == 0:
        raise InputError("a graph with no vertices has no model to export")
    rows = prepared.generic_solver.every_row(problem, Clock())
    costs, factor = _costs(problem)
    longest = max(map(len, costs))
    if write is _lp_lines and longest > _LONGEST_LP_TOKEN:
        cause = f"a weight takes {longest} characters, but readers of LP files take at most {_LONGEST_LP_TOKEN}"
        raise InputError(f"{target}: {cause}; export to .mps instead")
    program = _ExportedProgram(_title(problem, factor), costs, rows, _fixed(problem))

    variables = {_variable(v): label for v, label in enumerate(problem.network.labels)}
    labels = {name: str(label) for name, label in variables.items()}
    with replacing(target) as draft, replacing(f"{target}.json") as draft_map:
        with draft.open("w", encoding="ascii") as file:
            file.writelines(f"{line}\n" for line in write(program))
        draft_map.write_text(json.dumps({"factor": spell(factor), "variables": labels}, indent=1) + "\n")
    return variables, factor


def _variable(vertex: int) -> str:
    return f"x{vertex + 1}"


def _costs(problem: Problem) -> tuple[list[str], Fraction]:
    """Return the objective's coefficients and its factor. A problem's weights are whole multiples of its unit."""
    numerator, denominator = problem.unit.as_integer_ratio()
    # A denominator that divides any power of ten divides this one, since it has fewer prime factors than bits.
    has_decimal_form = pow(10, denominator.bit_length(), denominator) == 0
    if not has_decimal_form:
        return [spell(weight) for weight in problem.weights], problem.unit
    with localcontext(prec=_DECIMAL_DIGITS):
        return [str(Decimal(weight * numerator) / denominator) for weight in problem.weights], Fraction(1)


def _title(problem: Problem, factor: Fraction) -> str:
    title = f"kmetric: k = {problem.k}, model {problem.model}; weight = objective * {spell(factor)}"
    if len(title) >= _LONGEST_LP_TOKEN:
        return "kmetric: the factor of the objective is in the map of labels"
    return title


def _fixed(problem: Problem) -> dict[int, int]:
    return {v: 1 if v in problem.required else 0 for v in sorted(problem.required | problem.forbidden)}


def _lp_lines(program: _ExportedProgram) -> Iterator[str]:
    variables = [_variable(v) for v in range(len(program.costs))]
    yield f"\\ {program.title}"
    yield "Minimize"
    yield " weight: " + _lp_sum([f"{cost} {variable}" for cost, variable in zip(program.costs, variables)])
    yield "Subject To"
    # Readers want at least one constraint, so a program without pairs gets x1 >= 0.
    rows = program.rows.each() if program.rows.height else [Row([0], 0)]
    for number, row in enumerate(rows, 1):
        terms = [variables[v] for v in row.members]
        terms += [f"{row.need} {variables[v]}" for v in row.exemptions]
        yield f" p{number}: {_lp_sum(terms)} >= {row.need}"
    for v, value in program.fixed.items():
        yield f" f{v + 1}: {variables[v]} = {value}"
    yield "Binary"
    for variable in variables:
        yield f" {variable}"
    yield "End"


def _lp_sum(terms: list[str]) -> str:
    lines = terms[:1]
    for term in terms[1:]:
        if len(lines[-1]) < _LP_LINE:
            lines[-1] += f" + {term}"
        else:
            lines.append(f"   + {term}")
    return "\n".join(lines)


def _mps_lines(program: _ExportedProgram) -> Iterator[str]:
    """MPS names the constraints first, and then gives the coefficients variable by variable."""
    n = len(program.costs)
    needs = program.rows.needs.tolist()
    yield f"* {program.title}"
    yield "NAME          kmetric"
    yield "ROWS"
    yield " N  weight"
    for row in range(len(needs)):
        yield f" G  p{row + 1}"
    for v in program.fixed:
        yield f" E  f{v + 1}"
    yield "COLUMNS"
    yield "    MARKER    'MARKER'                 'INTORG'"
    for v, its_rows in enumerate(program.rows.by_column(n).each()):
        variable = _variable(v)
        yield _mps_entry(variable, "weight", program.costs[v])
        for listed in its_rows:
            if listed >= 0:
                yield _mps_entry(variable, f"p{listed + 1}", 1)
            else:
                # `by_column` lists a row's complement where the vertex is an exemption of that row.
                row = ~listed
                yield _mps_entry(variable, f"p{row + 1}", needs[row])
        if v in program.fixed:
            yield _mps_entry(variable, f"f{v + 1}", 1)
    yield "    MARKER    'MARKER'                 'INTEND'"
    yield "RHS"
    for row, need in enumerate(needs):
        yield _mps_entry("RHS", f"p{row + 1}", need)
    for v, value in program.fixed.items():
        yield _mps_entry("RHS", f"f{v + 1}", value)
    yield "BOUNDS"
    for v in range(n):
        yield f" UP BND       {_variable(v):8}  1"
    yield "ENDATA"


def _mps_entry(column: str, row: str, value: object) -> str:
    return f"    {column:8}  {row:8}  {value}"
