"""A sweep's rows as the objects that `kmetric sweep --json` prints."""

import json
from collections.abc import Iterator
from typing import Any

from experiments.language.statements import Outcome
from experiments.runs.folder import RunFolder
from experiments.runs.records import ROW_NUMBER, RowsByNumber

_COUNTS = ("vertices", "edges", "k", "size", "weight", "lower_bound")


def rows_as_json(folder: RunFolder) -> Iterator[dict[str, Any]]:
    """Yield the rows of a finished sweep. With a statement, each has its outcome, unless it is left out."""
    outcomes = RowsByNumber(folder.outcomes)
    for row in folder.records():
        fields: dict[str, Any] = {name: row[name] for name in ("graph", "model", "status")}
        fields |= {name: int(row[name]) if row[name] else None for name in _COUNTS}
        fields |= {"landmarks": json.loads(row["landmarks"]), "note": row["note"] or None}
        judged = outcomes.take(int(row[ROW_NUMBER]))
        if judged is None:
            yield fields
        elif judged["outcome"] != Outcome.LEFT_OUT:
            yield fields | {"outcome": judged["outcome"]}
