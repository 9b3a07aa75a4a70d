"""The two ends of a route, as a user types them: a position or a town."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geoplan.analyses.options import Option
from geoplan.errors import InputError
from geoplan.geo import gazetteer
from geoplan.monitor import Monitor
from geoplan.tables import parse_coordinate

if TYPE_CHECKING:
    from geoplan.roads import RoadNetwork

# The two halves part after a hemisphere's letter, or else at a semicolon, a comma or a space.
_SEPARATORS = (
    r"(?<=[NSEW])[\s,;]*(?=[-+−\d])",
    r"[\s,;]+(?=[NSEW]\s*\d)",
    ";",
    r",\s+",
    ",",
    r"\s+",
)
_NEAR_KM = 25
_LISTED = 5


class Reading(NamedTuple):
    """One thing that the text may mean."""

    lon: float
    lat: float
    label: str
    is_town: bool = False


def readings_of(text: str, option: Option) -> list[Reading]:
    """Two bare numbers can be read in either order, and towns share names."""
    if found := _positions(text.strip().strip("()[]").upper()):
        return found
    towns = gazetteer.find_towns(text)
    if towns.empty:
        raise InputError(
            "This is neither a position nor a town that geoplan knows.",
            "Write it like 52.23N 21.01E, or like Warsaw.",
            source=option.flag,
            value=text,
        )
    return [
        Reading(
            town.lon, town.lat, f"{town.name}, {town.country} ({_text(town.lon, town.lat)})", True
        )
        for town in towns.itertuples()
    ]


def settle(
    text: str, option: Option, network: RoadNetwork | None, max_snap: float, monitor: Monitor
) -> Reading:
    """The one reading that lies on the map. If none does, the nearest, which snapping refuses."""
    readings = every = readings_of(text, option)
    if network is not None and len(readings) > 1:
        km = network.connected_index.nearest(np.array([each[:2] for each in readings]), 0).km
        on_map = np.flatnonzero(km <= max(max_snap, _NEAR_KM))
        readings = [readings[row] for row in (on_map if len(on_map) else [km.argmin()])]
    if len(readings) > 1:
        raise InputError(
            f"This may mean {' or '.join(each.label for each in readings[:_LISTED])}.",
            "Give the position with its letters, as written here.",
            source=option.flag,
            value=text,
        )
    if len(every) > 1 or readings[0].is_town:
        monitor.note(f'"{text}" is read as {readings[0].label}.')
    return readings[0]


def _positions(text: str) -> list[Reading]:
    for separator in _SEPARATORS:
        halves, found = re.split(separator, text[:200]), []
        for order in (halves, halves[::-1]) if len(halves) == 2 else ():
            with suppress(InputError):
                lon, lat = parse_coordinate(order[0], "lon"), parse_coordinate(order[1], "lat")
                if abs(lon) <= 180 and abs(lat) <= 90:
                    found.append(Reading(lon, lat, _text(lon, lat)))
        if found:
            return list(dict.fromkeys(found))
    return []


def _text(lon: float, lat: float) -> str:
    return f"{abs(lat):.5f}{'NS'[lat < 0]} {abs(lon):.5f}{'EW'[lon < 0]}"
