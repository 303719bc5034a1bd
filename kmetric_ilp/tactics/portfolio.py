"""The one list of tactics, and which of them each method uses.

To add a tactic, write a class that meets `Tactic` or `ProvingTactic` in `interface.py`, and give it a line in
`TACTICS`. The method `generic` then uses it, and the conformance tests hold it against brute force.
"""

from collections.abc import Callable

from kmetric_ilp.engines.loading import highs_is_usable
from kmetric_ilp.runtime import work
from kmetric_ilp.tactics.constraint_generation import ConstraintGeneration
from kmetric_ilp.tactics.decomposition import Decomposition, Presolver
from kmetric_ilp.tactics.diagram_search import DiagramSearch
from kmetric_ilp.tactics.exhaustive_search import ExhaustiveSearch
from kmetric_ilp.tactics.few_landmarks import SampledSearch, SizeBySizeSearch
from kmetric_ilp.tactics.incidence_counting import IncidenceCounting
from kmetric_ilp.tactics.interface import Tactic
from kmetric_ilp.tactics.row_search import RowWeightingSearch
from kmetric_ilp.tactics.state import SolveState
from kmetric_ilp.tactics.table_search import TableSearch

TACTICS: dict[str, Callable[[Decomposition], Tactic]] = {
    "sizes": lambda blocks: SizeBySizeSearch(blocks.state),
    "cpsat": lambda blocks: ConstraintGeneration(blocks, "cpsat"),
    "cuts": lambda blocks: ConstraintGeneration(
        blocks, "cuts", loading_effort=work.EFFORT_TO_LOAD_CUTS, is_installed=highs_is_usable
    ),
    "lagrange": lambda blocks: ConstraintGeneration(blocks, "lagrange", loading_effort=work.EFFORT_TO_LOAD_CUTS),
    # It finds new rows far more often than the engines do, so it has blocks of its own and leaves theirs in peace.
    "row weighting": lambda blocks: RowWeightingSearch(Decomposition(blocks.presolver)),
    "diagram": lambda blocks: DiagramSearch(blocks.state, blocks.state.relaxation.current().taken),
    "incidences": lambda blocks: IncidenceCounting(blocks.state),
    "swaps": lambda blocks: TableSearch(blocks.state),
    "sampled swaps": lambda blocks: SampledSearch(blocks.state),
    "search": lambda blocks: ExhaustiveSearch(blocks.state),
}
"""Each entry makes a tactic, given the independent blocks of rows that the engines share."""


def tactics_for(method: str, state: SolveState) -> dict[str, Tactic]:
    """Return all tactics for `generic`. Any other method names the one engine that solves every block."""
    blocks = Decomposition(Presolver(state))
    if method == "generic":
        return {name: make(blocks) for name, make in TACTICS.items()}
    on_blocks = ConstraintGeneration(blocks, method, enumerated_columns=0)
    if method == "search":
        return {"search on blocks": on_blocks, "search": ExhaustiveSearch(state)}
    return {method: on_blocks}
