"""Names for places that tell them apart, and that find them again when typed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from geoplan.geo.geocoding.addresses import Address, parse
from geoplan.geo.geocoding.by_town import CITY, candidates
from geoplan.geo.geocoding.place import Place
from geoplan.geo.geocoding.regions import area_label
from geoplan.geo.geocoding.settlements import distinct


def plain_label(place: Place) -> str:
    region = area_label(place.country, place.region)
    return ", ".join(filter(None, (place.name, region, place.country)))


@lru_cache(maxsize=4096)
def unique_label(place: Place) -> str:
    """The shortest text that finds this place and no other; at worst it holds the position."""
    for text in _forms(place):
        found = distinct(candidates(parse(Address(text)), frozenset())[1])
        # A city is taken before its villages of the same name.
        rivals = [other for other in found[1:] if other.population or place.population < CITY]
        if found and not rivals and found[0].km_to(place) <= 0.1:
            return text
    north = f"{abs(place.lat):.3f}{'S' if place.lat < 0 else 'N'}"
    east = f"{abs(place.lon):.3f}{'W' if place.lon < 0 else 'E'}"
    return f"{plain_label(place)}, {north} {east}"


def _forms(place: Place) -> Iterator[str]:
    region = area_label(place.country, place.region)
    district = area_label(place.country, place.district)
    for middle in ((), (region,), (district,), (district, region)):
        if all(middle):
            yield ", ".join((place.name, *middle, place.country))
