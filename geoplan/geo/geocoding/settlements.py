"""Towns and villages by name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache, lru_cache

from geoplan.geo import gazetteer
from geoplan.geo.geocoding.place import Place, most_central
from geoplan.geo.geocoding.postcodes import lines_in, place_of
from geoplan.geo.geocoding.spelling import full_keys, place_key, short_name

# Namesakes this near each other are one place for a planner.
SAME_PLACE_KM = 12
_FARTHEST_SUBURB_KM = 45


@lru_cache(maxsize=65536)
def keys_of(name: str) -> frozenset[str]:
    """Every form under which a place of this name is found."""
    short = short_name(name)
    return frozenset(full_keys(name) | (full_keys(short) if short != name else set()))


@cache
def _index(country: str) -> dict[str, list[int | str]]:
    """For each form of a name: positions among the towns, and lines of the postcodes."""
    by_name: dict[str, list[int | str]] = defaultdict(list)
    for at in gazetteer.towns_in(country):
        by_name[gazetteer.town_at(at).name].append(at)
    for line in lines_in(country):
        by_name[line.split("\t", 2)[1]].append(line)
    index: dict[str, list[int | str]] = defaultdict(list)
    for name, entries in by_name.items():
        for key in keys_of.__wrapped__(name):
            index[key] += entries
    return dict(index)


@lru_cache(maxsize=4096)
def _under_key(key: str, country: str) -> list[Place]:
    return [
        place_of(entry, country) if isinstance(entry, str) else gazetteer.town_at(entry)
        for entry in _index(country).get(key, ())
    ]


@lru_cache(maxsize=65536)
def towns_named(name: str) -> list[Place]:
    """In any country, under any of their names."""
    return [gazetteer.town_at(at) for found in gazetteer.towns_called(name) for at in found]


def places_named(name: str, countries: Iterable[str]) -> list[Place]:
    """The world's towns, and these countries' villages, once for each of their postcodes."""
    local = [
        place for country in sorted(countries) for place in _under_key(place_key(name), country)
    ]
    return list(dict.fromkeys([*towns_named(name), *local]))


def distinct(places: Iterable[Place]) -> list[Place]:
    """One for each settlement, largest first: a town stands for its postcodes."""
    groups: list[list[Place]] = []
    for place in sorted(places, key=lambda place: (-place.population, place.error_km)):
        group = next((group for group in groups if is_part_of(place, group[0])), None)
        if group is None:
            groups.append([place])
        else:
            group.append(place)
    return [group[0] if group[0].population else _village(group) for group in groups]


def _village(parts: list[Place]) -> Place:
    centre = most_central(parts)
    return centre._replace(error_km=max(centre.error_km, round(max(map(centre.km_to, parts)))))


def is_part_of(place: Place, whole: Place) -> bool:
    outskirts = 0.0
    if whole.population and not place.population:
        # A city's name is also that of postcodes far out in its suburbs.
        outskirts = whole.radius_km * (4 if place.region == whole.region else 1)
        outskirts = min(outskirts, _FARTHEST_SUBURB_KM - SAME_PLACE_KM)
    return place.country == whole.country and whole.km_to(place) <= SAME_PLACE_KM + outskirts


def spelt_alike(name: str, countries: Iterable[str]) -> list[Place]:
    places = [gazetteer.town_at(at) for at in gazetteer.similar_towns(name)]
    key, countries = place_key(name), sorted(countries)
    for country in countries:
        for close in get_close_matches(key, _keys_by_start(country).get(key[:2], ()), 2, 0.8):
            places += _under_key(close, country)
    return distinct([place for place in places if place.country in countries] or places)


@cache
def _keys_by_start(country: str) -> dict[str, list[str]]:
    keys = defaultdict(list)
    for key in _index(country):
        keys[key[:2]].append(key)
    return dict(keys)
