"""The time limit and Ctrl-C, as one signal that every stage can read."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from numbers import Real
from typing import TypeVar

from kmetric_ilp.errors import InputError, excerpt

T = TypeVar("T")


class OutOfTime(Exception):
    """Raised inside a solve to unwind it; the best set and bound are kept outside."""


class Clock:
    """Counts down from a time limit in seconds, or for ever from None."""

    def __init__(self, time_limit: float | None = None) -> None:
        if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
            raise InputError(f"the time limit must be 0 or more seconds, not {excerpt(time_limit)}")
        self.started = time.monotonic()
        self.deadline = math.inf if time_limit is None else self.started + float(time_limit)
        self.interrupted = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    def reserve(self, seconds: float) -> None:
        """Keep some of the time limit, at most half, for work that cannot be cut short."""
        self.deadline -= min(seconds, self.remaining / 2)

    def check(self) -> None:
        """Raise `OutOfTime` if no time remains."""
        if not self.remaining:
            raise OutOfTime

    def supervise(self, work: Callable[[], T], stop: Callable[[], object], grace: float = 0.0) -> T:
        """Run native code in a thread, so that Ctrl-C is heard here.

        `stop` is called until the work ends: after Ctrl-C, or from `grace` seconds past the deadline.
        """
        pool = ThreadPoolExecutor(1)
        future = pool.submit(work)
        try:
            while not wait([future], 0.05).done and time.monotonic() < self.deadline + grace:
                pass
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            while not future.done():
                stop()
                wait([future], 0.02)
            pool.shutdown(wait=False)
        return future.result()
