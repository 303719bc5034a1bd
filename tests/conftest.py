import pytest

from kmetric_ilp import compiled
from kmetric_ilp.clock import Clock


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Have the kernels compiled first, so that every run takes the same path through the solver."""
    for name in compiled.KERNELS:
        compiled.ready(name)
    for name in compiled.KERNELS:
        compiled.load(name, Clock())
