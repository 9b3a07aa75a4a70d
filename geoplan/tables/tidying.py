"""Takes out of a file's table what is not data, and finds its decimal mark."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from geoplan.errors import InputError
from geoplan.tables.cells import Code, decimal_mark, state_guesses, texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.numerals import is_numeric, looks_numeric, numerals_of
from geoplan.tables.place_columns import match_columns
from geoplan.tables.places import geometry_name
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec
from geoplan.tables.totals import without_totals
from geoplan.tables.units_row import without_units_row

_CODE = re.compile(r"^(?:0\d|\+|\d{16}|\d+[eE]\d+$|\()", re.MULTILINE)
_PADDED = re.compile(r"0\d|\d+-\d")
_SAMPLE = 2000


def tidied(raw: RawTable, spec: TableSpec, options: ReadOptions, log: CheckLog) -> pd.DataFrame:
    frame = raw.cells.copy(deep=False)
    if raw.header_row is not None:
        frame = without_units_row(frame, spec, log)
        raw = replace(raw, cells=frame)
    headers = [header for header in frame.columns if header != geometry_name(frame)]
    match_columns(frame, spec, options, log)
    found = log.columns
    log.refuse(
        frame,
        frame.index.isin(raw.overfull_rows),
        None,
        lambda _: InputError(
            "The row has more cells than the header.",
            f'Put quotes round each value that holds a "{raw.delimiter}".',
        ),
    )
    labels = {found.get(role) for role in ("id", "name", *_text_columns(spec))}
    mark = options.decimal or _decimal_mark(raw, [h for h in headers if h not in labels], log)
    attrs = {**frame.attrs, "decimal": mark}
    frame.attrs = attrs
    if raw.header_row is not None:
        frame = without_totals(frame, spec, log)
    frame.attrs = attrs
    return frame


def _text_columns(spec: TableSpec) -> list[str]:
    return [column.name for column in spec.columns if column.kind in ("text", "keyword")]


def _decimal_mark(raw: RawTable, headers: list[str], log: CheckLog) -> str:
    """The mark that the cells prove; "?" if unknown; "" if only a comma leaves a doubt."""
    marks: set[str] = set()
    sample = raw.cells.iloc[:: max(1, len(raw.cells) // _SAMPLE)]
    angles = {log.columns.get("lon"), log.columns.get("lat")}
    for header in headers[:200]:
        if not is_numeric(sample[header]) and looks_numeric(sample[header].iloc[:1]):
            found = numerals_of(sample[header])
            if 2 * found.bad.sum() < len(sample):
                marks |= found.marks
            if header in angles and found.ambiguous.any():
                at = found.ambiguous.argmax()
                marks.add("." if abs(found.point[at]) < abs(found.comma[at]) else ",")
    if marks == {","}:
        log.note("Numbers are read with a decimal comma.")
    if marks:
        return marks.pop() if len(marks) == 1 else "?"
    return "" if raw.delimiter == "," or raw.header_row is None else "?"


def with_numbers(table: pd.DataFrame, spec: TableSpec, log: CheckLog) -> pd.DataFrame:
    """Undeclared columns become numbers where nothing is lost by it, and clean text otherwise."""
    settled = {"id", geometry_name(table), *(column.name for column in spec.columns)}
    table = table.copy(deep=False)
    for name in table.columns:
        cells = table[name]
        if name in settled or (cells.dtype != object and not pd.api.types.is_string_dtype(cells)):
            continue
        values = None if name == "name" else _as_numbers(table, name, log)
        if values is not None:
            table[name] = values
        elif pd.api.types.infer_dtype(cells) != "boolean":
            table[name] = [text or None for text in texts_of(cells)]
    return table


def _as_numbers(table: pd.DataFrame, name: str, log: CheckLog) -> np.ndarray | None:
    if not looks_numeric(table[name]):
        return None
    found = numerals_of(table[name])
    mark = decimal_mark(table, found)
    if found.bad.any() or found.empty.all() or (mark is None and found.ambiguous.any()):
        return None
    values = found.values(mark)
    cells = table[name].tolist()
    texts = "\n".join(cell for cell in cells if isinstance(cell, str))
    padded = any(isinstance(cell, Code) and _PADDED.match(cell.shown) for cell in cells)
    # Postcodes, telephone numbers and long keys only look like numbers.
    if np.isinf(values).any() or padded or _CODE.search(texts):
        return None
    state_guesses(table, name, found, log)
    whole = (values % 1 == 0).all() and (np.abs(values) < 2**53).all()
    return values.astype(np.int64) if whole else values
