"""A file or standard input, decompressed and decoded: the one place that reads bytes."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePath
from typing import Any

from kmetric_ilp import limits
from kmetric_ilp.errors import InputError, LineError, excerpt
from kmetric_ilp.runtime.files import FilePath

_ARCHIVES: list[tuple[bytes, Any]] = [
    (rb"\x1f\x8b", gzip.open),
    (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    (rb"\xfd7zXZ\x00", lzma.open),
]
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROLS = [chr(code) for code in range(32) if chr(code) not in "\t\n\v\f\r"]


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self.head, self.rest = head, rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.head[: len(buffer)] or self.rest.read1(len(buffer))
        self.head = self.head[len(data) :]
        buffer[: len(data)] = data
        return len(data)


class Source:
    """Input that can be looked into first, and then read once."""

    def __init__(self, stream: Any, name: str, encoding: str | None) -> None:
        self.name = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower()))
        self._peek(stream)
        for magic, opener in _ARCHIVES:
            if re.match(magic, self.head):
                self._peek(opener(self._stream))
                break
        self.encoding = self._marked_encoding() or encoding or self._declared_encoding()
        self.guessed: str | None = None
        """The code page that was assumed, if the text was not UTF-8 and nothing named its encoding."""
        try:
            b"x".decode(self.encoding or "utf-8", "ignore")
        except (LookupError, UnicodeError):
            raise InputError(f"unknown text encoding {excerpt(self.encoding)}") from None

    @property
    def is_zip(self) -> bool:
        return self.head.startswith(b"PK\x03\x04")

    @property
    def opening(self) -> str:
        """The first text, for telling the format."""
        return _unix(self.head.decode(self.encoding or "utf-8", "replace"))

    def data(self) -> bytearray:
        data = bytearray()
        while chunk := self._stream.read(1 << 20):
            data += chunk
            limits.enforce(len(data), limits.FILE_BYTES, "bytes and more")
        return data

    def text(self) -> str:
        """Return all text, with Unix line ends."""
        _refuse_binary(self.opening.rstrip("\x1a\n"))
        data = self.data()
        try:
            text = data.decode(self.encoding or "utf-8")
        except UnicodeDecodeError as error:
            # Much valid UTF-8 beside a stray byte is damage, not a code page.
            lenient = data.decode("utf-8", "replace")
            if self.encoding or len(data) - len(lenient) > lenient.count("\ufffd"):
                line = data.count(b"\n", 0, error.start) + 1
                raise LineError(line, f"the text is not valid {self.encoding or 'UTF-8'}; try --encoding") from None
            self.guessed = "cp1252" if not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "latin-1"
            text = data.decode(self.guessed)
        text = _unix(text).rstrip("\x1a\n")
        _refuse_binary(text)
        if not text or text.isspace():
            raise LineError(1, "the file is empty")
        limits.enforce(text.count("\n"), limits.LINES, "lines")
        return text

    def lines(self) -> Iterator[tuple[int, str]]:
        """Stream numbered lines, stripped, without the blank ones."""
        reader = io.TextIOWrapper(self._stream, self.encoding or "utf-8", "replace")
        blank = 0
        for number, line in enumerate(iter(lambda: reader.readline(limits.FILE_BYTES // 10), ""), 1):
            limits.enforce(len(line) + 1, limits.FILE_BYTES // 10, f"characters and more in line {number}")
            if stripped := line.strip().strip("\ufeff\x1a"):
                yield number, stripped
            else:
                limits.enforce(blank := blank + len(line), limits.LINES, "blank characters")

    def _peek(self, stream: Any) -> None:
        self.head = b""
        while len(self.head) < 4096 and b"\n" not in self.head and (more := stream.read1(1 << 16)):
            self.head += more
        self._stream = io.BufferedReader(_Rewound(self.head, stream))

    def _marked_encoding(self) -> str | None:
        for mark, encoding in _MARKS:
            if self.head.startswith(mark):
                return encoding
        even, odd = self.head[:200:2], self.head[1:200:2]
        for text, zeros, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
            if 0 not in text and 2 * zeros.count(0) > len(zeros):
                return encoding
        return None

    def _declared_encoding(self) -> str | None:
        declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", self.head)
        return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _unix(text: str) -> str:
    return (text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text).replace("\ufeff", "")


def _refuse_binary(text: str) -> None:
    if found := [text.index(control) for control in _CONTROLS if control in text]:
        at = min(found)
        raise LineError(text.count("\n", 0, at) + 1, f"this is binary data, not text (byte {ord(text[at]):#04x})")


@contextmanager
def open_source(path: FilePath, encoding: str | None = None) -> Iterator[Source]:
    """Open a file, or standard input for "-". Faults inside the block get the file's name."""
    name = os.fspath(path)
    try:
        with ExitStack() as stack:
            stream = sys.stdin.buffer if name == "-" else stack.enter_context(open(name, "rb"))
            yield Source(stream, name, encoding)
    except InputError as error:
        raise error.in_file(name) from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or f"the archive is damaged or cut short ({error})"
        raise InputError(cause).in_file(name) from None
