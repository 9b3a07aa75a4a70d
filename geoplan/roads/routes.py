"""Alternative routes between two places, as a table to rank and to draw."""

from __future__ import annotations

import math
from string import ascii_uppercase

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoplan.errors import InputError
from geoplan.geo.antimeridian import cut_at_antimeridian
from geoplan.monitor import Monitor
from geoplan.roads.alternatives import alternatives
from geoplan.roads.graph import Measure, sphere_km
from geoplan.roads.network import RoadNetwork
from geoplan.roads.route_criteria import KNOWN_SURFACE, MAP_COLUMNS, describe
from geoplan.roads.snapping import MAX_SNAP_KM, Points, snap
from geoplan.roads.vehicle import Vehicle

MOST_ROUTES = len(ascii_uppercase)
_LITRES_PER_100_KM = {"car": 7.0, "truck": 26.0, "bike": 0.0, "foot": 0.0}
_SAME_PLACE_KM = 0.001


def find_routes(
    network: RoadNetwork,
    origin: tuple[float, float],
    destination: tuple[float, float],
    *,
    count: int = 3,
    measure: Measure = "minutes",
    max_overlap: float = 0.7,
    max_detour: float = 0.4,
    fuel_use: float | None = None,
    fuel_price: float = 1.0,
    max_snap: float = MAX_SNAP_KM,
    monitor: Monitor | None = None,
) -> GeoDataFrame:
    """Up to `count` routes between two (longitude, latitude) pairs; no rows if there is no way.

    Route A is the best by `measure`. No other is more than `max_detour` worse, and no two share
    more than `max_overlap` of the shorter's length. `fuel_use` is in litres per 100 km.
    `attrs["snap_km"]` says how far the two places are from their roads.
    """
    monitor, ends = monitor or Monitor(), np.array([origin, destination], dtype=float)
    _check(ends, count, measure, max_overlap, max_detour)
    places = snap(network, Points(ends, ("start", "end")), max_snap, monitor)
    if places.link[0] == places.link[1] or np.isin(places.share, (0, 1)).all():
        on_road = network.graph.position(places.link, places.share)
        if sphere_km(on_road[0], on_road[1]) < _SAME_PLACE_KM:
            raise InputError(
                "The start and the end lie at the same place on the road.", "Move one of them."
            )
    choice = alternatives(
        network,
        places,
        measure,
        count=count,
        overlap=max_overlap,
        detour=max_detour,
        monitor=monitor,
    )
    routes = GeoDataFrame({"id": []}, geometry=[], crs=4326)
    if choice.trips:
        table = describe(choice.trips, _litres(network.vehicle, fuel_use), fuel_price)
        table.insert(0, "id", list(ascii_uppercase[: len(table)]))
        km = table["km"].to_numpy()
        table["detour_share"] = table[measure] / table[measure].iloc[0] - 1
        overlaps = choice.shared_km / np.minimum.outer(km, km) * (1 - np.eye(len(km)))
        table["overlap_share"] = overlaps.max(axis=1)
        lines = np.array([shapely.LineString(trip.coordinates()) for trip in choice.trips])
        routes = GeoDataFrame(table, geometry=cut_at_antimeridian(lines), crs=4326)
        _tell_what_is_missing(routes, monitor)
    routes.attrs["snap_km"] = tuple(places.km.tolist())
    return routes


def _check(ends: np.ndarray, count: int, measure: str, overlap: float, detour: float) -> None:
    for holds, rule, value in (
        (ends.shape == (2, 2) and np.isfinite(ends).all(), "A place is two numbers.", ends),
        (1 <= count <= MOST_ROUTES, f"The count is from 1 to {MOST_ROUTES}.", count),
        (measure in ("km", "minutes"), "The measure is km or minutes.", measure),
        (0 <= overlap <= 1, "The overlap is a share from 0 to 1.", overlap),
        (0 <= detour < math.inf, "The detour is a share of 0 or more.", detour),
    ):
        if not holds:
            raise InputError(rule, value=value)


def _litres(vehicle: Vehicle, given: float | None) -> float:
    return _LITRES_PER_100_KM[vehicle.kind] if given is None else given


def _tell_what_is_missing(routes: GeoDataFrame, monitor: Monitor) -> None:
    if missing := [column for column in MAP_COLUMNS if column not in routes]:
        monitor.warn(
            f"The map could not fill these columns, so they are left out: {', '.join(missing)}."
        )
    if "paved_share" in routes:
        monitor.note(
            "paved_share counts the roads whose surface is mapped, which are over "
            f"{KNOWN_SURFACE:.0%} of each route."
        )
