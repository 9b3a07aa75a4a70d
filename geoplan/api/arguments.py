"""Python's values as the options take them, and messages that name keywords instead of flags."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from geopandas import GeoSeries
from pandas import DataFrame, Series
from shapely import Point

from geoplan.analyses.options import Option
from geoplan.errors import InputError

FilePath = str | os.PathLike[str]
TableLike = DataFrame | GeoSeries | FilePath
Place = str | tuple[float, float] | Point

_FLAG = r"(?<![\w-])--([a-z][a-z-]*[a-z])"
_VALUE = r'"[^"]*"|\d+|EPSG:\d+|\w+=\w+|FILE|download'


def option_value(option: Option, value: Any) -> Any:
    """Such as ["open=2", "3"] for {"open": [2, 3]}, as the command line gives it."""
    if option.kind == "list" and isinstance(value, Mapping):
        return [
            word
            for name, own in value.items()
            for first, *rest in [_words(own) or [""]]
            for word in (f"{name}={first}", *rest)
        ]
    if option.kind == "list" and value is not None and not isinstance(value, str):
        return _words(value)
    if isinstance(value, Series):
        remedy = "Put the values in a column of the table, and give that column's name."
        raise InputError("This is a Series.", remedy, source=option.flag)
    if option.positional and isinstance(value, Point | tuple):
        lon, lat = (value.x, value.y) if isinstance(value, Point) else value
        return f"{abs(lat):.7f}{'N' if lat >= 0 else 'S'} {abs(lon):.7f}{'E' if lon >= 0 else 'W'}"
    return value


def _words(value: Any) -> list[str]:
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return [str(item) for item in (value if several else [value])]


def with_keywords(text: str, options: Iterable[Option]) -> str:
    """ "Give --max-snap" becomes "Give `max_snap`", and "--workers 1" becomes "workers=1"."""
    if "--" not in text:
        return {"FROM": "origin", "TO": "destination"}.get(text, text)
    if re.fullmatch(_FLAG, text):
        return text[2:].replace("-", "_")
    words = {
        word for option in options for word in (*option.choices, option.name) if word.isalpha()
    }

    def keyword(match: re.Match[str]) -> str:
        name, value = match[1].replace("-", "_"), match[2]
        if value in (None, "FILE"):
            return f"`{name}`"
        return f"{name}={value}" if value.isdigit() or value[0] == '"' else f'{name}="{value}"'

    values = "|".join([_VALUE, *(rf"{word}\b" for word in sorted(words))])
    return re.sub(rf"{_FLAG}(?: ({values}))?", keyword, text)
