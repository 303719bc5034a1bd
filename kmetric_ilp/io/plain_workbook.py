"""A short cut for large workbooks that hold only numbers and plain text, as spreadsheet programs write them.

It is many times as fast as openpyxl, and gives up on whatever else it meets: dates, formulas, rich text,
unusual XML. calamine is no help here, since it allocates the whole grid and aborts on one far cell.
"""

import posixpath
import re
from collections.abc import Callable
from operator import itemgetter
from typing import Any
from xml.sax.saxutils import unescape
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.utils import column_index_from_string

from kmetric_ilp import limits
from kmetric_ilp.io.cells import Cells, float_text

_TEXT = r'<t(?: xml:space="preserve")?>([^<\r]*+)</t>'
_STRING = re.compile(f"<si>{_TEXT}</si>")
_CELL = re.compile(rf'<c r="([A-Z]++)([0-9]++)"([^>/]*+)(?:><v>([^<]++)</v></c>|><is>{_TEXT}</is></c>|/>)')
_KIND = re.compile(r'(?: s="([0-9]+)")?(?: t="(n|s|inlineStr)")? ?')
_STRANGE = re.compile(r"<[!?]|&(?!(?:amp|lt|gt|quot|apos);)|x005F_")


class _NotPlain(Exception):
    pass


def plain_sheets(archive: ZipFile) -> dict[str, list[Cells]] | None:
    """Return each sheet's rows, or None if the workbook needs a full reader."""
    try:
        links = {link.get("Id"): link for link in _part(archive, "xl/_rels/workbook.xml.rels")}
        values = _Values(archive)
        sheets = {}
        for sheet in _part(archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            (link,) = (links[value] for key, value in sheet.items() if key.endswith("}id"))
            path = posixpath.join("/xl", link.attrib["Target"]).lstrip("/")
            sheets[sheet.attrib["name"]] = _rows(_content(archive, path, "sheetData"), values)
    except (_NotPlain, LookupError, UnicodeError):
        return None
    return sheets


class _Values:
    """Turns what stands in a cell into text."""

    def __init__(self, archive: ZipFile) -> None:
        self._dates = Stylesheet.from_tree(_part(archive, "xl/styles.xml")).date_formats
        shared = "xl/sharedStrings.xml"
        content = _content(archive, shared, "sst") if shared in archive.namelist() else ""
        self._strings = list(map(_text, _STRING.findall(content)))
        if len(self._strings) != content.count("<si"):
            raise _NotPlain

    def reader(self, attributes: str) -> Callable[[str], str]:
        kind = _KIND.fullmatch(attributes)
        if kind is None:
            raise _NotPlain
        if kind[2] == "s":
            return lambda index: self._strings[int(index)]
        if kind[2] == "inlineStr":
            return _text
        return _date if int(kind[1] or 0) in self._dates else _number


def _date(_: str) -> str:
    raise _NotPlain


def _number(digits: str) -> str:
    return float_text(float(digits)) if "." in digits or "e" in digits or "E" in digits else str(int(digits))


def _rows(content: str, values: _Values) -> list[Cells]:
    found = _CELL.findall(content)
    if len(found) != content.count("<c"):
        raise _NotPlain
    readers = {attributes: values.reader(attributes) for attributes in set(map(itemgetter(2), found))}
    places = {column: column_index_from_string(column) - 1 for column in set(map(itemgetter(0), found))}
    rows: list[Cells] = []
    cells: list[str] = []
    current, skipped = "", 0
    for column, row, attributes, value, inline in found:
        if not (value or inline) or not (text := readers[attributes](value or inline)):
            continue
        if row != current:
            current, cells = row, []
            rows.append((int(row), cells))
        if gap := places[column] - len(cells):
            if gap < 0 or (skipped := skipped + gap) + len(found) > limits.LINES:
                raise _NotPlain
            cells += [""] * gap
        cells.append(text)
    return rows


def _text(escaped: str) -> str:
    return (unescape(escaped, {"&quot;": '"', "&apos;": "'"}) if "&" in escaped else escaped).strip()


def _part(archive: ZipFile, path: str) -> Any:
    return fromstring(archive.read(path))


def _content(archive: ZipFile, path: str, element: str) -> str:
    """Return what stands between an element's tags."""
    text = archive.read(path).decode()
    opening = re.search(f"<{element}\\b[^>]*>", text)
    end = opening.end() if opening and opening[0].endswith("/>") else text.rfind(f"</{element}>")
    if opening is None or end < 0:
        raise _NotPlain
    content = text[opening.end() : end]
    if any(mark in content for mark in "!?&_") and _STRANGE.search(content):
        raise _NotPlain
    return content
