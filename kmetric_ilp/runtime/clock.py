"""The time limit and Ctrl-C, as one signal that every stage can read.

Whoever makes a clock owns it, and nobody else changes its deadline. A stage that must end sooner than the whole
solve gets a clock of its own from `Clock.phase`.
"""

from __future__ import annotations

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
_REQUESTS_TO_STOP = 10
"""Native code is asked this often to stop, once in each poll, before it is abandoned."""


class OutOfTime(Exception):
    """Raised inside a solve to unwind it. The best set and the bound are kept outside."""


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
        self._own_deadline = math.inf if seconds is None else self.started + seconds
        self._whole: Clock | None = None
        """For the clock of a phase, the clock that it was made from."""
        self._interrupted = False

    def phase(self, seconds: float = math.inf) -> Clock:
        """Return a clock that runs out in so many seconds, or with this one if that is sooner.

        The two share their starting time and Ctrl-C.

        >>> whole = Clock(60)
        >>> whole.phase(0).remaining, whole.remaining > 0
        (0.0, True)
        """
        part = Clock()
        part.started = self.started
        part.deadline = time.monotonic() + seconds
        part._whole = self
        return part

    @property
    def deadline(self) -> float:
        """When the clock runs out, by `time.monotonic`. Its owner may move that, and its phases then follow."""
        return self._own_deadline if self._whole is None else min(self._own_deadline, self._whole.deadline)

    @deadline.setter
    def deadline(self, moment: float) -> None:
        self._own_deadline = moment

    def stop(self) -> None:
        """Make the clock, and those of its phases, run out now. Only its owner may."""
        self.deadline = -math.inf

    @property
    def interrupted(self) -> bool:
        """Whether the user has pressed Ctrl-C. The code that catches KeyboardInterrupt sets this."""
        return self._interrupted if self._whole is None else self._whole.interrupted

    @interrupted.setter
    def interrupted(self, pressed: bool) -> None:
        if self._whole is None:
            self._interrupted = pressed
        else:
            self._whole.interrupted = pressed

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        if self._interrupted or (self._whole is not None and not self._whole.remaining):
            return 0.0
        return max(0.0, self.deadline - time.monotonic())

    def check(self) -> None:
        """Raise `OutOfTime` if no time remains."""
        if not self.remaining:
            raise OutOfTime

    def wait_for(self, work: Callable[[], T]) -> T:
        """Run native code that cannot be stopped. When time is up, it is left to finish and its result is lost."""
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
            while not wait([future], _POLL_SECONDS).done:
                if self.interrupted or time.monotonic() >= self.deadline + grace:
                    break
        except KeyboardInterrupt:
            self.interrupted = True
        for _ in range(_REQUESTS_TO_STOP):
            if future.done():
                return future.result()
            stop()
            wait([future], _POLL_SECONDS)
        raise OutOfTime
