"""What a tactic is, and what the tactics of one question share. `solve` and `place` both work through this."""

from collections.abc import Callable
from typing import Generic, Protocol, TypeVar, runtime_checkable

from kmetric_ilp.model.cover import Weight
from kmetric_ilp.runtime.clock import Clock
from kmetric_ilp.tactics.statistics import Statistics
from kmetric_ilp.tactics.turn_lock import TurnLock

FIRST_EFFORT = 0.008
"""With a first turn this long, most small graphs need no second one."""


class Tactic(Protocol):
    """A way to move the bounds. One that is no `ProvingTactic` only looks for better sets, on one thread."""

    phase: str
    """What the user is told while it runs."""
    setup_effort: float
    """What it has to spend before it can gain anything. Its first turn is due that much later."""

    def applies(self) -> bool:
        """Tell whether a turn now could be of use."""

    def run(self, effort: float) -> float:
        """Spend about that effort on the bounds. Return what was spent, apart from work on the shared rows.

        The caller holds the shared lock, which a tactic releases around its long computations.
        """


@runtime_checkable
class ProvingTactic(Tactic, Protocol):
    """A tactic that proves lower bounds. It may find sets too."""

    bound: Weight
    """The best bound that it has proven by itself."""
    parallel: bool
    """Whether it takes up idle cores in the middle of a turn, so that further lanes can be left to it."""


@runtime_checkable
class CompiledTactic(Tactic, Protocol):
    """A tactic that cannot work until some kernels are compiled. Other tactics get its turns meanwhile."""

    kernels: tuple[str, ...]
    """The names of their modules."""


class Gap(Protocol):
    """The two bounds on an optimum that is a minimum, as far as the scheduler needs to know them."""

    @property
    def lower(self) -> Weight:
        """It is proven that no set is better than this."""

    @property
    def statistics(self) -> Statistics:
        """Whoever keeps a better set calls its `note_set`."""

    @property
    def on_phase(self) -> Callable[[str], object]:
        """It is told the phase of each tactic whose turn begins."""

    @property
    def closed(self) -> bool:
        """Whether the bounds have met."""


GapType = TypeVar("GapType", bound=Gap)


class SharedState(Generic[GapType]):
    """What the tactics of one question share with each other and with the scheduler."""

    def __init__(
        self, bounds: GapType, clock: Clock, threads: int, most_lanes: int, shared_steps: Callable[[], int] = lambda: 0
    ) -> None:
        """`shared_steps` tells how much work has been done on shared things, which no tactic counts as its own."""
        self.bounds = bounds
        self.clock = clock
        """The question's own clock. The scheduler stops it at the end, which halts all threads."""
        self.threads = threads
        self.most_lanes = min(threads, most_lanes)
        self.first_effort = FIRST_EFFORT
        """The effort of each tactic's first turn."""
        self.lanes = 1
        """How many tactics may run at once by now. Each lane needs a thread."""
        self.busy_lanes = 1
        """How many tactics are running at this moment."""
        self.lock = TurnLock(shared_steps)
        """A tactic holds this while it touches anything that is shared, and releases it around long computations."""
