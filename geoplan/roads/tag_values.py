"""Speeds, weights, heights and durations as mappers write them. None means "says nothing"."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

_NUMBER = r"(\d{1,6}(?:[.,]\d{1,6})?)"
_AMOUNT = re.compile(rf"{_NUMBER}\s*([a-z/]*)\.?", re.ASCII)
_FEET = re.compile(rf"{_NUMBER}\s*(?:'|ft|feet)\s*-?\s*(?:{_NUMBER}\s*(?:\"|''|in)?)?", re.ASCII)
_ZONE = re.compile(r"([a-z]{2})(?:-[a-z]{2,3})?:([a-z_]*):?(\d{0,3})", re.ASCII)
_CLOCK = re.compile(r"(\d{1,3}):(\d\d?)(?::(\d\d?))?", re.ASCII)
_ISO_DURATION = re.compile(
    r"p(?:(\d\d?)d)?(?:t(?:(\d{1,3})h)?(?:(\d{1,4})m)?(?:(\d{1,5})s)?)?", re.ASCII
)

_MILE = 1.609344
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "km": 1.0, "mph": _MILE, "knots": 1.852}
_TONNES = {
    **dict.fromkeys(("", "t", "ton", "tons", "tonne", "tonnes"), 1.0),
    "kg": 0.001,
    "st": 0.90718474,
    "lt": 1.01604691,
    "lbs": 0.00045359237,
}
_METRES = {"": 1.0, "m": 1.0, "meters": 1.0, "metres": 1.0, "cm": 0.01}

# A road with no limit is not driven at an infinite speed: this is Germany's advised one.
_WORDS = {"none": 130.0, "unlimited": 130.0, "walk": 7.0}
_ZONES = {
    "urban": 50.0,
    "rural": 90.0,
    "trunk": 100.0,
    "motorroad": 100.0,
    "expressway": 110.0,
    "motorway": 130.0,
    "living_street": 20.0,
    "bicycle_road": 30.0,
    "walk": 7.0,
    "nsl_restricted": 30 * _MILE,
    "nsl_single": 60 * _MILE,
    "nsl_dual": 70 * _MILE,
}
_NATIONAL_ZONES: dict[str, Mapping[str, float]] = {
    "urban": {"by": 60, "ru": 60, "gb": 30 * _MILE},
    "rural": {"at": 100, "de": 100, "gb": 60 * _MILE}
    | dict.fromkeys(("ch", "dk", "fi", "fr", "nl", "no"), 80)
    | {"se": 70},
    "expressway": {"pl": 120},
    "motorway": {"bg": 140, "pl": 140, "gb": 70 * _MILE}
    | dict.fromkeys(("be", "ch", "es", "fi", "pt"), 120)
    | dict.fromkeys(("by", "no", "ru", "se"), 110),
    "living_street": {"at": 7, "de": 7},
}


def parse_speed(text: str) -> float | None:
    """km/h from `50`, `30 mph`, `PL:urban`, `DE:zone:30`, `none`, `walk`; the least of `50;70`."""
    return _least(text, _one_speed, 1, 300)


def parse_weight(text: str) -> float | None:
    """Tonnes from `7.5`, `3,5 t`, `3500 kg`, `5 st` or `10000 lbs`."""
    return _least(text, _one_weight, 0.1, 500)


def parse_height(text: str) -> float | None:
    """Metres from `3.8`, `3,8 m` or `12'6"`."""
    return _least(text, _one_height, 0.5, 100)


def parse_duration(text: str) -> float | None:
    """Minutes from `45`, `01:30`, `01:30:00` or `P1DT2H30M`."""
    return _least(text, _one_duration, 0.1, 20_000)


def _least(
    text: str, parse: Callable[[str], float | None], low: float, high: float
) -> float | None:
    """Of several values the strictest counts; one outside the range is a slip of the pen."""
    values = (parse(part.strip()) for part in re.split(r"[;|]", text.lower()))
    return min((v for v in values if v is not None and low <= v <= high), default=None)


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0


def _amount(text: str, units: dict[str, float]) -> float | None:
    match = _AMOUNT.fullmatch(text)
    return _number(match[1]) * units[match[2]] if match and match[2] in units else None


def _one_speed(text: str) -> float | None:
    if zone := _ZONE.fullmatch(text):
        country, kind, number = zone[1].replace("uk", "gb"), zone[2], zone[3]
        if number:
            return float(number) * (_MILE if country in ("gb", "us") else 1)
        return _NATIONAL_ZONES.get(kind, {}).get(country, _ZONES.get(kind))
    return _WORDS.get(text) or _ZONES.get(text) or _amount(text, _KMH)


def _one_weight(text: str) -> float | None:
    if text.endswith(("kg", "lbs")):
        text = re.sub(r"[, ](?=\d{3})", "", text)
    tonnes = _amount(text, _TONNES)
    # No road is signed for 3500 tonnes: the mapper left out "kg".
    return tonnes / 1000 if tonnes and tonnes >= 1000 else tonnes


def _one_height(text: str) -> float | None:
    if feet := _FEET.fullmatch(text.replace("’", "'").replace("′", "'").replace("″", '"')):
        return _number(feet[1]) * 0.3048 + _number(feet[2]) * 0.0254
    return _amount(text, _METRES)


def _one_duration(text: str) -> float | None:
    if clock := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text):
        *days, hours, minutes, seconds = map(_number, clock.groups())
        return (sum(days) * 24 + hours) * 60 + minutes + seconds / 60
    return _amount(text, {"": 1.0, "min": 1.0, "h": 60.0})
