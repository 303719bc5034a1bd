import igraph  # noqa: F401 (once it is loaded, symmetries are found without starting a process)
import pytest

from kmetric_ilp.tactics import exhaustive_search, generic_solver, portfolio
from kmetric_ilp.tactics.decomposition import Decomposition, Presolver


@pytest.fixture
def use_only(monkeypatch):
    """Make `generic` run one tactic of the registry, with symmetries from its first step on."""
    monkeypatch.setattr(exhaustive_search, "_EFFORT_BEFORE_SYMMETRY", 1e-9)

    def use(name, with_groups=False):
        def only(method, state):
            presolver = Presolver(state)
            if with_groups:
                presolver.use_groups()
            return {name: portfolio.TACTICS[name](Decomposition(presolver))}

        monkeypatch.setattr(generic_solver, "tactics_for", only)

    return use
