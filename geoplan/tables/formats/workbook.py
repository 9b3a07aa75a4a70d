"""Excel workbooks. Formulas give their saved values; macros and links are never followed."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from html import unescape
from xml.etree.ElementTree import ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree
from python_calamine import CalamineError, CalamineWorkbook

from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.formats.base import Source, check_shape, damaged
from geoplan.tables.formats.number_formats import as_shown, code_styles
from geoplan.tables.formats.packed import opened_zip
from geoplan.tables.formats.sheet import header_score, table_of_sheet
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec

_KIND = "an XLSX workbook"
_TAG = rb"<(?:\w+:)?"
_CELL = re.compile(_TAG + rb"c[\s>/]")
_FILLED = re.compile(_TAG + rb"""c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_UNSAVED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^<>]* t="str")[^<>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_STYLED = re.compile(_TAG + rb'c(?=[^<>]* r="([A-Z]+)(\d{1,9})")[^<>]* s="(\d+)"')
_HIDDEN = re.compile(rb'<row [^<>]*hidden="(?:1|true)"')
_SHARED = re.compile(rb""" t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,9})<""")
_SHARED_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>")
_CHUNK = 1 << 22


class Workbook(Source):
    def layers(self) -> list[str]:
        """The sheets that hold anything; hidden ones only if there are no others."""
        with opened_zip(self.path, _KIND) as archive:
            sheets = _sheets(archive)
            used = [
                n
                for n, (part, _) in sheets.items()
                if any(map(_CELL.search, _chunks(archive, part)))
            ]
        if not used:
            raise InputError("The workbook is empty.", "Add a header and some rows.")
        return [name for name in used if sheets[name][1]] or used

    def only_table(
        self, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> str | None:
        scores: dict[str, int] = {}
        for sheet in self.layers() if spec else ():
            try:
                headers = self.read(sheet, options, spec, monitor).cells.columns
            except InputError:
                return None
            if score := header_score(headers, spec):
                scores[sheet] = score
            if len(scores) > 1:
                return None
        return next((sheet for sheet, score in scores.items() if score > 1), None)

    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        with opened_zip(self.path, _KIND) as archive:
            part = _sheets(archive)[layer or ""][0]
            faults, hidden = _survey(archive, part, monitor)
            codes = _codes(archive, part)
        with calamine_faults(_KIND), self.path.open("rb") as file:
            sheet = CalamineWorkbook.from_filelike(file).get_sheet_by_name(layer or "")
            rows = sheet.to_python(skip_empty_area=False)
        height = max([len(rows), *(row + 1 for row, _ in faults)])
        width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in faults)])
        cells = np.full((height, width), "", dtype=object)
        if rows:
            cells[: len(rows), : len(rows[0])] = rows
        del rows, sheet
        for place, text in faults.items():
            cells[place] = text
        for (row, column), parts in codes.items():
            if row < height and column < width:
                cells[row, column] = as_shown(cells[row, column], parts)
        raw = table_of_sheet(cells, options, spec)
        if codes:
            raw.cells.attrs["padded"] = True
        if hidden:
            warning = f"Rows that are hidden or filtered out count too: {hidden:,} of them."
            return replace(raw, warnings=(*raw.warnings, warning))
        return raw


@contextmanager
def calamine_faults(kind: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in Rust arrives as a BaseException of a class that cannot be imported.
        if isinstance(error, CalamineError | ValueError | OverflowError) or (
            type(error).__name__ == "PanicException"
        ):
            raise damaged(kind, error) from None
        raise


def _sheets(archive: zipfile.ZipFile) -> dict[str, tuple[str, bool]]:
    """Each sheet's part in the archive, and whether it is visible."""
    try:
        book, links = (
            ElementTree.fromstring(archive.read(f"xl/{part}"))
            for part in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        sheets = {}
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((v for name, v in sheet.attrib.items() if name.endswith("}id")), None)
            part = "xl/" + targets[link].lower().removeprefix("/").removeprefix("xl/")
            sheets[sheet.attrib["name"]] = parts[part], sheet.get("state", "visible") == "visible"
    except (KeyError, ParseError, DefusedXmlException, LookupError) as error:
        raise damaged(_KIND, f"its list of sheets is broken ({error})") from None
    return sheets


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The sheet's XML in pieces that end between rows."""
    rest = b""
    with archive.open(part) as file:
        while data := file.read(_CHUNK):
            whole, end, rest = (rest + data).rpartition(b"row>")
            if len(rest) > 4 * _CHUNK:
                whole, end, rest = rest.rpartition(b"<")
                whole, end, rest = whole, b"", (end + rest)[:_CHUNK]
            yield whole + end
    yield rest


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _codes(archive: zipfile.ZipFile, part: str) -> dict[tuple[int, int], list[str | None]]:
    """The format of each cell that shows its number as a code."""
    styles = code_styles(archive)
    return {
        (max(int(row) - 1, 0), _column(column) - 1): styles[style]
        for chunk in (_chunks(archive, part) if styles else ())
        for column, row, style in _STYLED.findall(chunk)
        if style in styles
    }


def _shared_lengths(archive: zipfile.ZipFile) -> np.ndarray:
    """The size of each text that cells refer to by number. Reading copies it into each of them."""
    parts = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
    ends = (found.end() for part in parts[:1] for found in _SHARED_END.finditer(archive.read(part)))
    return np.append(np.diff(np.fromiter(ends, dtype=np.int64), prepend=0), 0)


def _survey(
    archive: zipfile.ZipFile, part: str, monitor: Monitor
) -> tuple[dict[tuple[int, int], str], int]:
    """Checks the sheet's extent; gives the faulty cells and the number of hidden rows.

    Calamine takes memory for the whole rectangle at once, and reads a faulty cell as an empty one.
    """
    height = width = count = hidden = copied = 0
    faults, lengths = {}, _shared_lengths(archive)
    for chunk in _chunks(archive, part):
        monitor.raise_if_stopped()
        if places := _FILLED.findall(chunk):
            letters, rows = map(set, zip(*places, strict=True))
            height = max(height, *(int(row[:18]) for row in rows))
            width = max(width, *map(_column, letters))
        count += len(_CELL.findall(chunk))
        check_shape(height, width)
        check_limit("cells", count)
        shared = np.array(list(map(int, _SHARED.findall(chunk))), dtype=np.int64)
        copied += int(lengths.take(shared, mode="clip").sum())
        check_limit("unpacked_size", copied)
        hidden += len(_HIDDEN.findall(chunk))
        found = _ERROR.findall(chunk) if b't="e"' in chunk else []
        if b"<f" in chunk:
            found += [
                (*place, b"a formula with no saved value") for place in _UNSAVED.findall(chunk)
            ]
        for column, row, text in found:
            faults[max(int(row) - 1, 0), _column(column) - 1] = unescape(
                text.decode(errors="replace")
            )
    return faults, hidden
