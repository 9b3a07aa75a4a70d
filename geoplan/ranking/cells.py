"""Columns of a checked table as plain lists, in which an empty or absent cell is "" or None."""

from __future__ import annotations

import pandas as pd

from geoplan.geo.names import without_slips
from geoplan.tables.cells import texts_of


def texts(frame: pd.DataFrame, column: str) -> list[str]:
    return texts_of(frame[column]) if column in frame else [""] * len(frame)


def optional_numbers(frame: pd.DataFrame, column: str) -> list[float | None]:
    if column not in frame:
        return [None] * len(frame)
    return [None if pd.isna(cell) else float(cell) for cell in frame[column].tolist()]


def loose(name: str) -> str:
    """A name as it is matched: "Land cost" is land_cost."""
    return "_".join(without_slips(name).replace("_", " ").split())
