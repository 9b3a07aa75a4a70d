"""Infers the countries of a table that does not name them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from geoplan.geo.geocoding.addresses import Query, other_readings
from geoplan.geo.geocoding.by_postcode import agreement
from geoplan.geo.geocoding.postcodes import countries_of_shape, places_of_postcode
from geoplan.geo.geocoding.settlements import towns_named

_SAMPLE = 400
# A country counts when about one other row, and this share of all, point to it.
_LEAST_ROWS, _LEAST_SHARE = 0.9, 0.02
# The share of postcodes that a country must know before they alone speak for it.
_KNOWN_SHARE = 0.8
_ROUNDS = 30


class Countries:
    """Each row of a sample votes for the countries that explain it."""

    def __init__(self, queries: Sequence[Query]) -> None:
        sample = list(dict.fromkeys(queries[:: len(queries) // _SAMPLE + 1]))
        votes = _votes(sample) if not all(query.countries for query in queries) else {}
        self._shares = _shares(votes)
        self._support: dict[str, float] = {}
        for shares in self._shares.values():
            for country, share in shares.items():
                self._support[country] = self._support.get(country, 0) + share
        self._least = max(_LEAST_ROWS, _LEAST_SHARE * len(votes))
        self._support = {c: rows for c, rows in self._support.items() if rows >= self._least}
        codes = [query.postcode for query in sample if query.postcode and not query.countries]
        self.by_postcodes = "" if self._support else _country_of_postcodes(codes)

    def beside(self, query: Query) -> frozenset[str]:
        """The countries that the other rows point to."""
        if self.by_postcodes:
            return frozenset([self.by_postcodes])
        own = self._shares.get(query, {})
        support = self._support.items()
        return frozenset(c for c, rows in support if rows - own.get(c, 0) >= self._least)


def _votes(sample: list[Query]) -> dict[Query, dict[str, float]]:
    """How likely each row is in each country. A postcode with its town settles it."""
    votes = {query: {query.countries[0]: 1.0} for query in sample if query.countries}
    both = [query for query in sample if query.name and query.postcode and query not in votes]

    def settle(query: Query, countries: Iterable[str]) -> None:
        if query not in votes and (agreed := [c for c in countries if agreement(query, c)]):
            votes[query] = dict.fromkeys(agreed, 1.0)

    # The likely countries come first, so that few files are read.
    for query in both:
        settle(query, {country for vote in votes.values() for country in vote})
        settle(query, _by_population(query))
    for query in both:
        settle(query, {country for vote in votes.values() for country in vote})
    if sum(query not in votes for query in both) > len(both) / 10:
        for query in both:
            settle(query, countries_of_shape(query.postcode))
    for query in sample:
        if query not in votes and (vote := _by_population(query) or _by_region(query)):
            votes[query] = vote
    return votes


def _by_population(query: Query) -> dict[str, float]:
    people: dict[str, float] = {}
    for reading in (query, *other_readings(query)) if not towns_named(query.name) else (query,):
        for town in filter(reading.admits, towns_named(reading.name)):
            people[town.country] = people.get(town.country, 0) + town.population
    return people


def _by_region(query: Query) -> dict[str, float]:
    possible = query.possible_countries()
    if query.postcode:
        possible = {country for country in possible if places_of_postcode(query.postcode, country)}
    return dict.fromkeys(possible, 1.0) if len(possible) == 1 else {}


def _shares(votes: dict[Query, dict[str, float]]) -> dict[Query, dict[str, float]]:
    """Each row's chance of lying in each country, by expectation-maximisation of their mix.

    Counting would put Paris, London and Berlin in the United States, which has all three.
    """
    countries = sorted({country for vote in votes.values() for country in vote})
    if not countries:
        return {}
    likelihood = np.array([[vote.get(c, 0) for c in countries] for vote in votes.values()], float)
    mix = np.ones(len(countries))
    for _ in range(_ROUNDS):
        shares = likelihood * mix
        shares /= shares.sum(axis=1, keepdims=True)
        mix = shares.mean(axis=0)
    rows = zip(votes, shares.tolist(), strict=True)
    return {query: dict(zip(countries, row, strict=True)) for query, row in rows}


def _country_of_postcodes(codes: list[str]) -> str:
    """The one country that knows nearly all of them, and clearly more than any other."""
    known = Counter(
        country
        for code in codes
        for country in countries_of_shape(code)
        if places_of_postcode(code, country)
    )
    (first, most), (_, second), *_ = [*known.most_common(2), ("", 0), ("", 0)]
    missing, enough = len(codes) - most, most >= _KNOWN_SHARE * len(codes)
    return first if enough and most - second > missing else ""
