"""Turns declared options into command-line arguments, and back."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterable
from typing import Any, NoReturn

from geoplan.analyses.options import Option
from geoplan.errors import InputError
from geoplan.tables.schema import ReadOptions

READING_OPTIONS = (
    Option("crs", "CRS", "For files that don't state theirs, such as EPSG:2180.", "text"),
    Option("encoding", "Encoding", "For files that don't state theirs, such as cp1250.", "text"),
    Option("decimal", "Decimal mark", "Settles numbers like 1,250.", "choice", choices=(".", ",")),
    Option("layer", "Layer", "The sheet or layer to read. For one file alone: FILE#NAME.", "text"),
    Option(
        "delimiter", "Delimiter", "What separates the cells of a CSV, such as ; or tab.", "text"
    ),
    Option("header_row", "Header row", "The row with the headers.", "integer", minimum=1),
    Option("column", "Columns", "Which header holds a column, such as lat=North,lon=East.", "list"),
)
_PLACEHOLDERS = {"integer": "N", "number": "X", "list": "A,B"}


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, description: str) -> None:
        super().__init__(f"geoplan {command}", description=description, allow_abbrev=False)
        # A western position such as -8.6,41.1 is a value, not a flag.
        self._negative_number_matcher = re.compile(r"^-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}.", f"See `{self.prog} --help`.")

    def add_options(self, options: Iterable[Option], group: str | None = None) -> None:
        groups: dict[str, Any] = {}
        for option in options:
            text = describe(option).replace("%", "%%")
            if option.positional:
                self.add_argument(option.name, metavar=option.flag, help=text)
                continue
            title = (group or option.group).lower()
            if title not in groups:
                groups[title] = self.add_argument_group(title)
            groups[title].add_argument(option.flag, help=text, **_behaviour(option))

    def add_output(self) -> None:
        group = self.add_argument_group("output")
        group.add_argument(
            "-o", "--output", metavar="DIR", help="Write the layers, tables and report.html there."
        )
        group.add_argument("--json", action="store_true", help="Print one JSON object instead.")


def describe(option: Option) -> str:
    text = option.help
    if option.unit:
        text += f" Unit: {option.unit}."
    if option.default not in (None, [], ()) and option.kind != "flag" and "Default" not in text:
        default = f"{option.default:g}" if option.kind == "number" else option.default
        text += f" Default: {default}."
    return text


def _behaviour(option: Option) -> dict[str, Any]:
    if option.kind == "flag":
        action = argparse.BooleanOptionalAction if option.default else "store_true"
        return {"action": action, "default": None}
    choices = "{" + "|".join(option.choices) + "}" if option.choices else None
    return {
        "action": "append" if option.kind == "list" else "store",
        "metavar": choices or _PLACEHOLDERS.get(option.kind, option.kind.upper()),
    }


def given_options(parsed: argparse.Namespace, options: Iterable[Option]) -> dict[str, Any]:
    given = {o.name: getattr(parsed, o.name) for o in options}
    return {
        name: ",".join(value) if isinstance(value, list) else value
        for name, value in given.items()
        if value is not None
    }


def reading_options(parsed: argparse.Namespace, *, plane: bool) -> ReadOptions:
    given = {o.name: getattr(parsed, o.name) for o in READING_OPTIONS}
    columns = {}
    # A header may hold a comma itself, so only one before another "name=" separates.
    texts = given.pop("column") or ()
    for pair in (pair for text in texts for pair in re.split(r",(?=\s*\w+\s*=)", text)):
        ours, equals, header = pair.partition("=")
        if not equals:
            remedy = "Write our name, = and the file's header, such as lat=North."
            raise InputError("This names no column.", remedy, source="--column", value=pair)
        columns[ours.strip().lower()] = header.strip()
    if given["delimiter"] == "\t":
        given["delimiter"] = "tab"
    values = {o.name: o.check(given[o.name]) for o in READING_OPTIONS if o.name in given}
    return ReadOptions(plane=plane, columns=columns, **values)
