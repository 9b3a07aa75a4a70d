"""Warnings about places that are possible but unlikely."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from geoplan.arrays import Floats
from geoplan.geo import basemap, gazetteer
from geoplan.geo.distances import unit_vectors
from geoplan.tables.check_log import CheckLog, rows_named

_EARTH_KM = 6371.0
_FAR_KM = 300.0
_FAR_FACTOR = 6.0
_OFFSHORE_KM = 100.0
_SWAPPED = "Longitude and latitude look swapped:"


def warn_of_odd_places(frame: pd.DataFrame, degrees: Floats, log: CheckLog) -> None:
    at_zero = (degrees == 0).all(axis=1)
    if at_zero.any():
        log.warn(
            f"The place of {rows_named(frame.index[at_zero])} is (0, 0), in the Atlantic, which "
            "often stands for an address that was not found. It counts as given: check it."
        )
    usable = ~at_zero & ~np.isnan(degrees).any(axis=1)
    if usable.any():
        _warn_if_at_sea(degrees[usable], log)
    if usable.sum() >= 4:
        _warn_of_outliers(frame.index[usable], degrees[usable], log)


def warn_if_swapped(degrees: Floats, log: CheckLog) -> None:
    """Poland with its axes swapped lies in the Arabian desert, and every number is valid."""
    degrees = degrees[~np.isnan(degrees).any(axis=1)]
    if not len(degrees) or (np.abs(degrees) > 90).any():
        return
    sample = degrees[:: -(-len(degrees) // 15)]

    def usual_km(places: Floats) -> float:
        return float(np.median(gazetteer.km_to_nearest_town(places)))

    if (as_given := usual_km(sample)) > 40 and usual_km(sample[:, ::-1]) < 8:
        log.warn(
            f"{_SWAPPED} the places lie about {as_given:,.0f} km from "
            "any town, and in towns the other way round. They count as given: check the headers."
        )


def _warn_if_at_sea(degrees: Floats, log: CheckLog) -> None:
    sample = degrees[:: -(-len(degrees) // 15)]
    near = shapely.dwithin(basemap.countries("coarse")[:, None], shapely.points(sample), 0.5)
    if near.any(axis=0).mean() >= 0.5:
        return
    # The coarse map lacks small islands, but the gazetteer has their towns.
    if np.median(gazetteer.km_to_nearest_town(sample)) < _OFFSHORE_KM:
        return
    if any(w.startswith(f"{log.source}: {_SWAPPED}") for w in log.monitor.warnings):
        return
    causes = "swapped longitude and latitude, a missing minus sign, or a wrong CRS"
    if (np.abs(degrees) <= [np.pi, np.pi / 2]).all():
        causes = f"radians in place of degrees (multiply them by 57.29578), {causes}"
    log.warn(
        f"Most places lie in the sea, far from any land. They count as given. Likely causes are "
        f"{causes}. If they are not places on the Earth, give --distance plane."
    )


def _km_from(centre: Floats, degrees: Floats) -> Floats:
    return _EARTH_KM * np.arccos((unit_vectors(degrees) @ centre).clip(-1, 1))


def _warn_of_outliers(rows: pd.Index, degrees: Floats, log: CheckLog) -> None:
    centre = np.median(unit_vectors(degrees), axis=0)
    if (length := np.linalg.norm(centre)) < 0.5:
        return
    centre /= length
    km = _km_from(centre, degrees)
    usual = np.quantile(km, 0.9, method="lower")
    reach = max(_FAR_KM, _FAR_FACTOR * usual)
    if not (far := km > reach).any():
        return
    text = (
        f"The place of {rows_named(rows[far])} is up to {km.max():,.0f} km from the middle of the "
        f"others, most of which lie within {usual:,.0f} km. It counts as given: check it."
    )
    if (_km_from(centre, degrees[far][:, ::-1]) <= reach).any():
        text += " Longitude and latitude look swapped."
    log.warn(text)
