"""The points that candidates are picked from. Each pool has the columns x and y."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from geoplan.arrays import Flags, Floats
from geoplan.geo import basemap
from geoplan.geo.distances import unit_vectors
from geoplan.geo.gazetteer import towns
from geoplan.location.candidates.allowed_area import AllowedArea

_GRID_SIDE = 80
_NEIGHBOURS = 5
_COUNTRY_SHARE = 0.05
_MARGIN = 0.1
_LEAST_MARGIN_KM = 2


def _flat(positions: Floats, area: AllowedArea) -> Floats:
    return area.projection.to_km(positions) if area.projection and len(positions) else positions


def _box(flat: Floats, area: AllowedArea) -> tuple[Floats, Floats]:
    """Round these points, with room to get away from the shapes to avoid."""
    least = _LEAST_MARGIN_KM if area.projection else 0
    margin = max(_MARGIN * np.ptp(flat, axis=0).max(), least) + area.keep_away
    return flat.min(axis=0) - margin, flat.max(axis=0) + margin


def town_pool(customers: Floats, area: AllowedArea) -> pd.DataFrame:
    """Largest first: the towns of the allowed polygons, or else those among the customers."""
    pool = towns().query("not district").rename(columns={"lon": "x", "lat": "y"})
    if area.within is None:
        # Only to spare projecting the whole world.
        middle = unit_vectors(customers[:1])[0]
        reach = np.arccos((unit_vectors(customers) @ middle).clip(-1, 1)).max()
        reach = min(np.pi, 3 * reach + 2 * (_LEAST_MARGIN_KM + area.keep_away) / 6000)
        pool = pool[unit_vectors(pool[["x", "y"]].to_numpy()) @ middle >= np.cos(reach)]
        low, high = _box(_flat(customers, area), area)
        flat = _flat(pool[["x", "y"]].to_numpy(), area)
        pool = pool[((flat >= low) & (flat <= high)).all(axis=1)]
        pool = pool[pool["country"].isin(_countries(customers, pool))]
    return pool[["local_name", "x", "y", "population"]].rename(columns={"local_name": "name"})


def _countries(customers: Floats, pool: pd.DataFrame) -> set[str]:
    """Those with customers. A town across the border may be the nearest, but seldom several are."""
    from scipy.spatial import KDTree

    if len(pool) < _NEIGHBOURS:
        return set(pool["country"])
    tree = KDTree(unit_vectors(pool[["x", "y"]].to_numpy()))
    near = pool["country"].to_numpy()[tree.query(unit_vectors(customers), _NEIGHBOURS)[1]]
    shares = pd.Series(near[:, 0]).value_counts(normalize=True)
    return {*near[(near == near[:, :1]).all(axis=1), 0], *shares.index[shares >= _COUNTRY_SHARE]}


def grid_pool(customers: Floats, area: AllowedArea, count: int) -> pd.DataFrame:
    """A square grid over the customers; also one over the allowed polygons, and a point in each."""
    side = max(_GRID_SIDE, 2 * int(np.sqrt(count)))
    points = _grid(customers, area, side)
    if area.within is not None:
        parts = shapely.get_parts(shapely.get_parts(area.within))
        inner = shapely.get_coordinates(shapely.point_on_surface(parts))
        corners = shapely.get_coordinates(shapely.envelope(parts))
        points = np.vstack([inner, points, _grid(corners, area, side)])
    elif area.projection and _on_land(customers[:: len(customers) // 200 + 1]).mean() > 0.5:
        # A small island is not on the base map, and its customers then seem to be at sea.
        points = points[_on_land(points)]
    return pd.DataFrame(points, columns=["x", "y"])


def _grid(around: Floats, area: AllowedArea, side: int) -> Floats:
    low, high = _box(_flat(around, area), area)
    step = (high - low).max() / side or 1
    axes = (np.arange(start, end + step / 2, step) for start, end in zip(low, high, strict=True))
    points = np.column_stack([axis.ravel() for axis in np.meshgrid(*axes)])
    points = area.projection.to_degrees(points).round(6) if area.projection else points
    return points[np.isfinite(points).all(axis=1)]


def _on_land(positions: Floats) -> Flags:
    return AllowedArea(basemap.countries(), None, 0, None).allows(positions)


def customer_pool(customers: Floats, demand: Floats, ids: pd.Series) -> pd.DataFrame:
    """Largest first."""
    pool = pd.DataFrame({"x": customers[:, 0], "y": customers[:, 1], "customer": ids.to_numpy()})
    return pool.iloc[np.argsort(-demand, kind="stable")]
