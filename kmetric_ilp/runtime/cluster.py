"""Connect to a Dask scheduler."""

from typing import Any

from kmetric_ilp.errors import InputError

_CONNECT_SECONDS = 10


def connect(address: str) -> Any:
    """Return a Dask client, which the caller closes."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
