"""How labels are written where people read them, and typed back."""

import csv
from collections.abc import Hashable, Iterable

from kmetric_ilp.errors import InputError, excerpt


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey and XML forbids."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def join_labels(labels: Iterable[Hashable]) -> str:
    """Write labels as `split_labels` reads them.

    >>> split_labels(join_labels(["Alon, Noga", 7]))
    ['Alon, Noga', '7']
    """
    names = (printable(str(label)) for label in labels)
    return ", ".join('"' + name.replace('"', '""') + '"' if {",", '"'} & set(name) else name for name in names)


def split_labels(text: str) -> list[str]:
    """Read labels between commas. One that holds a comma goes in double quotes."""
    try:
        return [name.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for name in row if name]
    except csv.Error as error:
        raise InputError(f"cannot read the list {excerpt(text)}: {error}") from None
