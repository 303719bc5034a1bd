"""An order of the columns in which those that share many rows come close together.

Any order gives a correct diagram. This one follows a ring or a chain of columns, however they are numbered.
"""

import numpy as np

from kmetric_ilp.runtime.arrays import Array


def column_order(entry_rows: Array, entry_columns: Array, width: int) -> Array:
    """Order the columns of some rows, given the row and the column of each of their members and exemptions.

    The *tie* of two columns is the square of the number of rows that hold both. Squaring lets the ties of neighbours
    outweigh the many weak ones of columns that merely meet in the rows of far pairs. The next column is always the one
    that has the largest share of its ties with the earlier ones.

    >>> column_order(np.array([0, 0, 1, 1, 2, 2, 3, 3]), np.array([0, 3, 3, 1, 1, 4, 4, 2]), 5).tolist()
    [0, 3, 1, 4, 2]
    """
    from scipy import sparse

    shape = (entry_rows.max(initial=0) + 1, width)
    incidence = sparse.csr_array((np.ones(len(entry_rows)), (entry_rows, entry_columns)), shape)
    ties = (incidence.T @ incidence).toarray() ** 2
    np.fill_diagonal(ties, 0)
    shares = ties / np.maximum(1, ties.sum(axis=0))

    order = np.empty(width, np.int64)
    share_with_earlier = np.zeros(width)
    for place in range(width):
        column = share_with_earlier.argmax()
        order[place] = column
        share_with_earlier += shares[column]
        share_with_earlier[column] = -np.inf
    return order
