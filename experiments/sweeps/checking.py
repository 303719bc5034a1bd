"""Check a run's results.csv against the certificates that it kept.

An accepted certificate proves its own statement, which could be about any graph and question. So each statement is
also compared with its row, in everything that the row says.
"""

import json
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from experiments.random_weights import parse_weighting, weights_by
from experiments.row_status import RowStatus
from experiments.runs.folder import RunFolder
from experiments.runs.records import ROW_NUMBER, Record, attachment_path, read_columns
from experiments.sweeps.graph_facts import DIMENSIONS
from experiments.sweeps.swept_graphs import graph_from_its_name
from kmetric_ilp import InputError, check_certificate
from kmetric_ilp.for_experiments import FilePath, printable

_STEP_TO_ALL_N = "the step from these graphs to all n, in proof.json, is not checked"


class _CheckedRows(NamedTuple):
    rows: int
    only_bounded: int
    faults: list[str]


class CheckedRun(_CheckedRows):
    """What `check_run` found. It unpacks as its first three attributes.

    Attributes:
        rows: How many rows the run has, with those of its other dimensions.
        only_bounded: How many rows are accepted with a certificate that proves less than the row's weight.
        faults: One line for each row that is not accepted, with the reason.
        unchecked: What the folder claims beyond its rows, as a clause. It is empty unless there is a proof for all n.

    Example:
        >>> CheckedRun(rows=8, only_bounded=1, faults=[]).summary
        '8 of 8 rows are accepted; 1 prove only a lower bound'
    """

    unchecked: str = ""

    @property
    def summary(self) -> str:
        """The counts and what is not checked, as one line."""
        text = f"{self.rows - len(self.faults):,} of {self.rows:,} rows are accepted"
        if self.only_bounded:
            text += f"; {self.only_bounded:,} prove only a lower bound"
        return f"{text}; {self.unchecked}" if self.unchecked else text


def check_run(folder: FilePath) -> CheckedRun:
    """Check each row's certificate, and that it says what the row says.

    Where a row's name gives its graph, as "wheel:9" or a graph6 code does, the certificate must be about that graph.
    For a graph from any other file, the numbers of vertices and edges are compared.

    Args:
        folder: The folder of a sweep or a formula that was run with certificates.

    Returns:
        The number of rows, and the faults of those that are not accepted.

    Raises:
        InputError: If the folder holds no run, holds one without certificates, or is damaged.

    Example:
        >>> from tempfile import TemporaryDirectory
        >>> from experiments import sweep
        >>> with TemporaryDirectory() as folder:
        ...     _ = sweep("cycle:5..6", certificates=True, out=folder, jobs=1)
        ...     check_run(folder).summary
        '2 of 2 rows are accepted'
    """
    outermost = RunFolder(Path(folder))
    if not outermost.manifest()["arguments"].get("certificates"):
        raise InputError(f"{folder} holds no certificates; a sweep keeps them with --certificates")
    runs = list(_runs_within(outermost))
    rows = 0
    only_bounded = 0
    faults = []
    for run in runs:
        arguments = run.manifest()["arguments"]
        place = "" if run is outermost else f"{run.path.relative_to(outermost.path).as_posix()}: "
        description_of = {name: description for description, name in (arguments.get("graph_names") or {}).items()}
        with run.reading():
            for row in run.records():
                rows += 1
                try:
                    fault = _fault_of(row, run.path, arguments, description_of.get(row["graph"]))
                except (InputError, OSError) as error:
                    fault = str(error)
                if fault is not None:
                    where = f"{place}row {row[ROW_NUMBER]} ({row['graph']}, k = {row['k']}, {row['model']})"
                    faults.append(printable(f"{where}: {fault}"))
                elif row["certified_bound"] != row["weight"]:
                    only_bounded += 1
    checked = CheckedRun(rows, only_bounded, faults)
    if any(run.proof.exists() for run in runs):
        checked.unchecked = _STEP_TO_ALL_N
    return checked


def _runs_within(run: RunFolder) -> Iterator[RunFolder]:
    """Yield a run and those of its subfolders that have certificates. A run with m has only copies of their rows."""
    if "m" not in read_columns(run.results):
        yield run
    for manifest in sorted(run.path.glob("*/*/run.json")):
        inner = RunFolder(manifest.parent)
        if manifest.parent.parent.name in (DIMENSIONS, "m") and inner.results.exists():
            yield from _runs_within(inner)


def _fault_of(row: Record, folder: Path, arguments: dict[str, Any], description: str | None) -> str | None:
    """Return the reason why a row is not accepted, or None if it is. Only a graph from Python has a description."""
    if not row["certificate"]:
        return f"it has no certificate: {row['note'] or row['status']}"
    path = folder / attachment_path("certificate", int(row[ROW_NUMBER]))
    verdict = check_certificate(path, None if description else graph_from_its_name(row["graph"]))
    if not verdict.accepted:
        return verdict.message

    statement = verdict.statement
    names = [str(vertex) for vertex in statement["vertices"]]
    landmarks = [names[v] for v in statement["landmarks"] or ()]
    has_a_set = verdict.weight is not None
    weights = weights_by(parse_weighting(arguments["weights"]), names, arguments["seed"], description or row["graph"])
    if weights is None:
        weights = dict.fromkeys(names, 1)
    # The row of a graph from Python also counts its loops and repeated edges, which a certificate leaves out.
    surplus_edges = int(row["edges"]) - len(statement["edges"])
    has_its_edges = surplus_edges == 0 or (surplus_edges > 0 and description is not None)
    agrees_in = {
        "graph": len(names) == int(row["vertices"]) and has_its_edges and statement["lengths"] is None,
        "question": (
            statement["k"] == int(row["k"])
            and statement["model"] == row["model"]
            and not statement["required"]
            and not statement["forbidden"]
        ),
        "variant": statement["variant"] == row["variant"] and (statement["max_distance"] or "") == row["max_distance"],
        "weights": [Fraction(weight) for weight in statement["weights"]] == list(weights.values()),
        "landmarks": sorted(landmarks) == sorted(json.loads(row["landmarks"])),
        "size": _number(row["size"]) == (len(landmarks) if has_a_set else None),
        "weight": _number(row["weight"]) == verdict.weight,
        "bound": _number(row["certified_bound"]) == verdict.lower_bound,
        "status": has_a_set == (RowStatus(row["status"]) is not RowStatus.INFEASIBLE),
    }
    differing = [aspect for aspect, agrees in agrees_in.items() if not agrees]
    if differing:
        return f"the certificate and the row differ in their {', '.join(differing)}"
    return None


def _number(cell: str) -> Fraction | None:
    return Fraction(cell) if cell else None
