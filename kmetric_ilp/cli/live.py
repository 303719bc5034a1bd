"""A line on the terminal with the best weight and bound of a long solve."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from kmetric_ilp.pipeline import Progress
from kmetric_ilp.rationals import approximate


@contextmanager
def live_progress() -> Iterator[Progress | None]:
    """Give the solver's progress callback; None when standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    text, started, done = "preparing", time.monotonic(), threading.Event()

    def update(weight: Fraction, bound: Fraction) -> None:
        nonlocal text
        text = f"best {approximate(weight)}, bound {approximate(bound)}"

    def show() -> None:
        if done.wait(0.8):
            return
        while not done.wait(0.2):
            line = f"{time.monotonic() - started:.0f} s: {text} (Ctrl-C keeps the best)"
            print(f"\r{line[:79]}\033[K", end="", file=sys.stderr, flush=True)
        print("\r\033[K", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield update
    finally:
        done.set()
        thread.join()
