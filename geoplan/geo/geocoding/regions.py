"""Countries, their regions and their districts, by name and by usual code."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, lru_cache

from geoplan.geo.bundled import lines_of
from geoplan.geo.geocoding.place import Place
from geoplan.geo.geocoding.spelling import DISTRICT_WORDS, region_key
from geoplan.geo.names import fold

COUNTRY, REGION, DISTRICT = 0, 1, 2
# GeoNames lists these apart, but their addresses often name the larger country.
_TERRITORIES = {
    "US": ("PR", "VI", "GU", "AS", "MP"),
    "FR": ("GP", "MQ", "GF", "RE", "YT"),
    "FI": ("AX",),
    "NO": ("SJ",),
}


@cache
def _rows() -> list[list[str]]:
    """A country, a number within it, a level, a label, and then names."""
    return [line.split("\t") for line in lines_of("regions.tsv.xz")]


@cache
def _countries() -> dict[str, str]:
    rows = [[row[0], *row[4:]] for row in _rows() if row[2] == str(COUNTRY)]
    # The later wins, and the towns' own list has England, which counts as Britain.
    rows += [line.split("\t") for line in lines_of("countries.tsv.xz") if line[:3] != "US-"]
    return {_plain(name): row[0][:2] for row in rows for name in row if "-" not in name[2:3]}


def _plain(name: str) -> str:
    return fold(name).removeprefix("the ").replace(" ", "")


@cache
def _areas() -> dict[str, list[tuple[str, int, int]]]:
    index = defaultdict(list)
    for country, number, level, _, *names in _rows():
        for key in set(map(region_key, names)) if level != str(COUNTRY) else ():
            index[key].append((country, int(level), int(number)))
    return dict(index)


@cache
def _labels() -> dict[tuple[str, int], str]:
    return {(row[0], int(row[1])): row[3] for row in _rows() if row[2] != str(COUNTRY)}


def area_label(country: str, number: int) -> str:
    return _labels().get((country, number), "")


@lru_cache(maxsize=4096)
def countries_named(text: str) -> tuple[str, ...]:
    """The code of the country of this name or code, then those of its territories; or none."""
    code = _countries().get(_plain(text))
    return (code, *_TERRITORIES.get(code, ())) if code else ()


@lru_cache(maxsize=4096)
def areas_named(text: str) -> dict[str, tuple[int, frozenset[int]]]:
    """For each country with a part of this name: its level, and the numbers so called.

    Washington is the state and no county, unless the text says County.
    """
    found = _areas().get(region_key(text), [])
    preferred = max if DISTRICT_WORDS & set(fold(text).split()) else min
    areas = {}
    for country in {area[0] for area in found}:
        level = preferred(area[1] for area in found if area[0] == country)
        areas[country] = level, frozenset(n for *rest, n in found if rest == [country, level])
    return areas


def countries_with(text: str) -> set[str]:
    """The countries that have this name, or a part of this name."""
    return {*countries_named(text), *areas_named(text)}


def lies_in_region(place: Place, text: str) -> bool:
    level, numbers = areas_named(text).get(place.country, (REGION, ()))
    # Puerto Rico is typed where a state belongs.
    territory = countries_named(text)[:1] == (place.country,) and any(
        place.country in codes for codes in _TERRITORIES.values()
    )
    return territory or (place.region if level == REGION else place.district) in numbers


def lies_in(place: Place, text: str) -> bool:
    """Whether the text names the place's district, region or country, or is GeoNames' code."""
    if _plain(text) == place.region_code.casefold():
        return True
    # England is a region of Britain before it stands for Britain.
    as_country = place.country in countries_named(text)
    if as_country and (place.country != "GB" or "GB" not in areas_named(text)):
        return True
    return lies_in_region(place, text)
