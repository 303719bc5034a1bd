"""The readers' short cuts for large files give what the full grammars give."""

import datetime
import io
import random
import re
import zipfile

import openpyxl
import pytest

from kmetric_ilp import InputError
from kmetric_ilp.io import workbook
from kmetric_ilp.io.formats import dot, gml
from kmetric_ilp.io.plain_workbook import plain_sheets


def outcome(reader, text):
    try:
        return [(list(G.nodes(data=True)), list(G.edges(data=True)), G.graph) for G in reader.read(text)]
    except InputError as error:
        return str(error)


def dot_words(rng):
    names = ["a", "b2", "1", "-1.5", '"a b"', '"x=1,]"', '""', '"node"', "é", '"q\\""', "edge1"]
    yield from ("graph", "{")
    for _ in range(rng.randint(0, 5)):
        u, v, key, value = rng.choices(names, k=4)
        yield from rng.choices(
            [[u, "--", v], [u, "--", v, "--", key], ["edge", f"[{key}=1]"], ["{", u, "--", v, ";", "}", "--", key]],
            [6, 1, 1, 1],
        )[0]
        yield rng.choice(["", "", f"[{key}={value}]", f"[{key} = {value}, w=2]", f"[w=3 {key}={value}][z=1]"])
        yield rng.choice([";", ";\n", "\n"])
    yield "}"


def gml_words(rng):
    values = ["1", "2.5", '"a b"', '"x ] #"', '""', '"&amp;"', '"two\nlines"', "edge", "[ x 1 ]"]
    yield from ("graph", "[")
    for v in range(3):
        yield from ("node", "[", "id", str(v), rng.choice(["label", "weight"]), rng.choice(values), "]")
    for _ in range(rng.randint(0, 4)):
        parts = [f"source {rng.randrange(3)}", f"target {rng.randrange(3)}", f"value {rng.choice(values)}"]
        yield from ("edge", "[", *rng.choice([parts, parts[:2], parts[::-1], ["id 7", *parts]]), "]")
    yield "]"


@pytest.mark.parametrize(
    ("reader", "pattern", "without", "words"),
    [(dot, "_PLAIN_EDGE", re.compile("(?!)"), dot_words), (gml, "_RUN_OR_TOKEN", gml._TOKEN, gml_words)],
    ids=["dot", "gml"],
)
def test_whole_statements_read_as_their_tokens_do(reader, pattern, without, words, monkeypatch):
    rng, texts = random.Random(0), []
    for _ in range(1500):
        parts = list(words(rng))
        if rng.random() < 0.3:
            parts[rng.randrange(len(parts))] = rng.choice([*parts, "", '"', "#"])
        texts.append("".join(part + rng.choices([" ", "\n", ""], [20, 2, 1])[0] for part in parts))
    quick = [outcome(reader, text) for text in texts]
    assert sum(isinstance(found, list) for found in quick) > 500
    monkeypatch.setattr(reader, pattern, without)
    for text, found in zip(texts, quick):
        assert outcome(reader, text) == found, text


def saved(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        sheet["G9"].number_format = "0.00"
    book.save(data)
    return data.getvalue()


def with_shared_strings(data):
    """Move the text into a table of strings, as Excel does."""
    strings, copy = [], io.BytesIO()

    def share(found):
        strings.append(f"<si>{found[1]}</si>")
        return f't="s"><v>{len(strings) - 1}</v>'

    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            text = re.sub(r'(?s)t="inlineStr"><is>(.*?)</is>', share, source.read(name).decode())
            target.writestr(name, text.replace("</Types>", listed))
        space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
        target.writestr("xl/sharedStrings.xml", f'<sst xmlns="{space}">{"".join(strings)}</sst>')
    return copy.getvalue()


@pytest.mark.parametrize("write", [bytes, with_shared_strings])
def test_plain_workbooks_read_as_in_openpyxl(write, monkeypatch):
    rng = random.Random(0)
    plain = [None, None, 0, -7, 10**15, 2.0, 0.1, 1e-7, 1e22, "007", " a ", " ", "<c &amp; '\"", "é\nx", "a_b?"]
    for odd in [None] * 6 + [True, datetime.date(2020, 1, 2), "=1+1", "#N/A", "_x005F_a"]:
        sheets = [[rng.choices(plain, k=rng.randint(0, 5)) for _ in range(8)] for _ in range(2)]
        data = write(saved(sheets[0], [*sheets[1], [odd]]))
        assert (plain_sheets(zipfile.ZipFile(io.BytesIO(data))) is None) == (odd is not None)
        monkeypatch.setattr(workbook, "_LARGE", 10**9)
        full = workbook.read_workbook(data)
        monkeypatch.setattr(workbook, "_LARGE", 0)
        assert workbook.read_workbook(data) == full
