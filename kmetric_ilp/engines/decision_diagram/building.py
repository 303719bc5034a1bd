"""Make a decision diagram's layers, from the first column to the last.

The states of a layer would be a matrix with a line for each tail, which holds that tail's need at each node. Most of
those lines are equal, so only the distinct ones are stored, as *profiles*, and each tail points to its profile.
The first profiles are constant: profile i has the need i at every node. A tail keeps such a profile until it is
*reached*, which is when a decided column leaves it as the *rest* of a longer tail (see `tails.py`).
"""

import numpy as np

from kmetric_ilp.engines.decision_diagram.diagram import DEAD_END, Layer
from kmetric_ilp.engines.decision_diagram.tails import ColumnTails, number_tails
from kmetric_ilp.model.cover import Rows
from kmetric_ilp.runtime import work
from kmetric_ilp.runtime.arrays import Array
from kmetric_ilp.runtime.clock import Clock

_MOST_CELLS = 2**22
_MOST_NODES = 2**25
"""A diagram is too wide if one layer's profiles have more cells than the first, or all layers more nodes than this."""


class DiagramBuilder:
    """The diagram of some rows, which grows one layer at a time."""

    def __init__(self, rows: Rows, width: int, clock: Clock) -> None:
        self.layers: list[Layer] = []
        self.steps = work.STEPS_PER_DIAGRAM_ENTRY * rows.entries
        """The work done so far."""
        self._tails = number_tails(rows, width, clock)
        self._largest_need = int(rows.needs.max(initial=0))
        need_type = np.min_scalar_type(-1 - self._largest_need)
        self._profiles: Array = np.arange(self._largest_need + 1).astype(need_type)[:, None]
        """Indexed [profile, node], for the nodes of the next layer."""
        self._profile_of = self._tails.needs.copy()
        self._reached: Array = np.zeros(0, np.int64)
        """The tails that have been reached, and whose own first column is not decided yet."""
        self._node_count = 0

    @property
    def is_finished(self) -> bool:
        return len(self.layers) == len(self._tails.by_column)

    @property
    def is_too_wide(self) -> bool:
        return self._profiles.size > _MOST_CELLS or self._node_count > _MOST_NODES

    @property
    def steps_left(self) -> int:
        """The work that it takes to finish, if the layers get no wider."""
        return (len(self._tails.by_column) - len(self.layers)) * self._steps_for_layer

    @property
    def _steps_for_layer(self) -> int:
        return int(
            work.STEPS_PER_DIAGRAM_LAYER
            + work.STEPS_PER_DIAGRAM_NODE * self._profiles.shape[1]
            + work.STEPS_PER_DIAGRAM_CELL * self._profiles.size
        )

    def add_layer(self) -> None:
        """Decide the next column at each node. Children are listed first without the column, and then with it."""
        tails = self._tails.by_column[len(self.layers)]
        old_profiles = self._profiles
        old_count, node_count = old_profiles.shape
        self.steps += self._steps_for_layer
        self._node_count += node_count

        new_profiles, profile_of_rest, is_viable = self._profiles_of_rests(tails)
        self._profile_of[tails.rests] = old_count + profile_of_rest
        reached = np.union1d(self._reached[self._reached < tails.as_member.start], tails.rests)
        self._reached = reached

        # The other tails need as much in both children as in their parent.
        profiles = np.vstack([np.hstack([old_profiles, old_profiles]), new_profiles])
        is_used = np.arange(len(profiles)) <= self._largest_need
        is_used[self._profile_of[reached]] = True
        place_among_used = np.cumsum(is_used) - 1
        profiles, merged_profile = _distinct_lines(profiles[is_used].compress(is_viable, axis=1))
        self._profile_of[reached] = merged_profile[place_among_used[self._profile_of[reached]]]

        states, merged_node = _distinct_lines(profiles.T)
        self._profiles = np.ascontiguousarray(states.T)
        children = np.full(2 * node_count, DEAD_END, np.int32)
        children[is_viable] = merged_node
        self.layers.append(Layer(tails.column, children[:node_count], children[node_count:]))

    def _profiles_of_rests(self, tails: ColumnTails) -> tuple[Array, Array, Array]:
        """Return new profiles over all children, the place among them of each rest's profile, and the viable children.

        Deciding the column turns two tails into the same rest: "the column as a member, then the rest" and "the column
        as an exemption, then the rest". Choosing the column lowers the first one's need by 1, and the second one's to
        0. The rest then needs the largest of those two and of what it needed already. A child is *viable* if each rest
        has an exemption, or enough members.
        """
        profiles = self._profiles
        rests = tails.rests
        facts = (
            self._profile_of[rests],
            self._profile_of[tails.as_member],
            self._profile_of[tails.as_exemption],
            np.minimum(self._tails.member_counts[rests], self._largest_need),
            self._tails.has_exemption[rests],
        )
        # Rests that agree in all these facts get the same profile, which is worked out once.
        shape = (len(profiles), len(profiles), len(profiles), self._largest_need + 1, 2)
        kinds, kind_of_rest = np.unique(np.ravel_multi_index(facts, shape), return_inverse=True)
        own, as_member, as_exemption, member_counts, has_exemption = np.unravel_index(kinds, shape)

        if_left_out = np.maximum(profiles[own], np.maximum(profiles[as_member], profiles[as_exemption]))
        if_chosen = np.maximum(profiles[own], profiles[as_member] - 1)
        needs = np.hstack([if_left_out, if_chosen])
        member_counts = member_counts.astype(needs.dtype)[:, None]
        lacks_members = needs > member_counts
        is_viable = ~lacks_members[has_exemption == 0].any(axis=0)
        # All needs beyond the members say the same, that an exemption must be chosen. The least stands for them.
        return np.minimum(needs, member_counts + lacks_members), kind_of_rest, is_viable


def _distinct_lines(matrix: Array) -> tuple[Array, Array]:
    """Return a matrix's distinct lines in the order in which they first come, and the number of each line there."""
    length = matrix.shape[1]
    lines = np.ascontiguousarray(matrix).view(f"V{length * matrix.itemsize}").ravel().tolist()
    number_of: dict[bytes, int] = {}
    numbers = np.array([number_of.setdefault(line, len(number_of)) for line in lines])
    return np.frombuffer(b"".join(number_of), matrix.dtype).reshape(-1, length), numbers
