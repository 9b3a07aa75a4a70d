"""A study's single numbers: from `--set`, else the table `settings`, else their defaults."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geoplan.analyses.declaration import Request
from geoplan.analyses.options import Option, OptionKind
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.multiobjective.options import named_values
from geoplan.tables import Column, TableSpec, cell_error

_SWITCHES = {"yes": "1", "true": "1", "on": "1", "no": "0", "false": "0", "off": "0"}


def setting(
    name: str,
    help: str,
    default: float | None = None,
    *,
    minimum: float = 0,
    maximum: float | None = None,
    whole: bool = False,
) -> Option:
    kind: OptionKind = "integer" if whole else "number"
    return Option(name, name, help, kind, default, minimum=minimum, maximum=maximum)


def settings_spec(known: Sequence[Option]) -> TableSpec:
    meanings = "; ".join(f"{option.name}: {option.help}" for option in known)
    return TableSpec(
        "settings",
        f"A row per setting: {', '.join(option.name for option in known)}.",
        (
            Column("name", f"{meanings}.", kind="text", required=True),
            Column("value", "A number. Empty: the default."),
        ),
        key=("name",),
    )


def set_option(known: Sequence[Option]) -> Option:
    names = ", ".join(option.name for option in known)
    return Option(
        "set",
        "Change settings",
        f"Change a setting for this run, as NAME=VALUE. The names are {names}.",
        "list",
        placeholder="NAME=VALUE",
    )


@dataclass(frozen=True)
class Settings:
    """Index it by name. A setting with no value and no default is NaN."""

    typed: dict[str, float]
    stored: dict[str, float]
    defaults: dict[str, float]

    def __getitem__(self, name: str) -> float:
        return {**self.defaults, **self.stored, **self.typed}.get(name, math.nan)

    def given(self, name: str) -> bool:
        return name in self.typed or name in self.stored

    def over(self, name: str, cells: Floats) -> Floats:
        """A typed setting replaces every cell; a stored one fills the empty ones."""
        return np.where(np.isnan(cells) | (name in self.typed), self[name], cells)

    def in_words(self) -> str:
        names = {**self.defaults, **self.stored, **self.typed}
        return ", ".join(
            f"{name} {self[name]:.12g}{'' if self.given(name) else ' (default)'}" for name in names
        )


def settings_of(request: Request, known: Sequence[Option]) -> Settings:
    options, flag = {option.name: option for option in known}, set_option(known)

    def check(name: str, value: object) -> float:
        if name not in options:
            raise InputError("There is no such setting.", f"Use {', '.join(options)}.")
        return float(options[name].check(value))

    typed, stored = {}, {}
    for name, text in named_values(request.options["set"], flag).items():
        try:
            is_switch = name in options and options[name].kind == "integer"
            typed[name] = check(name, _SWITCHES.get(text.lower(), text) if is_switch else text)
        except InputError as error:
            value = f"{name}={text}"
            raise InputError(error.problem, error.remedy, source=flag.flag, value=value) from None
    if (table := request.tables.get("settings")) is not None:
        rows = table.reindex(columns=["name", "value"]).itertuples(index=False)
        for position, (text, number) in enumerate(rows):
            name = "_".join(text.lower().replace("-", " ").split())
            try:
                if name in stored:
                    raise InputError(f"An earlier row sets {name} too.", "Remove one of them.")
                if name not in options or not math.isnan(number):
                    stored[name] = check(name, number)
                else:
                    request.monitor.warn(f"The setting {name} is empty, so its default is used.")
            except InputError as error:
                column = "value" if name in options else "name"
                raise cell_error(table, position, column, error.problem, error.remedy) from None
    defaults = {name: o.default for name, o in options.items() if o.default is not None}
    settings = Settings(typed, stored, defaults)
    if words := settings.in_words():
        request.monitor.note(f"Settings: {words}.")
    return settings
