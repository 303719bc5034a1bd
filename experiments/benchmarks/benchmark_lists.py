"""Read a benchmark list: a CSV file with one instance to a row. docs/benchmarking.md describes its columns.

A column that is not declared here is refused. It might change the question, and the benchmark would then time and
judge another one.
"""

import csv
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import networkx as nx

from experiments.benchmarks.shuffling import shuffled_copy
from experiments.random_weights import Weighting, random_weights
from experiments.runs.experiment import digest
from kmetric_ilp import named_graph, read_graph, read_weights, solve
from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.for_experiments import (
    Exact,
    Model,
    exact,
    is_name,
    open_source,
    parse_count,
    parse_model,
    parse_variant,
)

T = TypeVar("T")

_REQUIRED_COLUMNS = ("graph", "k", "model")
_OPTIONAL_COLUMNS = ("group", "weights", "variant", "optimum", "set", "bound", "until", "shuffle")
_REMARKS = ("note", "comment", "source", "release")
"""A column whose name starts with one of these is for the list's readers, and is ignored."""
_MOST_DIGITS_OF_K = 18

_GENERATED_LIST = """group,graph,weights,k,model,set,bound,until,note
sparse,wheel:150,random,3,NL
sparse,path:120,random,4,NL
sparse,"grid:10,13",random,3,AP
sparse,"tree:180,{seed}",random,2,NL
sparse,"scalefree:180,2,{seed}",random,2,NL
sparse,"geometric:180,0.14,{seed}",random,2,AP
dense,path:50,random,36,NL
dense,"gnp:55,0.3,{seed}",random,2,NL
dense,"gnp:45,0.3,{seed}",,2,AP
dense,"gnp:55,0.4,{seed}",,1,AP
dense,"regular:90,3,{seed}",,2,AP
symmetric,hypercube:6,,2,NL
symmetric,hypercube:7,,1,AP
symmetric,paley:53,,1,AP
symmetric,"petersen:36,5",,2,AP
tactics,helm:80,,2,NL,,,,cpsat
tactics,"scalefree:200,2,1",,2,NL,,,,cuts
tactics,gear:150,,2,NL,,,,diagram
tactics,"scalefree:110,2,1",,4,NL,,,,lagrange
tactics,e8,,1,AP,,,,search
tactics,"johnson:24,2",,1,AP,,,,swaps
tactics,"circulant:20000,1,10000",,1,AP,,,,sizes
tactics,projective:11,,1,AP,,36,goals,incidences
tactics,fan:600,,2,NL,310,,goals,row weighting
tactics,"petersen:2000,3",,2,AP,7,,goals,sampled swaps
hard,helm:150,,3,NL
hard,"geometric:130,0.25,1",,3,NL
hard,"scalefree:130,2,1",,3,NL
hard,queen:9,,1,AP
hard,paley:61,,2,AP
"""
"""Each row of the group `tactics` is several times as slow, or fails, without the tactic that its note names.

The group `hard` takes long enough for the tactics' shares of the time to matter."""


@dataclass(frozen=True)
class BenchmarkInstance:
    """One row of a list, with its graph and weights loaded."""

    group: str
    name: str
    graph: nx.Graph
    source: str
    """The graph's name or path, for a command line."""
    shuffled: bool
    """Whether `graph` and `weights` are those of a shuffled copy, and not of the source itself."""
    weights: Mapping[Hashable, Exact] | None
    k: int
    model: Model
    variant: str
    """A name from the registry of variants."""
    optimum: Exact | None
    """The least weight according to the list, which the result must not contradict."""
    target_set: Exact | None
    """The weight of a known set. The goal is to find one that is at least as light."""
    target_bound: Exact | None
    """A known lower bound. The goal is to prove one that is at least as high."""
    ends_at_targets: bool = False
    """Whether meeting the goals is enough, so that no proof of optimality is asked for."""

    def labellings(self, count: int, seed: int) -> Iterator["BenchmarkInstance"]:
        """Yield the instance as it is, and then shuffled copies, so many in all."""
        yield self
        for number in range(1, count):
            G, weights = shuffled_copy(self.graph, self.weights, digest("labelling", seed, self.name, number))
            yield replace(self, graph=G, weights=weights, shuffled=True)

    def set_is_met(self, weight: Exact | None) -> bool:
        """A weight of None says that no set was found. Without a goal, anything meets it."""
        return self.target_set is None or (weight is not None and weight <= self.target_set)

    def bound_is_met(self, lower_bound: Exact | None) -> bool:
        """A lower bound of None says that no landmark set exists, which is the highest bound of all."""
        return self.target_bound is None or lower_bound is None or lower_bound >= self.target_bound

    def targets_are_met(self, weight: Exact | None, lower_bound: Exact | None) -> bool:
        return self.set_is_met(weight) and self.bound_is_met(lower_bound)


def load_instances(listing: Path | None, seed: int) -> list[BenchmarkInstance]:
    """Read a list, or for None generate the default one. The seed decides random graphs, weights and shuffles."""
    if listing is None:
        return _parse_list(_GENERATED_LIST.format(seed=abs(seed)), Path(), seed)
    with open_source(listing) as source:
        return _parse_list(source.text(), listing.parent, seed)


def _parse_list(text: str, folder: Path, seed: int) -> list[BenchmarkInstance]:
    return table_rows(text, _REQUIRED_COLUMNS, _OPTIONAL_COLUMNS, lambda row: _parse_instance(row, folder, seed))


def table_rows(
    text: str, required: Sequence[str], optional: Sequence[str], parse: Callable[[dict[str, str]], T]
) -> list[T]:
    """Check a list's header, and parse each row from its cells by name. A fault is reported with its line."""
    lines = csv.reader(text.split("\n"))
    declared = (*required, *optional)
    try:
        columns = [name.strip().lower() for name in next(lines)]
        _check_header(columns, required, declared)
        rows = ([cell.strip() for cell in line] for line in lines)
        return [parse(_by_column(columns, cells, declared)) for cells in rows if any(cells)]
    except (InputError, csv.Error) as error:
        raise LineError(lines.line_num, str(error)) from None


def _check_header(columns: list[str], required: Sequence[str], declared: Sequence[str]) -> None:
    missing = [name for name in required if name not in columns]
    if missing:
        raise InputError(f"expected a header with commas between, and the columns {', '.join(missing)}")
    for name in columns:
        if name and name not in declared and not name.startswith(_REMARKS):
            raise InputError(
                f"unknown column {excerpt(name)}; a list has the columns {', '.join(declared)}, "
                f"and remarks in columns whose names start with one of {', '.join(_REMARKS)}"
            )
        if name in declared and columns.count(name) > 1:
            raise InputError(f"the column {name} comes twice")


def _by_column(columns: list[str], cells: list[str], declared: Sequence[str]) -> dict[str, str]:
    """Return a row's cells by name. Every declared column is there, if only as empty text."""
    row = dict.fromkeys(declared, "")
    for place, cell in enumerate(cells):
        if place < len(columns) and columns[place]:
            row[columns[place]] = cell
        elif cell:
            raise InputError(f'{excerpt(cell)} is in no column; a name with a comma needs quotes, as in "grid:4,5"')
    return row


def _parse_instance(row: dict[str, str], folder: Path, seed: int) -> BenchmarkInstance:
    """Files lie relative to the list's folder, and a file wins over a graph of the same name."""
    name = row["graph"]
    if not name:
        raise InputError("the graph is missing")
    model = parse_model(row["model"])
    variant = parse_variant(row["variant"] or "metric").name
    # The solver refuses a model that has no meaning in the variant, even on one vertex.
    solve(nx.empty_graph(1), model=model, variant=variant, method="generic")
    if is_name(name) and not (folder / name).exists():
        source = name
        G = named_graph(name)
    else:
        source = str(folder / name)
        G = read_graph(source)
    weights = _parse_weights(row["weights"], G, name, folder, seed)
    shuffled = _parse_shuffle(row["shuffle"])
    if shuffled:
        G, weights = shuffled_copy(G, weights, digest("shuffle", seed, name))
    return BenchmarkInstance(
        group=row["group"] or "all",
        name=Path(name).name,
        graph=G,
        source=source,
        shuffled=shuffled,
        weights=weights,
        k=_parse_k(row["k"]),
        model=model,
        variant=variant,
        optimum=_parse_number(row, "optimum"),
        target_set=_parse_number(row, "set"),
        target_bound=_parse_number(row, "bound"),
        ends_at_targets=_parse_until(row),
    )


def _parse_until(row: dict[str, str]) -> bool:
    """Released lists say `targets` for `goals`."""
    ends_at_goals = row["until"] in ("goals", "targets")
    if not ends_at_goals and row["until"] not in ("", "proof"):
        raise InputError(f"until must be proof or goals, not {excerpt(row['until'])}")
    if ends_at_goals and not (row["set"] or row["bound"]):
        raise InputError(f"until is {row['until']}, but the row has neither a set nor a bound")
    return ends_at_goals


def _parse_weights(cell: str, G: nx.Graph, name: str, folder: Path, seed: int) -> Mapping[Hashable, Exact] | None:
    if cell in ("", Weighting.UNIT):
        return None
    if cell == Weighting.RANDOM:
        return random_weights(G, seed, name)
    return read_weights(folder / cell, G)


def _parse_shuffle(cell: str) -> bool:
    if cell.lower() not in ("yes", "no", ""):
        raise InputError(f"shuffle must be yes, no or empty, not {excerpt(cell)}")
    return cell.lower() == "yes"


def _parse_k(cell: str) -> int:
    is_whole = cell.isascii() and cell.isdigit() and len(cell) <= _MOST_DIGITS_OF_K
    return parse_count(int(cell) if is_whole else cell, "k")


def _parse_number(row: dict[str, str], column: str) -> Exact | None:
    if not row[column]:
        return None
    try:
        return exact(row[column])
    except InputError as error:
        raise InputError(f"the {column} {error}") from None
