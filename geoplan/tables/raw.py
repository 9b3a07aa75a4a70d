"""A table as its file holds it, before any check."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class RawTable:
    """`cells` has the file's headers and row numbers, and a geometry column if it has shapes.

    The other fields tell how it was read, and are None where they do not apply to the format.
    """

    source: str
    cells: pd.DataFrame
    encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = None
    layer: str | None = None
    layers: tuple[str, ...] = ()
    crs: str | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    overfull_rows: tuple[int, ...] = ()
