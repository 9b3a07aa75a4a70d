"""Places a row by its postcode, and holds its town and its region against that."""

from __future__ import annotations

from collections.abc import Sequence, Set
from difflib import SequenceMatcher
from typing import NamedTuple

from geoplan.geo.geocoding import regions
from geoplan.geo.geocoding.addresses import Query, other_readings
from geoplan.geo.geocoding.by_town import candidates, match_town
from geoplan.geo.geocoding.place import ROUGH_KM, SMALLEST_RADIUS_KM, Match, Place, most_central
from geoplan.geo.geocoding.postcodes import (
    countries_of_shape,
    has_postcodes,
    places_of_next_postcodes,
    places_of_postcode,
    town_of_block,
)
from geoplan.geo.geocoding.settlements import distinct, keys_of, places_named, towns_named
from geoplan.geo.geocoding.spelling import place_key

# An address may name a town this far beyond the places that its postcode lists.
_NEIGHBOURING_KM = 20
_NEXT_POSTCODE_KM = 40
_LIKENESS = 0.8
BOTH = "town and postcode"


class _Extent(NamedTuple):
    centre: Place
    km: float


def _extent(parts: Sequence[Place], whole: Sequence[Place]) -> _Extent:
    """A postcode that lists one position reaches about as far as the next one."""
    centre = most_central(parts)
    alone = all((place.lon, place.lat) == (centre.lon, centre.lat) for place in whole)
    reach = max(*map(centre.km_to, parts), centre.error_km, centre.gap_km * alone)
    return _Extent(centre, max(reach, SMALLEST_RADIUS_KM))


def agreement(query: Query, country: str) -> Match | None:
    """The row's place, if its postcode and its town lie together in this country."""
    listed = places_of_postcode(query.postcode, country)
    # A part that is no region may be a street, a suburb or the town itself.
    known = tuple(filter(regions.countries_with, query.qualifiers))
    names = [query.name, *(text for text in query.qualifiers if text not in known)]
    parts = [query._replace(name=name, qualifiers=known) for name in names if names[1:]]
    for reading in (query, *other_readings(query), *parts) if listed else ():
        inside = [place for place in listed if _admitted(reading, place)]
        if inside and (found := _town_within(reading.name, inside)):
            return found
    return None


def _admitted(query: Query, place: Place) -> bool:
    """A postcode whose region the data leave out contradicts no region of its country."""
    unknown = not place.region and not place.district
    return query.admits(place) or (unknown and place.country in query.possible_countries())


def _town_within(name: str, listed: list[Place]) -> Match | None:
    key, country = place_key(name), listed[0].country
    own = [place for place in listed if key in keys_of(place.name)]
    whole = _extent(own or listed, listed)

    def near(places: list[Place]) -> list[Place]:
        reach = _NEIGHBOURING_KM + max(whole.centre.gap_km, whole.centre.error_km)
        return distinct(
            place
            for place in places
            if place.country == country
            and any(place.km_to(part) <= reach + place.radius_km for part in own or listed)
        )

    towns = near(towns_named(name)) or ([] if own else near(places_named(name, [country])))
    if not own and not towns:
        if not (own := [place for place in listed if _is_alike(name, place.name)]):
            return None
        whole = _extent(own, listed)
    within = [
        town
        for town in towns
        if town.radius_km <= whole.km >= town.km_to(whole.centre) / 1.5
        and town.region in (0, *(place.region or town.region for place in listed))
    ]
    if len(within) == 1:
        town, apart = within[0], within[0].km_to(whole.centre)
        if own and apart > ROUGH_KM:
            doubt = f"The postcode lies {apart:,.0f} km from the town."
            return Match(town, BOTH, apart, doubt, (town, whole.centre))
        return Match(town, BOTH, town.radius_km)
    if own:
        return Match(whole.centre, BOTH, whole.km, choices=tuple(distinct(own)))
    # A village just outside the listed places may still have this postcode.
    small = [town.km_to(whole.centre) for town in towns if town.radius_km <= _NEIGHBOURING_KM / 4]
    return Match(whole.centre, "postcode", max(whole.km, min(small, default=0)))


def _is_alike(typed: str, name: str) -> bool:
    """A slip of the pen, or one name within the other, as Berlin in Berlin-Mitte."""
    return any(
        (min(len(first), len(second)) >= 4 and (first in second or second in first))
        or SequenceMatcher(None, first, second).ratio() >= _LIKENESS
        for first in keys_of(typed)
        for second in keys_of(name)
    )


def match_postcode(query: Query, home: Set[str]) -> Match:
    """`home` holds the countries that the table's other rows point to."""
    possible = query.possible_countries()
    countries = sorted(query.countries or (home & possible or possible) or home)
    if query.name:
        abroad = {town.country for town in towns_named(query.name)} - set(countries)
        for group in (countries, [] if possible else sorted(abroad)):
            agreed = [found for country in group if (found := agreement(query, country))]
            if agreed[1:]:
                places = tuple(found.place for found in agreed if found.place)
                return Match(None, doubt="This fits several countries.", choices=places)
            if agreed:
                return agreed[0]
    listed = [parts for c in countries if (parts := places_of_postcode(query.postcode, c))]
    if not listed:
        return _unlisted(query, home, countries)
    inside = [[place for place in places if _admitted(query, place)] for places in listed]
    extents = [_extent(places, places) for places in inside if places]
    if not extents:
        return _outside_region(query, home, listed[0])
    if extents[1:]:
        by_town = match_town(query, home) if query.name else Match(None)
        choices = (*by_town.choices, *(extent.centre for extent in extents))
        return by_town._replace(doubt="Several countries have this postcode.", choices=choices)
    centre, km = extents[0]
    if not query.name:
        alike = set(countries_of_shape(query.postcode)) & home if home != {centre.country} else ()
        doubt = "Its country is a guess." if not possible and len(alike) > 1 else ""
        return Match(centre, "postcode", km, doubt, tuple(distinct(next(filter(None, inside)))))
    towns = distinct(candidates(query, home)[1])
    doubt = "No town of this name is known under this postcode."
    if towns:
        doubt = f"The postcode lies {min(map(centre.km_to, towns)):,.0f} km from the town."
    return Match(centre, "postcode", km, doubt, (centre, *towns))


def _outside_region(query: Query, home: Set[str], listed: Sequence[Place]) -> Match:
    centre = most_central(listed)
    named = [regions.areas_named(text).get(centre.country) for text in (query.region,) if text]
    # Postal counties and the counties of the data differ too often to overrule town and postcode.
    if query.name and named and named[0] and named[0][0] == regions.DISTRICT:
        found = agreement(query._replace(region=""), centre.country)
        if found and found.place:
            doubt = "The town and the postcode agree, but are listed in another district."
            return found._replace(doubt=doubt, choices=(found.place,))
    by_town = match_town(query, home) if query.name else Match(None)
    choices = (*by_town.choices, centre)
    doubt = "The postcode lies in another region."
    if unknown := [text for text in query.qualifiers if not regions.countries_with(text)]:
        doubt = f'No region or country is known as "{unknown[0]}".'
    return by_town._replace(doubt=doubt, choices=choices)


def _unlisted(query: Query, home: Set[str], countries: list[str]) -> Match:
    """New postcodes are missing from the data, so their neighbours speak for them."""
    nearby = countries or sorted({town.country for town in towns_named(query.name)})
    beside = [place for c in nearby for place in places_of_next_postcodes(query.postcode, c)]
    if not query.name:
        # The data lack the codes of post offices and their boxes, such as Warsaw's 00-950.
        block = [place for c in countries for place in town_of_block(query.postcode, c)]
        if len({p.country for p in block}) == 1 and all(_admitted(query, p) for p in block):
            centre, km = _extent(block, block)
            doubt = "The postcode is not listed, but those next to it all belong to this town."
            return Match(centre, "next postcodes", km, doubt, (centre,))
        if countries:
            return Match(None, doubt="This postcode is not known.", choices=tuple(distinct(beside)))
        known = (places_of_postcode(query.postcode, c) for c in countries_of_shape(query.postcode))
        choices = tuple(most_central(places) for places in known if places)
        return Match(None, doubt="The country of this postcode is not known.", choices=choices)
    towns = [
        town
        for town in distinct(candidates(query, home)[1])
        if any(town.km_to(place) <= _NEXT_POSTCODE_KM + town.radius_km for place in beside)
    ]
    if len(towns) == 1:
        return Match(towns[0], "town", towns[0].radius_km)
    by_town = match_town(query, home)
    place = by_town.place
    if place and place not in towns and not by_town.doubt and has_postcodes(place.country):
        return by_town._replace(doubt="The postcode is not known there.")
    return by_town
