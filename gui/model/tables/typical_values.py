"""The figures to offer for a new site. A cost left at 0 would make it win with a false saving."""

from __future__ import annotations

import math
from collections.abc import Iterable
from statistics import median_high

import pandas as pd

from geoplan.tables.schema import Column, TableSpec
from geoplan.tables.specs import STATUS, open_today

from .edits import append_rows, set_cells


def with_typical_rows(frame: pd.DataFrame, count: int, spec: TableSpec | None) -> pd.DataFrame:
    """With new rows. Those of a table of sites start from the others' figures."""
    longer = append_rows(frame, count, spec)
    for name, value in typical_figures(frame, spec).items():
        longer = set_cells(longer, range(len(frame), len(longer)), name, value)
    return longer


def typical_figures(frame: pd.DataFrame, spec: TableSpec | None) -> dict[str, float]:
    if spec is None or STATUS not in spec.columns or not len(frame):
        return {}
    return typical_values(frame, declared_numbers(frame, spec))


def declared_numbers(frame: pd.DataFrame, spec: TableSpec) -> list[Column]:
    """Those declared that the table uses; all of them while it has no rows."""
    return [c for c in spec.columns if c.kind == "number" and (c.name in frame or not len(frame))]


def typical_values(frame: pd.DataFrame, columns: Iterable[Column]) -> dict[str, float]:
    """Each column's median, or NaN for an empty cell.

    Today's sites count only where there are no others, because their costs may be sunk.
    """
    if not (today := open_today(frame)).all():
        frame = frame[~today]
    values = {}
    for column in columns:
        cells = pd.to_numeric(frame.get(column.name, pd.Series()), errors="coerce")
        cells = cells.fillna(math.inf) if column.unlimited else cells.dropna()
        middle = float(median_high(cells)) if len(cells) else math.nan
        values[column.name] = middle if math.isfinite(middle) else math.nan
    return values
