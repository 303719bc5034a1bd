"""The time limit and Ctrl-C, as one signal that every stage can read."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from numbers import Number
from typing import Any, TypeVar

from kmetric_ilp.errors import InputError, excerpt

T = TypeVar("T")

_POLL_SECONDS = 0.05


class OutOfTime(Exception):
    """Raised inside a solve to unwind it; the best set and bound are kept outside."""


def parse_seconds(time_limit: Any) -> float | None:
    """Return a time limit as a plain float, whatever library's number it is."""
    if time_limit is None:
        return None
    with suppress(TypeError, ValueError):
        if isinstance(time_limit, Number) and float(time_limit) >= 0:  # type: ignore[arg-type]
            return float(time_limit)  # type: ignore[arg-type]
    raise InputError(f"the time limit must be 0 or more seconds, not {excerpt(time_limit)}")


def in_background(work: Callable[[], T]) -> Future[T]:
    """Start work in a thread that does not keep the process alive."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


class Clock:
    """Counts down from a time limit in seconds, or for ever from None."""

    def __init__(self, time_limit: float | None = None) -> None:
        seconds = parse_seconds(time_limit)
        self.started = time.monotonic()
        self.deadline = math.inf if seconds is None else self.started + seconds
        self.interrupted = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    def check(self) -> None:
        """Raise `OutOfTime` if no time remains."""
        if not self.remaining:
            raise OutOfTime

    def wait_for(self, work: Callable[[], T]) -> T:
        """Run native code that cannot be stopped. When time is up it is left to finish unheard."""
        self.check()
        future = in_background(work)
        while not wait([future], _POLL_SECONDS).done:
            self.check()
        return future.result()

    def supervise(self, work: Callable[[], T], stop: Callable[[], object], grace: float = 0.0) -> T:
        """Run native code that can be asked to stop, and return what it has by then.

        `stop` is called after Ctrl-C, or from `grace` seconds past the deadline. Work that does not heed it
        within half a second is abandoned, with `OutOfTime`.
        """
        future = in_background(work)
        try:
            while not wait([future], _POLL_SECONDS).done and time.monotonic() < self.deadline + grace:
                pass
        except KeyboardInterrupt:
            self.interrupted = True
        for _ in range(10):
            if future.done():
                return future.result()
            stop()
            wait([future], _POLL_SECONDS)
        raise OutOfTime
