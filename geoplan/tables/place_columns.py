"""Finds coordinates under headers that are not ours: by a word in them, or by their cells."""

from __future__ import annotations

import re

import pandas as pd

from geoplan.geo.names import word_set
from geoplan.tables.cells import texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.coordinates import WKT
from geoplan.tables.headers import ADDRESS_WORDS, AXIS_WORDS, key, match_headers, words_of
from geoplan.tables.places import geometry_name
from geoplan.tables.schema import ReadOptions, TableSpec

_DEGREES = r"[-+]?\d{1,3}"
_ANGLE = r"\d[\d\s.,°º'′’\"″”]*"
_PAIR = re.compile(
    rf"[(\[]?\s*(?:{_DEGREES}\.\d+°?(?:\s*[,;]\s*|\s+){_DEGREES}\.\d+°?"
    rf"|{_DEGREES},\d+(?:\s*;\s*|,?\s+){_DEGREES},\d+"
    rf"|{_ANGLE}[NS][\s,;]*{_ANGLE}[EW]|[NS] ?{_ANGLE};? ?[EW] ?{_ANGLE})\s*[)\]]?"
)
_SAMPLE = 20
_WHOSE = word_set(
    "customer cust client ship shipto shipping to delivery destination dest consignee site "
    "store klienta dostawy odbiorcy kunde kunden liefer"
)


def match_columns(
    frame: pd.DataFrame, spec: TableSpec, options: ReadOptions, log: CheckLog
) -> None:
    """Sets `log.columns`. Coordinates are guessed at only where no known header has them."""
    headers = [header for header in frame.columns if header != geometry_name(frame)]
    found = log.columns = match_headers(headers, spec, options.columns, log.source)
    if spec.located != "no":
        _match_address(headers, found, options)
    given = {*found, *options.columns}
    known = any(roles <= given for roles in ({"lon", "lat"}, {"x", "y"}, {"wkt"}, {"coordinates"}))
    if known or spec.located == "no" or log.settled or geometry_name(frame):
        return
    ways = _place_columns(frame, [h for h in headers[:200] if h not in found.values()])
    if len(ways) == 1:
        found.update(ways[0])
        log.places_guessed = True
    elif ways:
        choices = (",".join(f"{role}={header}" for role, header in way.items()) for way in ways[:3])
        flags = " or ".join(f'--column "{choice}"' for choice in choices)
        frame.attrs["unplaced"] = f"Several columns could give it. Choose with {flags}."


def _match_address(headers: list[str], found: dict[str, str], options: ReadOptions) -> None:
    """Finds "Ship-to city" and "Customer ZIP", and takes "State" before "Region"."""
    free = {h: words_of(h) for h in headers[:200] if h not in found.values()}
    for role, names in ADDRESS_WORDS.items():
        sales_region = role == "region" and key(found.get(role, "")) == role
        if role in options.columns or (role in found and not sales_region):
            continue
        matches = [
            header
            for header, words in free.items()
            if "".join(word for word in words if word not in _WHOSE) in names - {"county"}
        ]
        if len(matches) == 1:
            found[role] = matches[0]


def _place_columns(frame: pd.DataFrame, headers: list[str]) -> list[dict[str, str]]:
    """Each way in which these columns give places, as our name → the header."""
    if pairs := _axes(headers, "lon", "lat"):
        return pairs
    found = []
    for header in headers:
        texts = [text for text in texts_of(frame[header].iloc[:_SAMPLE]) if text]
        for role, matches in (("wkt", WKT.match), ("coordinates", _PAIR.fullmatch)):
            if 2 * sum(bool(matches(text[:100])) for text in texts) > len(texts):
                found.append({role: header})
    return found or _axes(headers, "x", "y")


def _axes(headers: list[str], east: str, north: str) -> list[dict[str, str]]:
    """Pairs such as cust_lon and cust_lat, whose headers differ only in the axis."""
    sides: dict[tuple[str, ...], dict[str, str]] = {}
    for header in headers:
        words = words_of(header)
        for role in (east, north):
            rest = tuple(word for word in words if word not in AXIS_WORDS[role])
            if len(rest) == len(words) - 1:
                sides.setdefault(rest, {})[role] = header
    return [pair for pair in sides.values() if len(set(pair.values())) == 2]
