"""Whole rows as a form shows and takes them: a text for each column."""

from __future__ import annotations

from collections.abc import Mapping

from pandas import DataFrame

from geoplan.tables.schema import TableSpec

from .cell_parser import CellParser
from .columns import editable_text
from .edits import append_rows

Texts = Mapping[str, str]


def texts_at(frame: DataFrame, position: int, spec: TableSpec) -> dict[str, str]:
    row = frame.iloc[position]
    return {column.name: editable_text(row.get(column.name)) for column in spec.columns}


def with_row(
    frame: DataFrame, spec: TableSpec, cells: Texts, decimal: str, position: int | None = None
) -> DataFrame:
    """With these cells in the row at `position`, or else in a new row."""
    if position is None:
        frame, position = append_rows(frame, 1, spec), len(frame)
    for column, text in cells.items():
        if text.strip() or column in frame:
            parser = CellParser(spec.name, spec, decimal if "," in text else ".")
            frame = parser.enter(frame, [position], column, [text])
    return frame
