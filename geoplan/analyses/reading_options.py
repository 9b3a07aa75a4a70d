"""The options that say what a file does not say about itself."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from geoplan.analyses.options import Option
from geoplan.errors import InputError
from geoplan.tables.schema import ReadOptions

_option = partial(Option, kind="text", group="Reading files", advanced=True)
COLUMN = _option(
    "column",
    "Columns",
    "Which header holds a column, such as lat=North,lon=East.",
    kind="list",
    placeholder="NAME=HEADER",
)
GROUP_BY = _option(
    "group_by",
    "Sum lines by",
    "Sum the rows that agree in these columns and in their place into one customer. "
    "place alone sums by place.",
    kind="list",
    placeholder="COLUMNS",
)
READING_OPTIONS = (
    _option("crs", "CRS", "The CRS of files that don't state theirs, such as EPSG:2180."),
    _option("encoding", "Encoding", "The encoding of files that don't state it, such as cp1250."),
    _option(
        "decimal",
        "Decimal mark",
        "The decimal mark, which says whether 1,250 is 1.25 or 1250.",
        kind="choice",
        choices=(".", ","),
    ),
    _option("layer", "Layer", "The sheet or layer to read. For one file alone, write FILE#NAME."),
    _option("delimiter", "Delimiter", "What separates the cells of a CSV, such as ; or tab."),
    _option(
        "header_row",
        "Header row",
        "The number of the row with the headers.",
        kind="integer",
        minimum=1,
        placeholder="ROW",
    ),
    COLUMN,
    _option("country", "Country", "The country of the postcodes and towns that name none."),
    _option(
        "skip_unplaced",
        "Skip unknown places",
        "Leave out the rows whose postcode or town is not found, and name them.",
        kind="flag",
        default=False,
    ),
    GROUP_BY,
)


def read_options(given: Mapping[str, Any], *, plane: bool) -> ReadOptions:
    typed = {**given, "delimiter": "tab"} if given.get("delimiter") == "\t" else given
    values = {o.name: o.check(typed.get(o.name)) for o in READING_OPTIONS if o is not COLUMN}
    names = (name.strip() for text in values["group_by"] or () for name in text.split(","))
    values["group_by"] = tuple(filter(None, names))
    return ReadOptions(plane=plane, columns=_columns(given.get(COLUMN.name)), **values)


def _columns(given: str | list[str] | None) -> dict[str, str]:
    columns = {}
    for text in [given] if isinstance(given, str) else given or ():
        # A header may hold a comma, so only one that is followed by a name and = parts two pairs.
        for pair in re.split(r",(?=\s*\w+\s*=)", text):
            ours, equals, header = pair.partition("=")
            if not equals:
                remedy = "Write our name, = and the file's header, such as lat=North."
                raise InputError("This names no column.", remedy, source=COLUMN.flag, value=pair)
            columns[ours.strip().lower()] = header.strip()
    return columns
