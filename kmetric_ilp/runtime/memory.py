"""Build large graphs without the cycle collector's passes over them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collection() -> Iterator[None]:
    """A large graph is millions of containers; looking for cycles as they are made would double the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if gc.get_count()[0] > 100_000 and not gc.get_freeze_count():
            # This moves them to the oldest generation at once, without the two passes that it takes to age.
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
