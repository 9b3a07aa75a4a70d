"""Straight-line distances between arrays of (x, y) or (longitude, latitude)."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Geod, Transformer

from geoplan.arrays import Floats

WGS84 = Geod(ellps="WGS84")
_PAIRS_IN_CACHE = 8_000
# Towards the antipode the series fails, and the exact method takes over.
_SERIES_HOLDS_KM = 17_000


def geodesic_km(first: Floats, second: Floats) -> Floats:
    """Along the WGS84 ellipsoid. The arrays end in an axis of 2 and broadcast."""
    a, b = np.broadcast_arrays(first, second)
    lon_a, lat_a, lon_b, lat_b = (np.ravel(side[..., axis]) for side in (a, b) for axis in (0, 1))
    return np.reshape(WGS84.inv(lon_a, lat_a, lon_b, lat_b)[2], a.shape[:-1]) / 1000


def plane_distance(first: Floats, second: Floats) -> Floats:
    return np.hypot(first[..., 0] - second[..., 0], first[..., 1] - second[..., 1])


def unit_vectors(positions: Floats) -> Floats:
    lon, lat = np.radians(positions[..., 0]), np.radians(positions[..., 1])
    from_axis = np.cos(lat)
    return np.stack([from_axis * np.cos(lon), from_axis * np.sin(lon), np.sin(lat)], axis=-1)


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


def earth_centred_km(positions: Floats) -> Floats:
    """Points of the ellipsoid in space. The chord between two is never above their geodesic."""
    return _reduced_vectors(positions) * np.array([WGS84.a, WGS84.a, WGS84.b]) / 1000


def least_geodesic_km(chord_km: Floats) -> Floats:
    """A floor under the geodesic between any two points whose chord is at least this."""
    # Squashing a sphere of radius a into the ellipsoid shortens no curve by more than b ÷ a.
    angle = 2 * np.arcsin(np.minimum(chord_km * 500 / WGS84.a, 1))
    return np.maximum(chord_km, angle * WGS84.b / 1000)


def geodesic_table_km(rows: Floats, columns: Floats, picks: NDArray[Any] | None = None) -> Floats:
    """Like `geodesic_km` to 1 part in 10 million, and far quicker for many pairs.

    It measures from each row to every column, or to the columns in that row of `picks`.
    """
    starts = _reduced_vectors(rows).T[..., None]
    ends = _reduced_vectors(columns).T.copy()
    count = len(columns) if picks is None else picks.shape[1]
    km = np.empty((len(rows), count))
    step = max(1, _PAIRS_IN_CACHE // max(count, 1))
    for first in range(0, len(rows), step):
        part = slice(first, first + step)
        own = ends if picks is None else ends.take(picks[part], axis=1)
        km[part] = _second_order_km(starts[:, part], own)
    far = km > _SERIES_HOLDS_KM
    if far.any():
        row, column = np.nonzero(far)
        km[far] = geodesic_km(rows[row], columns[column if picks is None else picks[far]])
    return km


def _reduced_vectors(positions: Floats) -> Floats:
    """Unit vectors at the reduced latitude."""
    vectors = unit_vectors(positions) * np.array([1, 1, 1 - WGS84.f])
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _second_order_km(first: Floats, second: Floats) -> Floats:
    """Thomas's series in the flattening, from reduced vectors whose first axis is x, y, z."""
    rise = (first[2] - second[2]) ** 2
    haversine = ((first[0] - second[0]) ** 2 + (first[1] - second[1]) ** 2 + rise) / 4
    apart = haversine > 0
    haversine = haversine.clip(1e-40, 1 - 1e-6)
    rest = 1 - haversine
    sine, twice_cosine = 2 * np.sqrt(haversine * rest), 2 - 4 * haversine
    t = 2 * np.arcsin(np.sqrt(haversine)) / sine
    u, v = (first[2] + second[2]) ** 2 / (2 * rest), rise / (2 * haversine)
    x, y, d = u + v, u - v, 4 * t * t
    a = d * twice_cosine
    linear = t * x - y
    square = x * (a + (t - (a - twice_cosine) / 2) * x + d * y) - y * (2 * d + twice_cosine * y)
    return WGS84.a / 1000 * apart * sine * (t - WGS84.f / 4 * linear + WGS84.f**2 / 64 * square)
