"""Check the name of an output file, and write the file only once its content is complete."""

import errno
import os
import shutil
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from kmetric_ilp.errors import InputError

FilePath = str | os.PathLike[str]

_STANDARD_STREAMS = (1, 2)
"""The descriptors of standard output and standard error."""


def kind_of(path: FilePath, what: str, kinds: Sequence[str]) -> str:
    """Return the ending of a file's name, such as "svg", which must be one of `kinds`. Its folder must exist.

    Call this early, so that a bad name is refused before there is any work to lose. `what` describes the file in
    the message, as in "a picture".
    """
    target = Path(path)
    endings = [f".{kind}" for kind in kinds]
    if target.suffix.lower() not in endings:
        raise InputError(f"{target}: the name of {what} must end in {', '.join(endings[:-1])} or {endings[-1]}")
    if not target.parent.is_dir():
        raise InputError(f"{target}: there is no folder {target.parent}")
    return target.suffix[1:].lower()


def refuse_unwritable(path: FilePath) -> None:
    """Raise, before any work is done, the error that writing the file would end in."""
    target = Path(path)
    folder = Path(os.path.realpath(target)).parent
    fault: int | None
    if target.is_dir():
        fault = errno.EISDIR
    elif target.exists():
        fault = None if os.access(target, os.W_OK) else errno.EACCES
    elif folder.is_dir():
        fault = None if os.access(folder, os.W_OK) else errno.EACCES
    else:
        fault = errno.ENOENT
    if fault is not None:
        raise OSError(fault, os.strerror(fault), str(target))


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give the path of a draft to write. The file gets its content only if the `with` statement ends without error.

    What the path is stays as it was: a link stays a link, a pipe a pipe, and a file keeps its permissions.
    """
    target = Path(path)
    real_file = Path(os.path.realpath(target))
    drafting = _renamed_draft(real_file) if _can_be_swapped(target, real_file) else _copied_draft(target)
    draft = None
    try:
        with drafting as draft:
            yield draft
    except OSError as error:
        # The user has never heard of the draft, so an error about it names the file that was asked for.
        if error.filename in (None, str(draft)):
            raise OSError(error.errno, error.strerror, str(target)) from None
        raise


def _can_be_swapped(target: Path, real_file: Path) -> bool:
    """Tell whether a new file can be renamed over the one that a path leads to.

    A pipe or a device would be lost that way. A second hard link, or our own standard output, would keep the old file.
    """
    try:
        found = target.stat()
    except FileNotFoundError:
        return True
    has_one_name = found.st_nlink == 1
    is_plain_file = stat.S_ISREG(found.st_mode) and has_one_name
    return is_plain_file and _own_stream(target) is None and os.access(real_file.parent, os.W_OK)


@contextmanager
def _renamed_draft(file: Path) -> Iterator[Path]:
    """Write beside the file and then rename, so that the old content survives a full disk or a crash."""
    draft = file.with_name(f".{file.name}.draft")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        # The file may be new, and some file systems have no permissions.
        with suppress(OSError):
            shutil.copymode(file, draft)
        draft.replace(file)
    finally:
        if draft.exists():
            draft.unlink()


@contextmanager
def _copied_draft(target: Path) -> Iterator[Path]:
    """Write to a scratch file, and then copy that into a pipe, a device, or a file that cannot be swapped.

    Unlike a renaming, the copying can fail half way.
    """
    with TemporaryDirectory() as scratch:
        draft = Path(scratch, "draft")
        yield draft
        stream = _own_stream(target)
        if stream is not None:
            # Opening /dev/stdout anew would overwrite what is already printed, if that goes to a file.
            sys.stdout.flush()
        destination = target if stream is None else os.dup(stream)
        with draft.open("rb") as source, open(destination, "wb") as sink:
            shutil.copyfileobj(source, sink)


def _own_stream(target: Path) -> int | None:
    """Return the descriptor of this process's standard output or error, if the path leads there."""
    for descriptor in _STANDARD_STREAMS:
        with suppress(OSError):
            if os.path.samestat(target.stat(), os.fstat(descriptor)):
                return descriptor
    return None
