"""A town, a village or a postcode's part, and what a search for one gives."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

_PEOPLE_PER_KM2 = 3000
_KM_PER_DEGREE = 111.2
SMALLEST_RADIUS_KM = 2.0
# A place that is known less well than this is doubtful.
ROUGH_KM = 40


class Place(NamedTuple):
    """`region` and `district` are numbers within the country, or 0. Only a town has a population.

    `error_km` is how far the listed position may be off, and `gap_km` how far the next one lies.
    """

    name: str
    country: str
    region: int
    district: int
    lon: float
    lat: float
    population: int = 0
    postcode: str = ""
    error_km: int = 0
    gap_km: int = 0
    region_code: str = ""

    @property
    def radius_km(self) -> float:
        """About how far an address in this place lies from its position."""
        built_up = math.sqrt(self.population / _PEOPLE_PER_KM2 / math.pi)
        return max(SMALLEST_RADIUS_KM, built_up, self.error_km)

    def km_to(self, other: Place) -> float:
        """Quick, and close enough to tell near from far."""
        east = (self.lon - other.lon + 180) % 360 - 180
        east *= math.cos(math.radians((self.lat + other.lat) / 2))
        return _KM_PER_DEGREE * math.hypot(east, self.lat - other.lat)


class Match(NamedTuple):
    """The place that was taken, by what, and to within how many km; or None.

    `doubt` says why it may be wrong, or why there is none, and `choices` what else may be meant.
    """

    place: Place | None
    method: str = ""
    within_km: float = math.nan
    doubt: str = ""
    choices: tuple[Place, ...] = ()


def most_central(places: Sequence[Place]) -> Place:
    """The one nearest to the median position, which a few misplaced ones do not move."""
    if len(places) <= 2:
        return min(places, key=lambda place: place.error_km)
    lon, lat = (
        statistics.median(axis) for axis in zip(*((p.lon, p.lat) for p in places), strict=True)
    )
    middle = places[0]._replace(lon=lon, lat=lat)
    return min(places, key=middle.km_to)
