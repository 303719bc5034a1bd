"""The complete integer program as an LP or MPS file. Labels go to a separate map, never into the model.

PuLP's writers round coefficients to 12 digits, so these write the exact ones.
"""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kmetric_ilp.clock import Clock
from kmetric_ilp.errors import InputError
from kmetric_ilp.files import FilePath, replacing
from kmetric_ilp.model.bits import members, transpose
from kmetric_ilp.model.cover import Row
from kmetric_ilp.model.pool import check_complete_size, every_row
from kmetric_ilp.pipeline import open_session
from kmetric_ilp.problem import Problem, Weight, pose
from kmetric_ilp.rationals import spell

if TYPE_CHECKING:
    import networkx as nx


def export_model(
    G: nx.Graph,
    path: FilePath,
    k: int = 1,
    model: str = "AP",
    weight: Weight = None,
    *,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    edge_length: str | None = None,
    distances: Any = None,
) -> tuple[dict[str, Hashable], Fraction]:
    """Write one row for each pair to a .lp or .mps file, and the variables' labels to that name + ".json".

    Return the vertex of each variable, and the factor that turns the objective into the weight. It is 1
    unless some weight, such as 1/3, has no finite decimal form.
    """
    target = Path(path)
    write = {".lp": _lp, ".mps": _mps}.get(target.suffix.lower())
    if write is None:
        raise InputError(f"{target}: the name of a model must end in .lp or .mps")
    session = open_session(G, edge_length, distances, 1)
    problem = pose(G, session.network, k, model, weight, require, forbid)
    if not G:
        raise InputError("a graph with no vertices has no model to export")
    check_complete_size(len(G))
    rows = every_row(session.separation(Clock()), problem.k, problem.model)
    costs, factor = _costs(problem)
    title = f"kmetric: k = {problem.k}, model {problem.model}; weight = objective * {spell(factor)}"
    variables = {f"x{v + 1}": label for v, label in enumerate(problem.network.labels)}
    labels = {name: str(label) for name, label in variables.items()}
    with replacing(target) as draft, replacing(f"{target}.json") as draft_map:
        with draft.open("w", encoding="ascii") as file:
            file.writelines(f"{line}\n" for line in write(title, costs, rows, problem))
        draft_map.write_text(json.dumps({"factor": spell(factor), "variables": labels}, indent=1) + "\n")
    return variables, factor


def _costs(problem: Problem) -> tuple[list[str], Fraction]:
    top, bottom = problem.unit.as_integer_ratio()
    if pow(10, bottom.bit_length(), bottom):
        return [spell(w) for w in problem.weights], problem.unit
    with localcontext(prec=10_000):
        return [str(Decimal(w * top) / bottom) for w in problem.weights], Fraction(1)


def _lp(title: str, costs: list[str], rows: list[Row], problem: Problem) -> Iterator[str]:
    def total(terms: list[str]) -> str:
        return "\n   + ".join(" + ".join(terms[i : i + 8]) for i in range(0, len(terms), 8))

    yield f"\\ {title}\nMinimize\n weight: {total([f'{cost} x{v}' for v, cost in enumerate(costs, 1)])}"
    yield "Subject To"
    for i, row in enumerate(rows or [Row(1, 0)], 1):
        terms = [f"x{v + 1}" for v in members(row.members)]
        terms += [f"{row.need} x{v + 1}" for v in members(row.escapes)]
        yield f" p{i}: {total(terms)} >= {row.need}"
    yield from (f" f{v + 1}: x{v + 1} = {value}" for v, value in _fixed(problem).items())
    yield "Binary"
    yield from (f" x{v + 1}" for v in range(len(costs)))
    yield "End"


def _mps(title: str, costs: list[str], rows: list[Row], problem: Problem) -> Iterator[str]:
    def entry(column: str, row: str, value: object) -> str:
        return f"    {column:8}  {row:8}  {value}"

    fixed = _fixed(problem)
    yield f"* {title}\nNAME          kmetric\nROWS\n N  weight"
    yield from (f" G  p{i + 1}" for i in range(len(rows)))
    yield from (f" E  f{v + 1}" for v in fixed)
    yield "COLUMNS\n    MARKER    'MARKER'                 'INTORG'"
    for v, holding in enumerate(transpose([row.support for row in rows], len(costs))):
        yield entry(f"x{v + 1}", "weight", costs[v])
        for i in members(holding):
            yield entry(f"x{v + 1}", f"p{i + 1}", rows[i].need if rows[i].escapes >> v & 1 else 1)
        if v in fixed:
            yield entry(f"x{v + 1}", f"f{v + 1}", 1)
    yield "    MARKER    'MARKER'                 'INTEND'\nRHS"
    yield from (entry("RHS", f"p{i}", row.need) for i, row in enumerate(rows, 1))
    yield from (entry("RHS", f"f{v + 1}", value) for v, value in fixed.items())
    yield "BOUNDS"
    yield from (f" UP BND       {f'x{v + 1}':8}  1" for v in range(len(costs)))
    yield "ENDATA"


def _fixed(problem: Problem) -> dict[int, int]:
    return {v: int(v in problem.required) for v in sorted(problem.required | problem.forbidden)}
