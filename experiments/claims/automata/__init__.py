"""Proofs for every n. The subsets of a family's graphs are words, and a statement about them is a regular language.

Nothing here knows the paper or `analytic`: all that it is told of a family is which vertices are adjacent.
"""


class NotRegular(BaseException):
    """A statement does something that no automaton can follow, so it is only tested on a range of sizes.

    It is no `Exception`, so that a statement cannot catch it by accident.
    """
