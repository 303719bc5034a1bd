"""The errors and the warning that kmetric raises on purpose, and how it meets a machine that runs out of room."""

import errno
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_EXCERPT_LENGTH = 60
_ELLIPSIS = "..."


class InputError(ValueError):
    """Bad input or usage. The message names the cause and, for a file, the file and the line.

    Example:
        >>> import kmetric
        >>> try:
        ...     kmetric.solve(kmetric.named_graph("petersen"), k=0)
        ... except kmetric.InputError as error:
        ...     print(error)
        k must be a whole number of at least 1, not 0
    """

    def in_file(self, name: str) -> "InputError":
        """Return the error with a file's name in front. The name "-" stands for standard input."""
        shown_name = "standard input" if name == "-" else name
        joint = ", " if str(self).startswith("line ") else ": "
        return InputError(f"{shown_name}{joint}{self}")


class LineError(InputError):
    """A fault on one line of a file. Whoever opened the file adds its name."""

    def __init__(self, line: int, cause: str) -> None:
        # The base class keeps both arguments, so that the error can be pickled and sent between processes.
        super().__init__(line, cause)

    def __str__(self) -> str:
        line, cause = self.args
        return f"line {line}: {cause}"


class RoundingWarning(UserWarning):
    """Two distances differ by so little that floating point is the likely cause. They still count as different.

    It is also given for a table of observations whose cells have many digits. Pass a `tolerance` by which values must
    differ, or `tolerance=0` to compare them exactly without a warning.

    Example:
        >>> import kmetric, networkx as nx, warnings
        >>> noisy = [[0, 0.3, 0.1 + 0.2], [0.3, 0, 0.3], [0.1 + 0.2, 0.3, 0]]
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     size = kmetric.solve(nx.empty_graph(3), distances=noisy).size
        >>> size, caught[0].category.__name__
        (1, 'RoundingWarning')
        >>> kmetric.solve(nx.empty_graph(3), distances=noisy, tolerance=1e-9).size
        2
    """


class InternalError(RuntimeError):
    """A result failed an independent check, so it is withheld. This is a bug in kmetric: please report the graph.

    Example:
        It is no `InputError`, so code that handles bad input does not hide it.

        >>> issubclass(InternalError, InputError)
        False
    """


def excerpt(value: object) -> str:
    """Quote a user's value for a message, cut to a readable length."""
    text = repr(value)
    if len(text) <= _EXCERPT_LENGTH:
        return text
    return text[: _EXCERPT_LENGTH - len(_ELLIPSIS)] + _ELLIPSIS


def is_lack_of_memory(error: BaseException) -> bool:
    """Tell whether an error is due to a lack of memory.

    Under a cap on memory, as clusters set one, that is often no `MemoryError`. A library that is imported late cannot
    be mapped, or a thread gets no stack, and each says so in its own way.
    """
    if isinstance(error, MemoryError):
        return True
    if isinstance(error, InternalError | ModuleNotFoundError):
        return False
    if isinstance(error, OSError) and error.errno is not None:
        return error.errno == errno.ENOMEM
    return isinstance(error, ImportError | OSError | RuntimeError | SystemError) and _memory_is_capped()


def _memory_is_capped() -> bool:
    try:
        import resource
    except ImportError as error:
        # Windows has no such module and no caps. Elsewhere there was no room even for this import.
        return not isinstance(error, ModuleNotFoundError)
    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return any(cap != resource.RLIM_INFINITY for cap in caps)


@contextmanager
def keeping(best_so_far: Callable[[], object]) -> Iterator[None]:
    """If the memory or the disk fails within a `with` statement, let the error carry what was found until then.

    The error gets the attribute `solution`, with what the function returns. The function must have it checked first.
    If it fails as well, the error goes on without one.
    """
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError) or is_lack_of_memory(error):
            with suppress(MemoryError, ImportError, OSError):
                vars(error)["solution"] = best_so_far()
        raise
