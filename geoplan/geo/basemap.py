"""The bundled outlines of the world's countries."""

from __future__ import annotations

from functools import cache
from importlib import resources
from typing import Any, Literal

import numpy as np
import shapely
from numpy.typing import NDArray

Detail = Literal["coarse", "medium", "fine"]

CREDIT = "Borders: Natural Earth (public domain)"
FILES = {detail: f"countries-{detail}.npz" for detail in ("coarse", "medium", "fine")}
STEPS_PER_DEGREE = 10_000


@cache
def countries(detail: Detail = "fine") -> NDArray[Any]:
    """Valid polygons in WGS84, one for each piece of a country, cut at the antimeridian.

    `coarse` suits the world, `medium` a continent, and `fine` a country or a region. Even the
    fine coast may be a kilometre or two out, so it does not suit a town's streets.
    """
    source = resources.files("geoplan_data") / "basemap" / FILES[detail]
    with source.open("rb") as file, np.load(file) as stored:
        points = np.cumsum(stored["steps"], axis=0) / STEPS_PER_DEGREE
        offsets = (stored["rings"], stored["polygons"])
    polygons = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets)
    polygons.flags.writeable = False
    return polygons


def detail_for(degrees_across: float) -> Detail:
    """The level that is detailed enough for a view of this width."""
    return "coarse" if degrees_across > 150 else "medium" if degrees_across > 25 else "fine"
