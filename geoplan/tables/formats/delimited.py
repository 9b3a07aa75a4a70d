"""CSV and its relatives, in any encoding and with any usual delimiter."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.formats.base import Source, check_shape
from geoplan.tables.formats.encodings import decode
from geoplan.tables.formats.sheet import header_score, table_of_sheet
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec

_DELIMITERS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar"}
_DECLARED = re.compile(r'"?sep=(.)"?[^\S\r\n]*(?=[\r\n])', re.IGNORECASE)
_BATCH = 500
# Programs write '=1+1 to keep a spreadsheet from running it, and ="007" to keep its zeros.
_GUARD = re.compile(r"""'(?=[-=+@])|="([^"\n]*)["]""")


def _unguard(cell: str | None) -> str | None:
    found = _GUARD.match(cell) if cell else None
    return (found[1] or "") + found.string[found.end() :] if found else cell


_unguarded = np.frompyfunc(_unguard, 1, 1)


class Delimited(Source):
    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        data = self.path.read_bytes()
        check_limit("rows", max(data.count(b"\n"), data.count(b"\r")) - 1)
        text, encoding, warnings = decode(data, options.encoding)
        del data
        text = text.rstrip("\x1a\0")
        if "\0" in text or text.lstrip()[:5].lower() in ("<?xml", "<html", "<!doc", "<ogrv"):
            raise InputError("This is not a table in plain text.", "Save it as CSV or XLSX.")
        delimiter = _asked(options.delimiter)
        if declared := _DECLARED.match(text):
            delimiter, text = delimiter or declared[1], text[declared.end() :]
        delimiter = delimiter or _guess(text[:200_000], spec)
        check_limit("cells", text.count(delimiter))
        cells = _cells(text, delimiter, monitor)
        if _GUARD.search(text):
            _unguarded(cells, out=cells)
        del text
        raw = table_of_sheet(cells, options, spec)
        notes = (
            []
            if delimiter == ","
            else [f"The delimiter is a {_DELIMITERS.get(delimiter, delimiter)}."]
        )
        return replace(
            raw,
            encoding=encoding,
            delimiter=delimiter,
            notes=(*notes, *raw.notes),
            warnings=(*warnings, *raw.warnings),
        )


def _asked(delimiter: str | None) -> str | None:
    names = {"\\t": "\t", "space": " ", **{name: mark for mark, name in _DELIMITERS.items()}}
    mark = names.get((delimiter or "").lower(), delimiter)
    if mark and (len(mark) > 1 or mark in '"\r\n'):
        remedy = 'Give one character, such as ";", or the word tab.'
        raise InputError("This is no delimiter.", remedy, source="--delimiter", value=delimiter)
    return mark


def _lines(text: str) -> Iterator[str]:
    # StringIO would hold four bytes for each character.
    return io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")


def _records(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _guess(sample: str, spec: TableSpec | None) -> str:
    """The delimiter that shows known headers, else that splits most lines alike."""

    def merit(delimiter: str) -> tuple[int, float]:
        try:
            rows = [row for row in islice(_records(_lines(sample), delimiter), 60) if any(row)]
        except csv.Error:
            return 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        known = max((header_score(row, spec) for row in rows[:20] if len(row) > 1), default=0)
        return known, max(widths.values(), default=0)

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    lone_header = any(header_score([line], spec) for line in sample.splitlines()[:1])
    if lone_header and not merits[best][0] and not re.search("[,;|\t]", sample.splitlines()[0]):
        # One column, such as "place" over "Paris, France".
        return "," if "," not in sample else "\t"
    return best if merits[best][1] else ","


def _cells(text: str, delimiter: str, monitor: Monitor) -> np.ndarray:
    """Rows × columns of text; None beyond the end of a short row."""
    # A last line that must come back as a record of its own shows that every quote was closed.
    records = _records(_lines(text + "\n\0"), delimiter)
    blocks, count, width, last = [], 0, 1, [""]
    try:
        while batch := list(islice(records, _BATCH)):
            monitor.raise_if_stopped()
            longest = max(map(len, batch))
            count, width, last = count + len(batch), max(width, longest), batch[-1]
            check_shape(count - 3, width)
            block = np.empty((len(batch), longest), dtype=object)
            block[:] = [row + [None] * (longest - len(row)) for row in batch]
            blocks.append(block)
    except csv.Error:
        last = []
    if last != ["\0"]:
        raise InputError(
            "A quotation mark opens a cell and nothing closes it, or a cell is far too long.",
            "Close or remove the quotation mark.",
            row=count if last else None,
        )
    cells, start = np.full((count, width), None, dtype=object), 0
    for block in blocks:
        cells[start : start + len(block), : block.shape[1]] = block
        start += len(block)
    return cells[:-1]
