"""The bundled postcodes, read a country at a time, and the ways in which people type them."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from functools import cache, lru_cache

from geoplan.geo.bundled import lines_of, starting_with
from geoplan.geo.geocoding.place import Place
from geoplan.geo.geocoding.spelling import postcode_key, shape_of

# The part of a full code that the data list.
_FIRST_PARTS = {
    country: re.compile(pattern)
    for countries, pattern in {
        "US PR VI GU AS MP": r"(\d{3,5})\d{4}",
        "GB IM JE GG": r"([A-Z]{1,2}\d[A-Z\d]?)\d[A-Z]{2}",
        "NL": r"(\d{4})[A-Z]{2}",
        "CA": r"([A-Z]\d[A-Z])\d[A-Z]\d",
        "IE": r"([A-Z]\d[\dW])[A-Z\d]{4}",
        "MT": r"([A-Z]{3})\d{4}",
        "AR": r"[A-Z](\d{4})(?:[A-Z]{3})?",
    }.items()
    for country in countries.split()
}
_MOST_DROPPED_ZEROS = 2
_LONG_CODE = 5
_LEAST_BLOCK = 3


@cache
def _shapes() -> dict[str, frozenset[str]]:
    rows = (line.split("\t") for line in lines_of("postcodes/index.tsv.xz"))
    return {row[0]: frozenset(row[2:]) for row in rows}


def has_postcodes(country: str) -> bool:
    return country in _shapes()


@cache
def lines_in(country: str) -> list[str]:
    """Sorted by postcode; `place_of` reads one."""
    return lines_of(f"postcodes/{country}.tsv.xz") if has_postcodes(country) else []


def place_of(line: str, country: str) -> Place:
    code, name, region, district, lon, lat, error, gap = line.split("\t")
    position = float(lon), float(lat)
    return Place(
        name, country, int(region), int(district), *position, 0, code, int(error), int(gap)
    )


def _keys(typed: str, country: str) -> list[str]:
    """What the text may stand for in this country, the likeliest first."""
    shapes = _shapes().get(country, frozenset())
    keys = [postcode_key(typed, country)]
    if country in _FIRST_PARTS and (full := _FIRST_PARTS[country].fullmatch(keys[0])):
        keys.append(full[1])
    # A spreadsheet drops the zeros of a number, and leaves a text with a hyphen alone.
    if keys[-1].isdigit() and (typed.isdigit() or len(keys) > 1):
        most = _MOST_DROPPED_ZEROS + 2 * (country == "PL")
        keys += ["0" * zeros + keys[-1] for zeros in range(1, most + 1)]
    return [key for key in keys if shape_of(key) in shapes]


def countries_of_shape(typed: str) -> list[str]:
    """The countries whose postcodes look like this one. No country's file is read."""
    return [country for country in _shapes() if _keys(typed, country) or _is_part(typed, country)]


def _is_part(typed: str, country: str) -> bool:
    return country == "PT" and bool(re.fullmatch(r"\d{4}", typed))


@lru_cache(maxsize=65536)
def places_of_postcode(typed: str, country: str) -> tuple[Place, ...]:
    starts = [typed] if _is_part(typed, country) else [f"{key}\t" for key in _keys(typed, country)]
    for start in starts:
        if lines := starting_with(lines_in(country), start):
            return tuple(place_of(line, country) for line in lines)
    return ()


def places_of_next_postcodes(typed: str, country: str) -> list[Place]:
    """For a code that is not listed: the places of those on either side that begin like it."""
    places = []
    for key in _keys(typed, country)[:1]:
        alike = starting_with(lines_in(country), key[: max(2, len(key) // 2 - 1)])
        at = bisect_left(alike, key)
        places += [place_of(line, country) for line in alike[max(at - 1, 0) : at + 1]]
    return places


def town_of_block(typed: str, country: str) -> list[Place]:
    """The places whose codes differ from this one only in the last digits, if they are one town."""
    for key in _keys(typed, country)[:1]:
        for start in (key[:-2], key[:-3]) if len(key) >= _LONG_CODE else ():
            places = [place_of(line, country) for line in starting_with(lines_in(country), start)]
            if len(places) >= _LEAST_BLOCK:
                name, count = Counter(place.name for place in places).most_common(1)[0]
                return [p for p in places if p.name == name and count >= 0.95 * len(places)]
    return []
