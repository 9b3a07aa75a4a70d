"""A place as it was typed, and as it is understood."""

from __future__ import annotations

import re
from typing import NamedTuple

from geoplan.geo.gazetteer import towns_called
from geoplan.geo.geocoding import regions
from geoplan.geo.geocoding.place import Place
from geoplan.geo.geocoding.spelling import split_country_prefix
from geoplan.geo.names import fold

_CODE = (
    r"(?:[A-Z]{1,3}-)?(?:\d{4} ?(?-i:[A-Z]{2})(?= .)|\d{2,5}[- ]?\d{2,4})"
    r"|[A-Z]{1,2}\d[A-Z\d]?(?: ?\d[A-Z]{2})?|[A-Z]\d[A-Z] ?\d[A-Z]\d"
)
_ALONE = re.compile(rf"{_CODE}|\d{{4}} ?[A-Z]{{2}}", re.IGNORECASE)
_FIRST = re.compile(rf"(?P<code>{_CODE}) (?P<rest>[^\d].*)", re.IGNORECASE)
_LAST = re.compile(rf"(?P<rest>.*?[^\d]) (?P<code>{_CODE})", re.IGNORECASE)
_POSITION = re.compile(r"(\d+\.\d+)([NS]) (\d+\.\d+)([EW])")
_CEDEX = re.compile(r" ?cedex(?: ?\d\d?)?\b", re.IGNORECASE)
_LONGEST = 200


class Address(NamedTuple):
    """A row's cells. The town's may hold more, as in "Dallas, GA 30132"."""

    town: str = ""
    postcode: str = ""
    region: str = ""
    country: str = ""

    def __str__(self) -> str:
        parts = f"{self.postcode} {self.town}".strip(), self.region, self.country
        return ", ".join(filter(None, parts))


class Query(NamedTuple):
    """`qualifiers` followed the name in its cell, and may be regions or countries."""

    name: str
    postcode: str
    region: str
    countries: tuple[str, ...]
    qualifiers: tuple[str, ...] = ()
    position: tuple[float, float] | None = None

    def admits(self, place: Place) -> bool:
        return (
            (not self.countries or place.country in self.countries)
            and (not self.region or regions.lies_in_region(place, self.region))
            and all(regions.lies_in(place, text) for text in self.qualifiers)
        )

    def possible_countries(self) -> set[str]:
        """Those that the row itself allows; none if it says nothing of them."""
        allowed = [regions.countries_with(text) for text in (*self.qualifiers, self.region) if text]
        allowed = [*filter(None, allowed)]
        return set(self.countries) or (set.intersection(*allowed) if allowed else set())


def parse(address: Address) -> Query:
    text = _CEDEX.sub("", " ".join(address.town[:_LONGEST].split()))
    whole = "," in text and towns_called(text)[0]
    parts, postcode, position = [], address.postcode[:_LONGEST], None
    for part in [text] if whole else map(str.strip, re.split("[,;]", text)):
        if found := _POSITION.fullmatch(part):
            lon, lat = float(found[3]), float(found[1])
            position = (-lon if found[4] == "W" else lon, -lat if found[2] == "S" else lat)
        elif _ALONE.fullmatch(part):
            postcode = postcode or part
        elif found := _FIRST.fullmatch(part) or _LAST.fullmatch(part):
            postcode = postcode or found["code"]
            parts.append(found["rest"])
        elif fold(part):
            parts.append(part)
    # In "00-950, Poland" nothing names a town.
    if parts and _ALONE.fullmatch(text.split(",")[0]) and regions.countries_named(parts[0]):
        parts.insert(0, "")
    name, *qualifiers = parts or [""]
    countries = regions.countries_named(address.country or split_country_prefix(postcode)[0])
    if address.country and not countries:
        qualifiers.append(address.country)
    return Query(name, postcode, address.region, countries, tuple(qualifiers), position)


def other_readings(query: Query) -> list[Query]:
    """The end of "Dallas GA" or "Milano (MI)" is a region; a comma may be part of a name."""
    words = query.name.replace("(", " ").replace(")", " ").split()
    splits = ((" ".join(words[:n]), " ".join(words[n:])) for n in range(len(words) - 1, 0, -1))
    whole = query._replace(name=", ".join((query.name, *query.qualifiers)), qualifiers=())
    return [whole] * bool(query.qualifiers) + [
        query._replace(name=name, qualifiers=(end, *query.qualifiers))
        for name, end in splits
        if regions.countries_with(end)
    ]
