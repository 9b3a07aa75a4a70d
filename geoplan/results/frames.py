"""Small steps that turn users' rows and a plan's numbers into tables, layers and words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


def label_column(table: pd.DataFrame) -> str:
    """`name`, where every row has one and it adds to the id; the town of a numbered row."""
    named = "name" in table and table["name"].notna().all()
    if named and (table["name"] != table["id"]).any():
        return "name"
    placed = "place" in table and table["place"].notna().all() and table["place"].is_unique
    return "place" if placed and table["id"].str.isdigit().all() else "id"


def names_of(table: pd.DataFrame) -> np.ndarray:
    return np.asarray(table[label_column(table)].astype(str), dtype=object)


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as plain Python values, with None for an empty cell."""
    names, columns = list(frame.columns), [_plain_cells(cells) for _, cells in frame.items()]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _plain_cells(cells: pd.Series) -> list[Any]:
    values = cells.astype(object).where(cells.notna(), None).tolist()
    if cells.dtype != object:
        return values
    return [value.item() if isinstance(value, np.number | np.bool_) else value for value in values]


def with_columns(table: Any, columns: Mapping[str, Any]) -> Any:
    """The user's rows with ours added. A column of theirs in the way stays, as `input_<name>`."""
    frame = table.reset_index(drop=True)
    for name, given in columns.items():
        values = pd.Series(np.asarray(given))
        # GeoPackages and shapefiles don't tell Cost from cost.
        for own in [column for column in frame.columns if str(column).lower() == name]:
            if frame[own].tolist() == values.tolist():
                frame = frame.drop(columns=own)
                continue
            kept = f"input_{own}"
            while kept in frame:
                kept = f"input_{kept}"
            frame = frame.rename(columns={own: kept})
        frame[name] = values
    return frame
