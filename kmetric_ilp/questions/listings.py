"""Solutions that are found one by one as they are asked for, and that can also be shown as a table."""

from __future__ import annotations

from abc import abstractmethod
from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar

from kmetric_ilp.notebook import Record, data_frame, html_table
from kmetric_ilp.solution import Solution

if TYPE_CHECKING:
    import pandas as pd


class Listing(Iterator[Solution]):
    """An iterator of solutions that remembers a line of a table for each.

    The table always starts with the first solution. Making it may find further ones, which the iterator still gives.
    """

    _COLUMNS: ClassVar[Sequence[str]]

    def __init__(self, solutions: Iterator[Solution]) -> None:
        self._unfound = solutions
        self._found_count = 0
        self._not_yet_given: deque[Solution] = deque()

    def __next__(self) -> Solution:
        if not self._not_yet_given and not self._find_one():
            raise StopIteration
        return self._not_yet_given.popleft()

    def to_frame(self) -> pd.DataFrame:
        """Find all solutions, and return a pandas DataFrame with a line for each. It needs pandas."""
        return data_frame(self._records(), self._COLUMNS)

    def _repr_html_(self) -> str:
        """Show the first lines in a notebook."""
        return html_table(self._records())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._found_count} found so far; iterate over it, or call to_frame()>"

    def _records(self) -> Iterator[Record]:
        place = 0
        while place < self._found_count or self._find_one():
            yield self._record(place)
            place += 1

    def _find_one(self) -> bool:
        solution = next(self._unfound, None)
        if solution is None:
            return False
        self._remember(solution)
        self._found_count += 1
        self._not_yet_given.append(solution)
        return True

    @abstractmethod
    def _remember(self, solution: Solution) -> None:
        """Keep what the line of a new solution needs."""

    @abstractmethod
    def _record(self, place: int) -> Record:
        """Return the line of a solution that has been found."""


def table_number(number: Fraction | None) -> Fraction | int | None:
    """Return a whole number as an integer, so that pandas can compute with it and plot it. Others stay exact."""
    if number is not None and number.denominator == 1:
        return number.numerator
    return number
