"""Places all the addresses of a table, each in the light of the others."""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import NamedTuple

from geoplan.geo.geocoding import regions
from geoplan.geo.geocoding.addresses import Address, Query, parse
from geoplan.geo.geocoding.by_postcode import match_postcode
from geoplan.geo.geocoding.by_town import match_town
from geoplan.geo.geocoding.countries import Countries
from geoplan.geo.geocoding.place import ROUGH_KM, SMALLEST_RADIUS_KM, Match, Place
from geoplan.monitor import Monitor

_SAMPLE = 100


class Geocoded(NamedTuple):
    """`by_postcodes` is the country, where nothing but the postcodes told it."""

    matches: dict[Address, Match]
    regions_used: bool
    by_postcodes: str


def geocode(addresses: Iterable[Address], monitor: Monitor | None = None) -> Geocoded:
    queries = {address: parse(address) for address in dict.fromkeys(addresses)}
    given = list(queries.values())
    # The regions count only if they prove to be regions, and not sales territories.
    countries = Countries(given)
    if not (regions_used := _are_regions(given, countries)):
        queries = {address: query._replace(region="") for address, query in queries.items()}
        if any(query.region for query in given):
            countries = Countries(list(queries.values()))
    matches = {}
    for done, (address, query) in enumerate(queries.items()):
        if monitor and not done % 256:
            monitor.raise_if_stopped()
            monitor.progress("Finding places", done / len(queries))
        matches[address] = _match(query, countries.beside(query))
    return Geocoded(matches, regions_used, countries.by_postcodes)


def _levels(query: Query, home: Set[str]) -> set[int]:
    """Whether the row's region is known as a region, as a district, or not at all."""
    areas = regions.areas_named(query.region)
    possible = query._replace(region="").possible_countries() or home or set(areas)
    territory = possible & set(regions.countries_named(query.region)) and len(possible) > 1
    return {regions.REGION} if territory else {areas[c][0] for c in possible if c in areas}


def _are_regions(queries: list[Query], countries: Countries) -> bool:
    """Most values must be known. Territories named after towns pass for districts, so a
    district counts only if most of its rows lie in it.
    """
    by_value: dict[str, list[Query]] = {}
    for query in queries:
        if query.region:
            by_value.setdefault(query.region.casefold(), []).append(query)
    groups = list(by_value.values())[:_SAMPLE]
    known = 0
    for group in groups:
        levels = _levels(group[0], countries.beside(group[0]))
        if regions.REGION in levels:
            known += 1
        elif levels:
            found = [_match(query, countries.beside(query)) for query in group[:10]]
            inside = [
                m for m in found if m.place and regions.lies_in_region(m.place, group[0].region)
            ]
            known += 2 * len(inside) > len(found)
    return 2 * known > len(groups)


def _match(query: Query, home: Set[str]) -> Match:
    if query.position and abs(query.position[0]) <= 180 and abs(query.position[1]) <= 90:
        return Match(Place(query.name, "", 0, 0, *query.position), "town", SMALLEST_RADIUS_KM)
    if query.region and not _levels(query, home) and not regions.areas_named(query.region):
        found = _match(query._replace(region=""), home)
        if found.place and not found.doubt:
            doubt = "Its region is not known, and so was not checked."
            return found._replace(doubt=doubt, choices=found.choices or (found.place,))
        return found
    if not query.name and not query.postcode:
        return Match(None, doubt="This names no town or postcode.")
    found = match_postcode(query, home) if query.postcode else match_town(query, home)
    if found.place and not found.doubt and found.within_km > ROUGH_KM:
        doubt = f"The place is known only to within {found.within_km:,.0f} km."
        return found._replace(doubt=doubt, choices=found.choices or (found.place,))
    return found
