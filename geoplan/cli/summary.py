"""A result as text for the terminal."""

from __future__ import annotations

import textwrap

import pandas as pd

from geoplan.results import Result, Table
from geoplan.results.plain_values import plain_cell
from geoplan.results.wording import describe_proof, format_change
from geoplan.wording import format_cell, format_value, shortened

_MOST_ROWS = 25
_WIDEST_CELL = 48
_WIDTH = 100


def summarise(result: Result) -> str:
    head = [result.title]
    if result.proof is not None:
        head.append(describe_proof(result.proof, result.scope) + ".")
    if result.summary and result.has_answer:
        head.append(textwrap.fill(result.summary, _WIDTH))
    figures = [[f.label, format_value(f.value, f.unit), format_change(f)] for f in result.figures]
    blocks = [
        "\n".join(head),
        _aligned(figures, [False, True, False]),
        *(_table(table) for table in result.tables if table.headline and len(table.frame)),
        "\n".join(textwrap.fill(text, _WIDTH) for text in (*result.notes, *result.credits)),
    ]
    return "\n\n".join(block for block in blocks if block)


def _table(table: Table) -> str:
    frame = table.frame.head(_MOST_ROWS)
    names = [str(name) for name in frame.columns]
    rows = [
        [_cell(value, name) for value, name in zip(row, names, strict=True)]
        for row in frame.itertuples(index=False)
    ]
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes]
    lines = [table.title, _aligned([names, *rows], numeric)]
    if len(table.frame) > _MOST_ROWS:
        lines.append(f"  … and {len(table.frame) - _MOST_ROWS:,} more; -o DIR writes them all.")
    if table.note:
        lines.append(textwrap.fill(table.note, _WIDTH, initial_indent="  ", subsequent_indent="  "))
    return "\n".join(lines)


def _cell(value: object, column: str) -> str:
    cell = plain_cell(value)
    return "" if cell is None else shortened(format_cell(column, cell), _WIDEST_CELL)


def _aligned(rows: list[list[str]], to_right: list[bool]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  "
        + "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, to_right, strict=True)
        ).rstrip()
        for row in rows
    )
