"""The errors that kmetric raises on purpose."""


class InputError(ValueError):
    """Bad input or usage. The message names the cause and, for a file, the file and line."""

    def in_file(self, name: str) -> "InputError":
        """Return the error with a file's name in front."""
        joint = ", " if str(self).startswith("line ") else ": "
        return InputError(f"{'standard input' if name == '-' else name}{joint}{self}")


class LineError(InputError):
    """A fault on one line of a file. Whoever opened the file adds its name."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)

    def __str__(self) -> str:
        return f"line {self.args[0]}: {self.args[1]}"


class RoundingWarning(UserWarning):
    """Two distances differ by so little that floating point is the likely cause."""


class InternalError(RuntimeError):
    """A result failed an independent check, so it is withheld."""


def excerpt(value: object) -> str:
    """Quote a user's value for a message, cut to a readable length."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
