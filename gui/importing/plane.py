"""Whether files with the columns x and y lie on a plane of their own, and not on the Earth."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geoplan.arrays import Floats
from geoplan.geo.crs import in_degree_range
from geoplan.geo.gazetteer import km_to_nearest_town
from geoplan.monitor import Monitor
from geoplan.tables import positions_of
from geoplan.tables.places import geometry_name

from .pending_table import PendingTable, reviewed

# Larger numbers are likely the metres of a national grid, for which the preview asks the CRS.
_LARGEST = 20_000
_REMOTE_KM = 50
_SAMPLE = 50


def on_plane_if_likely(tables: list[PendingTable], monitor: Monitor) -> list[PendingTable]:
    """All of them or none, since a study lies on a plane as a whole."""
    located = [pending for pending in tables if _has_x_and_y(pending) or _has_places(pending)]
    if not located or not all(map(_has_x_and_y, located)):
        return tables
    flat = [replace(pending, options=replace(pending.options, plane=True)) for pending in tables]
    flat = [
        reviewed(replace(pending, plane_guessed=True), monitor)
        if _has_x_and_y(pending)
        else pending
        for pending in flat
    ]
    points = [positions_of(pending.table) for pending in flat if _has_places(pending)]
    return flat if points and _is_plane(np.vstack(points)) else tables


def _has_x_and_y(pending: PendingTable) -> bool:
    columns = pending.review.columns if pending.review else {}
    has_shapes = pending.cells is not None and geometry_name(pending.cells)
    return {"x", "y"} <= set(columns) and "lon" not in columns and not has_shapes


def _has_places(pending: PendingTable) -> bool:
    return (
        pending.table is not None and len(pending.table) > 0 and bool(geometry_name(pending.table))
    )


def _is_plane(points: Floats) -> bool:
    if np.abs(points).max() > _LARGEST:
        return False
    if in_degree_range(points).mean() <= 0.5 or (points == points.round()).all():
        return True
    # As degrees, they would lie at sea or in the wild.
    sample = points[in_degree_range(points)][:: len(points) // _SAMPLE + 1]
    return bool(np.median(km_to_nearest_town(sample)) > _REMOTE_KM)
