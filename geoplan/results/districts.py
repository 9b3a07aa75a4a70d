"""Rows that came as polygons are drawn and exported as polygons too."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from geopandas import GeoDataFrame, GeoSeries

from geoplan.results.result import Layer, Result
from geoplan.tables.specs import OUTLINE

_NAMES = {"customers": ("districts", "Districts"), "sites": ("site_outlines", "Outlines of sites")}


def polygons_of(frame: GeoDataFrame) -> GeoDataFrame | None:
    """The rows that have an outline, with it as their shape."""
    if OUTLINE not in frame:
        return None
    texts = frame[OUTLINE].astype(object).where(frame[OUTLINE].notna(), None)
    shapes = GeoSeries(shapely.from_wkt(texts, on_invalid="ignore"), frame.index, frame.crs)
    # A row that has been moved off its outline is no longer that district.
    slack = 1e-4 * np.nan_to_num(shapely.length(shapes.array))
    kept = shapely.dwithin(shapes.array, frame.geometry.array, slack)
    rows = frame.drop(columns=OUTLINE).set_geometry(shapes.rename(frame.geometry.name))
    return rows[kept].reset_index(drop=True) if kept.any() else None


def with_districts(result: Result, colour_by: str | None) -> Result:
    """Districts take the colour of their site, or with "distance" a shade by that."""
    return replace(
        result,
        layers=tuple(p for layer in result.layers for p in with_polygons(layer, colour_by)),
        plans=tuple(with_districts(plan, colour_by) for plan in result.plans),
    )


def with_polygons(layer: Layer, colour_by: str | None = None) -> Iterator[Layer]:
    """The layer's polygons, if it has any, and then its points."""
    if OUTLINE not in layer.frame:
        yield layer
        return
    if layer.role in _NAMES and (polygons := polygons_of(layer.frame)) is not None:
        shade = "distance" if colour_by == "distance" and "distance" in polygons else layer.shade
        name, title = _NAMES[layer.role]
        # Sites that stand in for customers have the same outlines.
        if layer.role == "customers" or layer.table != "customers":
            areas = replace(layer, role="areas", frame=polygons, shade=shade, size=None, label=None)
            yield replace(areas, name=name, title=title)
    yield replace(layer, frame=layer.frame.drop(columns=OUTLINE))
