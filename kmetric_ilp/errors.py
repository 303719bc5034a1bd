"""The errors that kmetric raises on purpose."""


class InputError(ValueError):
    """Bad input or usage. The message names the cause and, for a file, the file and line."""


class LineError(InputError):
    """A fault on one line of a file. Whoever opened the file adds its name."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


class InternalError(RuntimeError):
    """A result failed an independent check, so it is withheld."""


def excerpt(value: object) -> str:
    """Quote a user's value for a message, cut to a readable length."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
