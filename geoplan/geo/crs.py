"""Coordinate reference systems: naming them, and going from one to WGS84."""

from __future__ import annotations

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from geoplan.arrays import Floats
from geoplan.errors import InputError

DEGREES = CRS.from_epsg(4326)
_AREA_MARGIN = 5.0


def parse_crs(text: str) -> CRS:
    """From EPSG:2180, 2180, a name, WKT or a PROJ string."""
    try:
        crs = CRS.from_user_input(text.strip())
    except (ProjError, ValueError):
        crs = None
    if crs is None or not is_on_earth(crs):
        remedy = "Give its EPSG code, such as EPSG:2180 or EPSG:4326."
        raise InputError("This is no CRS of a map.", remedy, source="--crs", value=text)
    return crs


def is_on_earth(crs: CRS) -> bool:
    """False for the placeholders that GIS programs write where the CRS is unknown."""
    known = not crs.name.lower().startswith("undefined")
    return known and (crs.is_geographic or crs.is_projected)


def crs_label(crs: CRS) -> str:
    authority = crs.to_authority(min_confidence=100)
    return f"{':'.join(authority)} ({crs.name})" if authority else crs.name


def in_degree_range(positions: Floats) -> np.ndarray:
    """Round the Pacific, longitudes may run on past 180."""
    lon, lat = positions.T
    east = 270 if (lon >= 90).all() else 180.000001
    return (lon >= -180.000001) & (lon <= east) & (np.abs(lat) <= 90.000001)


def to_degrees(positions: Floats, crs: CRS) -> Floats:
    """Rows of (east, north) as (longitude, latitude) on WGS84; infinite where there is none."""
    if not crs.equals(DEGREES, ignore_axis_order=True):
        try:
            transformer = Transformer.from_crs(crs, DEGREES, always_xy=True)
        except ProjError:
            problem = f"There is no way from {crs.name} to longitude and latitude."
            raise InputError(problem, "Save the layer in EPSG:4326.") from None
        positions = np.column_stack(transformer.transform(*positions.T.tolist()))
    lon, lat = positions.T
    result = np.column_stack([np.where(lon > 180, lon - 360, lon).clip(-180), lat.clip(-90, 90)])
    result[~in_degree_range(positions)] = np.inf
    return result


def outside_area(degrees: Floats, crs: CRS) -> np.ndarray:
    """Which places lie well outside the area that the CRS is made for."""
    if (area := crs.area_of_use) is None:
        return np.zeros(len(degrees), dtype=bool)
    lon, lat = degrees.T
    width = (area.east - area.west) % 360 or 360
    beside = (lon - area.west + _AREA_MARGIN) % 360 > width + 2 * _AREA_MARGIN
    return beside | (lat < area.south - _AREA_MARGIN) | (lat > area.north + _AREA_MARGIN)
