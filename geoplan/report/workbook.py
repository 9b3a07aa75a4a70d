"""Tables as an XLSX workbook in which text is never a formula, a number or a link."""

from __future__ import annotations

import io
import re
import tempfile
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.exceptions import XlsxFileError

from geoplan.report.atomic import StrPath, replacing
from geoplan.report.frames import distinct_names, flattened, plain_rows
from geoplan.results import Result
from geoplan.results.plain_values import Cell, plain_cell
from geoplan.results.wording import describe_proof
from geoplan.wording import COORDINATES, shortened

MOST_ROWS = 1_048_575
MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767


def write_workbook(content: Result | Mapping[str, pd.DataFrame], path: StrPath) -> None:
    """Write a sheet for each table; a result also gets the sheet `summary`.

    A table with more rows than Excel takes goes on in further sheets.
    """
    with replacing(path) as temporary:
        put_workbook(content, temporary)


def put_workbook(content: Result | Mapping[str, pd.DataFrame], path: Path) -> None:
    tables = {t.name: t.frame for t in content.tables} if isinstance(content, Result) else content
    parts = [
        (re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name), table.iloc[start : start + MOST_ROWS])
        for name, table in zip(tables, map(flattened, tables.values()), strict=True)
        for start in range(0, max(len(table), 1), MOST_ROWS)
    ]
    if any(table.shape[1] > MOST_COLUMNS for _, table in parts):
        raise OSError(f"a sheet takes at most {MOST_COLUMNS:,} columns. Write CSV instead")
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        large = sum(table.size for _, table in parts) > 1_000_000
        options = {"constant_memory": large, "in_memory": not large, "tmpdir": scratch}
        book = Workbook(packed, options)
        if isinstance(content, Result):
            _add_summary(book, content)
        names = distinct_names((n for n, _ in parts), most_bytes=31, taken=book.sheetnames)
        for name, (_, table) in zip(names, parts, strict=True):
            _add_table(book, name, table)
        try:
            book.close()
        except XlsxFileError as error:
            cause = error.args[0] if error.args else None
            raise (cause if isinstance(cause, OSError) else OSError(str(error))) from error
    path.write_bytes(packed.getvalue())


def _add_table(book: Workbook, name: str, table: pd.DataFrame) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bg_color": "#e3e7ec", "bottom": 1})
    sample = list(islice(plain_rows(table), 200))
    for column, (header, cells) in enumerate(table.items()):
        longest = max((_width(row[column]) for row in sample), default=0)
        look = book.add_format({"num_format": _number_format(str(header), cells)})
        sheet.set_column(column, column, min(max(longest + 2, len(str(header)) + 4), 50), look)
        _put(sheet, 0, column, str(header), heading)
    for row, values in enumerate(plain_rows(table), 1):
        for column, value in enumerate(values):
            _put(sheet, row, column, value)
    sheet.freeze_panes(1, 0)
    if table.size:
        sheet.autofilter(0, 0, len(table), table.shape[1] - 1)


def _width(cell: Cell) -> int:
    return len(f"{cell:,.4f}" if isinstance(cell, float) else str(cell))


def _number_format(header: str, cells: pd.Series) -> str:
    if not pd.api.types.is_float_dtype(cells) or header in COORDINATES:
        return "General"
    if header.endswith("share") or header == "gap":
        return "0.00%"
    known = cells.dropna().abs()
    if (known == known.round()).all():
        return "#,##0" if header in ("demand", "load") or "cost" in header else "General"
    return "#,##0.00" if known.median() >= 1 else "General"


def _put(sheet: Any, row: int, column: int, cell: Cell, look: Any = None) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell, look)
    elif isinstance(cell, int | float):
        sheet.write_number(row, column, cell, look)
    elif cell and cell.startswith("<r>") and cell.endswith("</r>"):
        # XlsxWriter would take this one string for XML of its own.
        sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], *[look] * bool(look))
    elif cell:
        text = shortened(cell, _LONGEST_TEXT)
        sheet.write_string(row, column, text, look)


def _add_summary(book: Workbook, result: Result) -> None:
    sheet = book.add_worksheet("summary")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, 4, 17)
    bold, share = book.add_format({"bold": True}), book.add_format({"num_format": "0.00%"})
    amount = book.add_format({"num_format": "#,##0.00"})
    rows: list[list[tuple[Any, Any]]] = [
        [(result.title, book.add_format({"bold": True, "font_size": 14}))],
        [(result.summary, None)],
    ]
    if proof := result.proof:
        verdict = describe_proof(proof, result.scope)
        rows += [[], [(verdict, bold)], [("Status", None), (proof.status, None)]]
        for label, look in (("Objective", amount), ("Bound", amount), ("Gap", share)):
            rows.append([(label, None), (getattr(proof, label.lower()), look)])
    if result.figures:
        rows += [[], [(text, bold) for text in ("Figure", "Value", "Unit", "Today", "Change")]]
    for figure in result.figures:
        is_fraction = (
            isinstance(figure.value, float) and abs(figure.value) >= 1 and figure.value % 1
        )
        look = share if figure.unit == "%" else amount if is_fraction else None
        unit = "" if figure.unit == "%" else figure.unit
        values = (figure.label, figure.value, unit, figure.baseline, figure.change)
        rows.append(list(zip(values, (None, look, None, look, share), strict=True)))
    for heading, texts in (
        ("Why there is no plan", [cause.message for cause in result.causes]),
        ("Warnings", result.warnings),
        ("Notes", result.notes),
        ("Sheets", [f"{t.name}: {t.title}. {t.note}".strip() for t in result.tables]),
        ("Credits", result.credits),
    ):
        if texts:
            rows += [[], [(heading, bold)], *([(text, None)] for text in texts)]
    for row, cells in enumerate(rows):
        for column, (value, look) in enumerate(cells):
            _put(sheet, row, column, plain_cell(value), look)
