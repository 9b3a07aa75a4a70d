"""What the map knows about a trip, as columns to rank on."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from pandas import DataFrame

from geoplan.geo.distances import fitting_projection
from geoplan.roads.road_classes import FERRY
from geoplan.roads.trip import Trip

# A rest stop is on a route within this distance; pumps and car parks this close are one stop.
REST_STOP_KM = 0.15
# A crossing is often mapped with a signal on each of its carriageways.
SAME_SIGNAL_KM = 0.04
# The surface must be known for this share of each route.
KNOWN_SURFACE = 0.5
MAP_COLUMNS = ("toll_km", "signals", "paved_share", "rest_stops")


def describe(trips: Sequence[Trip], litres_per_100_km: float, fuel_price: float) -> DataFrame:
    """A row for each trip. A column that the map cannot fill is left out, never taken for 0."""
    graph = trips[0].graph
    km, minutes = (np.array([trip.total(each) for trip in trips]) for each in ("km", "minutes"))

    def km_where(flags: np.ndarray) -> np.ndarray:
        return np.array([trip.legs("km") @ flags[trip.link] for trip in trips])

    on_land = graph.road_class != FERRY
    driven = km_where(on_land)
    table = DataFrame({"km": km, "minutes": minutes, "mean_speed": km * 60 / minutes})
    table["fuel_cost"] = driven * litres_per_100_km / 100 * fuel_price
    if (graph.toll >= 0).any():
        table["toll_km"] = km_where(graph.toll == 1)
    if graph.signals.any():
        table["signals"] = [_signals(trip) for trip in trips]
    known = km_where(on_land & (graph.paved >= 0))
    if (known > KNOWN_SURFACE * driven).all():
        table["paved_share"] = km_where(on_land & (graph.paved == 1)) / known
    if len(graph.rest_stops):
        table["rest_stops"] = [_rest_stops(trip) for trip in trips]
    if (ferry_km := km_where(~on_land)).any():
        table["ferry_km"] = ferry_km
    return table


def _signals(trip: Trip) -> int:
    points = trip.points()
    return _count_along(trip, trip.graph.points[points[trip.graph.signals[points]]], SAME_SIGNAL_KM)


def _rest_stops(trip: Trip) -> int:
    return _count_along(trip, trip.graph.rest_stops, REST_STOP_KM)


def _count_along(trip: Trip, positions: np.ndarray, within_km: float) -> int:
    """Of these places, those near the trip; one that soon follows a counted one is the same."""
    coordinates = trip.coordinates()
    project = fitting_projection(coordinates).transform
    line = shapely.linestrings(*project(*coordinates.T))
    places = shapely.points(*project(*positions.T.tolist()))
    shapely.prepare(line)
    count, last = 0, -np.inf
    for along in np.sort(line.project(places[shapely.dwithin(line, places, within_km)])):
        if along - last > within_km:
            count, last = count + 1, along
    return count
