"""Count the pairs of targets that each of some columns would separate, among those that are not yet separated."""

from typing import Annotated

from kmetric_ilp.runtime.arrays import Array, Int32s, Int64s, Lists
from kmetric_ilp.runtime.jit import kernel

ColumnTable = Annotated[Array, "u1[:, ::1]", "u2[:, ::1]", "i4[:, ::1]"]


@kernel
def count_unsplit_pairs(
    by_column: ColumnTable, candidates: Int64s, classes: Lists, tally: Int32s, unsplit: Int64s
) -> None:
    """For each candidate column, count the pairs within a class whose entries in that column are equal.

    `by_column` is indexed [column, target], and each list of `classes` holds targets. `tally` has a zero for each
    value that an entry can have, and is left so.
    """
    for i in range(len(candidates)):
        entries = by_column[candidates[i]]
        pairs = 0
        for one_class in range(len(classes.starts) - 1):
            members = classes.items[classes.starts[one_class] : classes.starts[one_class + 1]]
            for target in members:
                pairs += tally[entries[target]]
                tally[entries[target]] += 1
            for target in members:
                tally[entries[target]] = 0
        unsplit[i] = pairs
