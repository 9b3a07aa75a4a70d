"""Places a row by its town's name alone."""

from __future__ import annotations

from collections.abc import Set
from difflib import SequenceMatcher

from geoplan.geo import gazetteer
from geoplan.geo.geocoding.addresses import Query, other_readings
from geoplan.geo.geocoding.place import Match, Place
from geoplan.geo.geocoding.regions import lies_in_region
from geoplan.geo.geocoding.settlements import (
    distinct,
    is_part_of,
    keys_of,
    places_named,
    spelt_alike,
    towns_named,
)
from geoplan.geo.geocoding.spelling import place_key

# A town this many times as large as each namesake is the one that people mean.
_DOMINANCE = 10
# A namesake this many times smaller leaves no doubt.
_CERTAINTY = 100
# A place whose population is not listed has fewer people than this.
_VILLAGE = 1000
CITY = 100_000
# A village in the very region that a row names is outweighed only by a city this large.
_METROPOLIS = 500_000
# A region's name may be known in many countries, and each has a file to read.
_MOST_COUNTRIES = 8


def searched_countries(query: Query, home: Set[str]) -> Set[str]:
    """Where to look for villages: where the row says, else where the rest of the table lies."""
    possible = query.possible_countries()
    if query.countries or 0 < len(possible) <= _MOST_COUNTRIES:
        return possible
    return home & possible if possible else home


def candidates(query: Query, home: Set[str]) -> tuple[Query, list[Place]]:
    """The first reading of the name that finds something, and what it finds."""
    for reading in (query, *other_readings(query)):
        found = places_named(reading.name, searched_countries(reading, home))
        if found := list(filter(reading.admits, found)):
            return reading, found
    return query, []


def match_town(query: Query, home: Set[str]) -> Match:
    """`home` holds the countries that the table's other rows point to."""
    query, found = candidates(query, home)
    if not found:
        return _not_found(query, home)
    every = distinct(found)
    pool = [place for place in every if place.country in home]
    # A hamlet called Paris in the table's own country does not outweigh the city.
    if not pool or (not pool[0].population and every[0].population >= CITY):
        pool = every
    likely = set(map(gazetteer.town_at, gazetteer.likely_towns(query.name, pool.__contains__)))
    first, *others = [place for place in pool if place in likely] or pool
    if others and (not first.population or first.population < _DOMINANCE * others[0].population):
        return Match(None, doubt="Several towns have this name.", choices=(first, *others))
    # The country of a town that stands alone may have villages of its name too.
    at_home = [*filter(query.admits, places_named(query.name, [first.country]))]
    rivals = [
        place
        for place in distinct({*found, *at_home})
        if not is_part_of(place, first) and _is_rival(query, place, first, home)
    ]
    if rivals:
        doubt = "Other places have this name too."
    elif home and first.country not in {*home, *query.possible_countries()}:
        doubt = "" if first.population >= CITY else "The other rows lie in another country."
    elif not first.population and not _names_a_region(query, first):
        doubt = "This is a village, and it may have namesakes that are not listed."
    elif first.population < CITY and not any(_resembles(query.name, p.name) for p in at_home):
        doubt = "This is only an old or a foreign name of the town."
    else:
        doubt = ""
    return Match(first, "town", first.radius_km, doubt, (first, *rivals))


def _is_rival(query: Query, place: Place, taken: Place, home: Set[str]) -> bool:
    is_dwarfed = taken.population >= _CERTAINTY * (place.population or _VILLAGE)
    if is_dwarfed and (taken.population >= _METROPOLIS or not _names_a_region(query, place)):
        return False
    if place.country == taken.country or place.country in home:
        return True
    if taken.country in home:
        return place.population > max(CITY, taken.population)
    return _CERTAINTY * place.population > taken.population


def _names_a_region(query: Query, place: Place) -> bool:
    return any(lies_in_region(place, text) for text in (query.region, *query.qualifiers) if text)


def _resembles(typed: str, name: str) -> bool:
    key = place_key(typed)
    return any(
        other.startswith(key) or SequenceMatcher(None, key, other).ratio() >= 0.8
        for other in keys_of(name)
    )


def _not_found(query: Query, home: Set[str]) -> Match:
    countries = searched_countries(query, home)
    if elsewhere := places_named(query.name, countries):
        near = [place for place in elsewhere if place.country in countries]
        area = "region" if query.region or (near and query.qualifiers) else "country or region"
        problem = f"No town of this name is known in this {area}."
        return Match(None, doubt=problem, choices=tuple(distinct(near or towns_named(query.name))))
    alike = spelt_alike(query.name, countries)
    choices = tuple([*filter(query.admits, alike)] or alike)
    return Match(None, doubt="The gazetteer has no town of this name.", choices=choices)
