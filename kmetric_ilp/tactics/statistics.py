"""What each tactic has cost and gained in one solve. Nothing here steers the solve."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from kmetric_ilp.model.cover import Weight


@dataclass
class TacticRecord:
    """The figures of one tactic."""

    turns: int = 0
    seconds: float = 0.0
    """The wall time of its turns. Turns in different lanes overlap, so the sum may exceed the time of the solve."""
    effort: float = 0.0
    """The work that was counted for its turns."""
    best_bound: Weight | None = None
    """The best lower bound that it has proven by itself. None for a tactic that proves none."""
    sets_found: int = 0
    """How often it has found a better set than the best so far."""

    def note_bound(self, bound: Weight) -> None:
        self.best_bound = bound if self.best_bound is None else max(self.best_bound, bound)


class Statistics:
    """A record for each tactic that has had a turn, by name, in the order of their first turns."""

    def __init__(self) -> None:
        self.records: dict[str, TacticRecord] = {}
        self._record_by_thread: dict[int, TacticRecord] = {}

    @contextmanager
    def turn(self, name: str) -> Iterator[TacticRecord]:
        """Count a block as one turn of a tactic, even if time runs out in it. Sets found in this thread are its."""
        record = self.records.setdefault(name, TacticRecord())
        record.turns += 1
        self._record_by_thread[threading.get_ident()] = record
        started = time.monotonic()
        try:
            yield record
        finally:
            record.seconds += time.monotonic() - started
            self._record_by_thread.pop(threading.get_ident(), None)

    def note_set(self) -> None:
        """Credit a better set to the tactic whose turn it is in this thread, if there is one."""
        record = self._record_by_thread.get(threading.get_ident())
        if record is not None:
            record.sets_found += 1
