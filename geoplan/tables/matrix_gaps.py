"""Fills in what GIS tools and road atlases leave out of a matrix: its diagonal, or one half."""

from __future__ import annotations

import numpy as np
import pandas as pd

from geoplan.geo.distances import Floats
from geoplan.tables.check_log import CheckLog


def fill_gaps(rows: pd.Index, columns: pd.Index, values: Floats, log: CheckLog) -> None:
    """Changes `values`, in which an empty cell is NaN."""
    places = rows.intersection(columns)
    if not len(places) or not np.isnan(values).any():
        return
    down, across = rows.get_indexer(places), columns.get_indexer(places)
    square = values[np.ix_(down, across)]
    if _is_half(square):
        values[np.ix_(down, across)] = np.where(np.isnan(square), square.T, square)
        log.warn(
            "Only one half of the matrix is filled in, so it is mirrored: "
            "each distance holds in both directions."
        )
    if np.isnan(square.diagonal()).all():
        values[down, across] = 0
        log.warn("The distance from a place to itself is never given, and is taken to be 0.")


def squared_half(
    rows: pd.Index, columns: pd.Index, values: Floats
) -> tuple[pd.Index, pd.Index, Floats]:
    """A half with no diagonal lacks its last row and its first column; this adds them, empty."""
    places = rows.union(columns, sort=False)
    if len(places) == len(rows) + 1 == len(columns) + 1:
        square = pd.DataFrame(values, rows, columns).reindex(index=places, columns=places)
        if _is_half(square.to_numpy()):
            return places, places, square.to_numpy(copy=True)
    return rows, columns, values


def _is_half(square: Floats) -> bool:
    """Whether, in some order of the places, one side of the diagonal is full and one is empty."""
    filled = ~np.isnan(square)
    np.fill_diagonal(filled, False)
    in_steps = np.array_equal(np.sort(filled.sum(axis=1)), np.arange(len(square)))
    return len(square) >= 3 and in_steps and not (filled & filled.T).any()
