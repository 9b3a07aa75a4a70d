"""Straight-line distances between arrays of (x, y) or (longitude, latitude)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Geod, Transformer

Floats = NDArray[np.float64]

WGS84 = Geod(ellps="WGS84")


def geodesic_km(first: Floats, second: Floats) -> Floats:
    """Along the WGS84 ellipsoid. The arrays end in an axis of 2 and broadcast."""
    a, b = np.broadcast_arrays(first, second)
    ends = (np.ravel(side[..., axis]) for side in (a, b) for axis in (0, 1))
    return np.reshape(WGS84.inv(*ends)[2], a.shape[:-1]) / 1000


def plane_distance(first: Floats, second: Floats) -> Floats:
    return np.hypot(first[..., 0] - second[..., 0], first[..., 1] - second[..., 1])


def unit_vectors(positions: Floats) -> Floats:
    lon, lat = np.radians(positions[..., 0]), np.radians(positions[..., 1])
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def position_of(vectors: Floats) -> Floats:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def fitting_projection(positions: Floats) -> Transformer:
    """From degrees to km, azimuthal equidistant about the points' middle."""
    lon, lat = position_of(unit_vectors(positions).mean(axis=0))
    local = CRS.from_dict(
        {"proj": "aeqd", "lon_0": float(lon), "lat_0": float(lat), "datum": "WGS84", "units": "km"}
    )
    return Transformer.from_crs("EPSG:4326", local, always_xy=True)
