"""Tables whose lines and polygons stay as they are."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries

from geoplan.errors import InputError
from geoplan.geo.crs import DEGREES, crs_label
from geoplan.monitor import Monitor
from geoplan.tables.check_log import CheckLog
from geoplan.tables.coordinates import from_shapes, shapes_in
from geoplan.tables.georeference import crs_of
from geoplan.tables.schema import ReadOptions

# An edge that is straight in a projection bends in degrees.
_STEP_METRES = 1000


def with_shapes(
    frame: pd.DataFrame, name: str | None, options: ReadOptions, log: CheckLog
) -> GeoDataFrame | None:
    """Valid shapes in WGS84, or None if the table has none. Rows without one are dropped."""
    located = from_shapes(frame, name, log, quietly=True)
    if located is None:
        return None
    header = name or log.columns["wkt"]
    present = ~np.isnan(located.positions).any(axis=1)
    shapes = frame[header].to_numpy() if name else shapes_in(frame, header, log)
    shapes = shapely.force_2d(shapes[present])
    if not options.plane:
        crs = crs_of(located.positions[present], located, options, log)
        log.crs = crs_label(crs)
        if crs.is_projected:
            longest = shapely.length(shapes).max()
            shapes = shapely.segmentize(shapes, max(_STEP_METRES, longest / 10_000))
        shapes = GeoSeries(shapes, crs=crs).to_crs(DEGREES).to_numpy()
        if not np.isfinite(shapely.bounds(shapes)).all():
            raise log.error(f"There are no such places in {log.crs}.", "Check the CRS.")
    table = pd.DataFrame(frame.loc[present].drop(columns=header))
    return GeoDataFrame(
        table, geometry=shapely.make_valid(shapes), crs=None if options.plane else DEGREES
    )


def outlines_of(
    frame: pd.DataFrame, name: str | None, options: ReadOptions, log: CheckLog
) -> pd.Series | None:
    """The WKT of the rows that are polygons, or None if none is."""
    if name:
        present = (shapely.get_dimensions(frame[name].to_numpy()) == 2).any()
    else:
        header = log.columns.get("wkt")
        present = bool(header) and frame[header].astype(str).str.contains("(?i)polygon").any()
    # What there is to say of these rows was said when they were placed.
    silent = replace(log, monitor=Monitor(quiet=True), problems=[], refused=set())
    try:
        whole = with_shapes(frame, name, options, silent) if present else None
    except InputError:
        return None
    if whole is None:
        return None
    shapes = whole.geometry.to_numpy().copy()
    # Mending a polygon can leave stray lines beside it.
    mixed = (whole.geom_type == "GeometryCollection").to_numpy()
    shapes[mixed] = shapely.buffer(shapes[mixed], 0)
    texts = pd.Series(shapely.to_wkt(shapes, rounding_precision=7), whole.index)
    return texts[shapely.area(shapes) > 0]
