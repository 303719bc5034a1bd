"""Compiled breadth-first search."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray


@njit("void(i4[::1], i4[::1], i8, u2[:, ::1])", cache=True, nogil=True)
def breadth_first(starts: NDArray[Any], heads: NDArray[Any], first: int, codes: NDArray[Any]) -> None:
    """Fill row i, all zeros, with 1 plus the distance from vertex first+i to each vertex that it reaches."""
    queue = np.empty(codes.shape[1], np.int32)
    for i in range(len(codes)):
        code = codes[i]
        queue[0], code[first + i] = first + i, 1
        done, size = 0, 1
        while done < size:
            u = queue[done]
            done += 1
            for arc in range(starts[u], starts[u + 1]):
                v = heads[arc]
                if code[v] == 0:
                    code[v] = code[u] + 1
                    queue[size] = v
                    size += 1
