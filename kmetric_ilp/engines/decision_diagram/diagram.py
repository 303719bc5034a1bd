"""A finished decision diagram, and its shortest paths."""

from typing import NamedTuple

import numpy as np

from kmetric_ilp.errors import InternalError
from kmetric_ilp.runtime.arrays import Array, VertexSet

DEAD_END = -1
"""Stands for a child if the decision leaves some row impossible to satisfy."""


class Layer(NamedTuple):
    """The decision about one column. Each array gives, for each node of the layer, its child in the next."""

    column: int
    if_left_out: Array
    if_chosen: Array


def lightest_solution(layers: list[Layer], weights: Array, taken: VertexSet, banned: VertexSet) -> VertexSet:
    """Return a lightest solution that holds the taken columns and no banned one. There has to be such a solution.

    The first layer has one node, and so has the end. Weights are added as they come, so they may be of any size.
    """
    unreachable = np.array([int(weights.sum()) + 1], weights.dtype)
    # The least weight from each node to the end. The last entry is that of `DEAD_END`.
    to_end = np.concatenate([np.zeros_like(unreachable), unreachable])
    choices = []
    for column, if_left_out, if_chosen in reversed(layers):
        without = to_end.take(np.full_like(if_left_out, DEAD_END) if taken[column] else if_left_out)
        with_column = to_end.take(np.full_like(if_chosen, DEAD_END) if banned[column] else if_chosen) + weights[column]
        choices.append(with_column < without)
        to_end = np.concatenate([np.minimum(without, with_column), unreachable])
    if to_end[0] >= unreachable[0]:
        raise InternalError("the rows of a feasible problem have no solution")

    chosen = np.zeros(len(weights), bool)
    node = 0
    for layer, is_chosen in zip(layers, reversed(choices)):
        chosen[layer.column] = is_chosen[node]
        node = layer.if_chosen[node] if is_chosen[node] else layer.if_left_out[node]
    return chosen
