"""Open a file or standard input, and turn its bytes into text. This is the one place that reads bytes.

Compression and encoding are told from the first bytes, never from the file's name. Standard input cannot be
rewound, so those bytes are kept and put back in front of the stream.
"""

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

# Each key is a pattern for the first bytes of a compressed file.
_OPENER_BY_MAGIC: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_ENCODING_BY_MARK = {
    # UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_FILLING = _DOS_END_OF_FILE + "\0\n"
"""What may follow the end of a text. Some programs fill a file up with zero bytes."""
_BINARY_CONTROLS = [chr(code) for code in range(32) if chr(code) not in "\t\n\v\f\r"]
_UNDEFINED_IN_CP1252 = re.compile(rb"[\x81\x8d\x8f\x90\x9d]")

_HEAD_BYTES = 4096
"""Looking ahead stops once it has a line end or this many bytes, so that a slow pipe is not waited for."""
_PEEK_BYTES = 1 << 16
_CHUNK_BYTES = 1 << 20
_UTF16_SAMPLE_BYTES = 200


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self.head = head
        self.rest = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.head[: len(buffer)] or self.rest.read1(len(buffer))
        self.head = self.head[len(data) :]
        buffer[: len(data)] = data
        return len(data)


class Source:
    """Input whose opening can be looked at freely, and which is then read once, by `data`, `text` or `lines`."""

    def __init__(self, stream: Any, name: str, encoding: str | None) -> None:
        self.name = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower()))
        """In lower case and without an archive's extension, so that its suffix is that of the format."""
        self._peek(stream)
        for magic, opener in _OPENER_BY_MAGIC.items():
            if re.match(magic, self.head):
                self._peek(opener(self._stream))
                break
        self.encoding = _evident_encoding(self.head) or encoding or _declared_encoding(self.head)
        self.guessed: str | None = None
        """The code page that was assumed, if the text was not UTF-8 and nothing named its encoding."""
        self.blank_lines_at_end = 0
        """How many empty lines `text` has cut from the end."""
        self.set_aside: list[str] = []
        try:
            # Decoding one byte shows whether Python knows the encoding.
            b"x".decode(self.encoding or "utf-8", "ignore")
        except (LookupError, UnicodeError):
            raise InputError(f"unknown text encoding {excerpt(self.encoding)}") from None

    @property
    def is_zip(self) -> bool:
        """Whether this is a zip archive, as a workbook is."""
        return self.head.startswith(b"PK\x03\x04")

    @property
    def opening(self) -> str:
        """The first text, for telling the format."""
        return _normalised(self.head.decode(self.encoding or "utf-8", "replace"))

    def data(self) -> bytearray:
        """Return all bytes, decompressed. The limit on their number is checked as they come."""
        data = bytearray()
        while chunk := self._stream.read(_CHUNK_BYTES):
            data += chunk
            limits.enforce(len(data), limits.FILE_BYTES, "bytes and more")
        return data

    def text(self) -> str:
        """Return all text, with Unix line ends and none at its end. Binary data and an empty file are refused."""
        _refuse_binary(self.opening.rstrip(_FILLING))
        whole_text = _normalised(self._decode(self.data()))
        text = whole_text.rstrip(_FILLING)
        if zeros := whole_text.count("\0", len(text)):
            self.set_aside.append(f"{zeros:,} zero bytes at the end (a crash leaves those too, in place of data)")
        # The first line end that was cut belongs to the text's last line.
        self.blank_lines_at_end = max(0, whole_text.count("\n", len(text)) - 1)
        _refuse_binary(text)
        if not text or text.isspace():
            raise LineError(1, "the file is empty")
        limits.enforce(text.count("\n"), limits.LINES, "lines")
        return text

    def lines(self) -> Iterator[tuple[int, str]]:
        """Stream the lines that are not blank, stripped, each with its number. Their count has no limit.

        The length of one line has a limit, and so has the total of blank lines, so that endless input is refused.
        """
        reader = io.TextIOWrapper(self._stream, self.encoding or "utf-8", "replace")
        longest = limits.FILE_BYTES // 10
        blank_characters = 0
        for number, line in enumerate(iter(lambda: reader.readline(longest), ""), 1):
            limits.enforce(len(line) + 1, longest, f"characters and more in line {number}")
            stripped = line.strip().strip(_BYTE_ORDER_MARK + _DOS_END_OF_FILE)
            if stripped:
                yield number, stripped
            else:
                blank_characters += len(line)
                limits.enforce(blank_characters, limits.LINES, "blank characters")

    def _peek(self, stream: Any) -> None:
        """Take a stream's first bytes as `head`, and go on with a stream that still holds them."""
        self.head = b""
        while len(self.head) < _HEAD_BYTES and b"\n" not in self.head:
            more = stream.read1(_PEEK_BYTES)
            if not more:
                break
            self.head += more
        self._stream = io.BufferedReader(_Rewound(self.head, stream))

    def _decode(self, data: bytearray) -> str:
        """Decode by the known encoding. With none, try UTF-8 and then a Western code page."""
        try:
            return data.decode(self.encoding or "utf-8")
        except UnicodeDecodeError as error:
            if self.encoding or _is_damaged_utf8(data):
                line = data.count(b"\n", 0, error.start) + 1
                raise LineError(line, f"the text is not valid {self.encoding or 'UTF-8'}; try --encoding") from None
        self.guessed = "latin-1" if _UNDEFINED_IN_CP1252.search(data) else "cp1252"
        return data.decode(self.guessed)


def _evident_encoding(head: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows. UTF-16 also shows by a zero in every other byte."""
    for mark, encoding in _ENCODING_BY_MARK.items():
        if head.startswith(mark):
            return encoding
    even = head[:_UTF16_SAMPLE_BYTES:2]
    odd = head[1:_UTF16_SAMPLE_BYTES:2]
    if 0 not in even and 2 * odd.count(0) > len(odd):
        return "utf-16-le"
    if 0 not in odd and 2 * even.count(0) > len(even):
        return "utf-16-be"
    return None


def _declared_encoding(head: bytes) -> str | None:
    """Return the code page that an XML declaration names. For Unicode, the bytes are the better witness."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", head)
    if declared is None or declared[1].lower().startswith(b"utf"):
        return None
    return declared[1].decode()


def _is_damaged_utf8(data: bytearray) -> bool:
    """Tell UTF-8 with a stray byte from text in a code page, which seldom has valid sequences of several bytes."""
    lenient = data.decode("utf-8", "replace")
    # A valid sequence of j bytes becomes one character, and so shortens the text by j - 1. A fault becomes U+FFFD.
    continuation_bytes = len(data) - len(lenient)
    return continuation_bytes > lenient.count("\ufffd")


def _normalised(text: str) -> str:
    """Return text with Unix line ends and no byte-order marks."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace(_BYTE_ORDER_MARK, "")


def _refuse_binary(text: str) -> None:
    positions = [text.index(control) for control in _BINARY_CONTROLS if control in text]
    if positions:
        at = min(positions)
        raise LineError(text.count("\n", 0, at) + 1, f"this is binary data, not text (byte {ord(text[at]):#04x})")


@contextmanager
def open_source(path: FilePath, encoding: str | None = None) -> Iterator[Source]:
    """Open a file, or standard input for "-". A fault inside the block becomes an `InputError` with the file's name."""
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
