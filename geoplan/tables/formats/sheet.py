"""Finds the table in a sheet of cells: under titles, among empty rows, above footnotes."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd

from geoplan.errors import InputError
from geoplan.tables.cells import are_plain_texts, text_of
from geoplan.tables.check_log import rows_named
from geoplan.tables.headers import bare_key, spellings, unique_headers
from geoplan.tables.numerals import numerals_of
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec
from geoplan.tables.specs import CUSTOMERS
from geoplan.wording import quoted

_SEARCHED_ROWS = 30
_BLOCK_CELLS = 20_000


@cache
def _known(spec: TableSpec) -> frozenset[str]:
    return frozenset(name for names in spellings(spec).values() for name in names)


def header_score(row: Iterable[object], spec: TableSpec | None) -> int:
    """How many of the cells are headers that we know."""
    texts = [cell for cell in list(row)[:100] if isinstance(cell, str)]
    return len(set(map(bare_key, texts)) & _known(spec or CUSTOMERS))


def table_of_sheet(cells: np.ndarray, options: ReadOptions, spec: TableSpec | None) -> RawTable:
    """`cells` starts at the sheet's first row; None marks where a line of text had ended."""
    _trim(cells)
    ended = np.equal(cells, np.array(None))
    filled = ~ended & (cells != "")
    used = np.flatnonzero(filled.any(axis=1))
    if not len(used):
        raise InputError("The table is empty.", "Add a header and some rows.")
    top = _header_row(cells, filled, used, options, spec)
    notes, warnings = [], []
    if (titles := used[used < top]).size:
        notes.append(f"The header is row {top + 1}; {rows_named(titles + 1)} above it is not read.")
    body = used[used > top]
    again = body[(cells[body, filled[top].argmax()] == cells[top, filled[top].argmax()])]
    again = again[(cells[again] == cells[top]).all(axis=1)]
    if again.size:
        notes.append(f"The header comes again in {rows_named(again + 1)}, which is not read.")
        body = np.setdiff1d(body, again)
    if (remarks := _remarks(cells, filled, top, body)).size:
        text = quoted((cells[row, filled[row].argmax()] for row in remarks), 2)
        warnings.append(f"The text in {rows_named(remarks + 1)} is taken for a remark: {text}.")
        body = np.setdiff1d(body, remarks)
    overfull = body[filled[body][:, ended[top]].any(axis=1)]
    short = body[ended[body][:, filled[top]].any(axis=1)]
    if short.size:
        warnings.append(
            f"There are too few cells in {rows_named(short + 1)}; the last count as empty."
        )
    kept = np.flatnonzero((filled[top] | filled[body].any(axis=0)) & ~ended[top])
    cells[ended] = ""
    typed = [text_of(cell) for cell in cells[top, kept]]
    headers = unique_headers(typed)
    frame = pd.DataFrame(cells[np.ix_(body, kept)], body + 1, headers, dtype=object, copy=False)
    if repeated := [new for old, new in zip(typed, headers, strict=True) if old and old != new]:
        frame.attrs["repeated"] = repeated[:20]
    return RawTable(
        "",
        frame,
        header_row=top + 1,
        notes=tuple(notes),
        warnings=tuple(warnings),
        overfull_rows=tuple((overfull + 1).tolist()),
    )


def _trim(cells: np.ndarray) -> None:
    flat = cells.reshape(-1)
    for start in range(0, len(flat), _BLOCK_CELLS):
        block = flat[start : start + _BLOCK_CELLS].tolist()
        if are_plain_texts(block):
            block = list(map(str.strip, block))
        else:
            block = [text_of(cell) if isinstance(cell, str) else cell for cell in block]
        flat[start : start + _BLOCK_CELLS] = block


def _header_row(
    cells: np.ndarray,
    filled: np.ndarray,
    used: np.ndarray,
    options: ReadOptions,
    spec: TableSpec | None,
) -> int:
    if options.header_row is not None:
        if options.header_row - 1 not in used:
            raise InputError(f"Row {options.header_row} is empty.", "Give another --header-row.")
        return options.header_row - 1
    rows = used[:_SEARCHED_ROWS].tolist()
    counts = filled[rows].sum(axis=1).tolist()
    numbers = [_count_numbers(cells[row, :100]) for row in rows]
    scores = [header_score(cells[row], spec) for row in rows]
    first = _first_wide(filled[rows], bool(spec and spec.grid))
    named = [
        at
        for at in range(len(rows))
        if scores[at] > scores[first]
        and not numbers[at]
        and (at < first or counts[at] >= counts[first])
    ]
    if named:
        return rows[max(named, key=scores.__getitem__)]
    needs_header = spec and not spec.grid and (spec.columns or spec.located == "required")
    if needs_header and not scores[first] and numbers[first] * 2 >= min(counts[first], 100):
        raise InputError(
            "The table seems to have no header: its first row holds numbers.",
            "Add a row that names the columns, such as name, lon, lat, demand; "
            "or name the header with --header-row.",
            row=rows[first] + 1,
        )
    return rows[first]


def _first_wide(filled: np.ndarray, grid: bool) -> int:
    """A title is much narrower than the table. A matrix may leave only its corner empty."""
    counts = filled.sum(axis=1)
    if grid:
        return (
            int(filled[:, filled.any(axis=0)][:, 1:].sum(axis=1).argmax())
            if counts.max() > 1
            else 0
        )
    return int((counts > max(counts.max() / 2, 1)).argmax())


def _count_numbers(row: np.ndarray) -> int:
    found = numerals_of(pd.Series(row, dtype=object))
    return int((~found.bad & ~found.empty).sum())


def _remarks(cells: np.ndarray, filled: np.ndarray, top: int, body: np.ndarray) -> np.ndarray:
    """Lone sentences under the table and apart from it, and lines that begin with #."""
    if filled[top].sum() < 2 or not body.size:
        return body[:0]
    lone = filled[body].sum(axis=1) == 1
    texts = {row: str(cells[row, filled[row].argmax()]) for row in body[lone].tolist()}
    remarks = [row for row, text in texts.items() if text.startswith(("# ", "* ", "//", "```"))]
    if not lone.all():
        end = body[~lone][-1]
        foot = body[body > end].tolist()
        apart = [row for n, row in enumerate(foot, 1) if row > end + n]
        remarks += [row for row in apart if " " in texts[row]]
    return np.unique(np.array(remarks, dtype=int))
