"""Blocks of cells to and from the clipboard, as spreadsheets write them."""

from __future__ import annotations

import csv
import html
import io
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QLocale, QMimeData

from ..model.tables.columns import editable_text

# Excel takes a cell with this style as text, so 007 keeps its zeros and =1+1 is no formula.
AS_TEXT = " style='mso-number-format:\"\\@\"'"


def block_of(text: str) -> list[list[str]]:
    """Rows of equal length. A quoted cell may hold tabs and line breaks."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), csv.excel_tab, strict=True))
    except csv.Error:  # Such as "Alfa" Ltd, which Excel copies as it stands.
        rows = [line.split("\t") for line in text.splitlines()]
    while len(rows) > 1 and not any(rows[-1]):
        rows.pop()
    width = max([1, *map(len, rows)])
    return [row + [""] * (width - len(row)) for row in rows]


def mime_of(rows: Sequence[Sequence[Any]]) -> QMimeData:
    """Numbers get the decimal mark of this computer, which its spreadsheet expects."""
    mark = QLocale().decimalPoint()
    plain, marked = io.StringIO(), []
    writer = csv.writer(plain, csv.excel_tab, lineterminator="\n")
    for row in rows:
        texts = [v if isinstance(v, str) else editable_text(v).replace(".", mark) for v in row]
        writer.writerow(texts)
        cells = (
            f"<td{AS_TEXT if isinstance(value, str) else ''}>{html.escape(text)}</td>"
            for value, text in zip(row, texts, strict=True)
        )
        marked.append(f"<tr>{''.join(cells)}</tr>")
    data = QMimeData()
    data.setText(plain.getvalue().removesuffix("\n"))
    data.setHtml(f'<meta charset="utf-8"><table>{"".join(marked)}</table>')
    return data
