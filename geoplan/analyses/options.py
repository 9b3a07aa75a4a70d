"""An analysis's options: their declaration, and the check of a value given for one."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from geoplan.errors import InputError

OptionKind = Literal["integer", "number", "flag", "choice", "text", "column", "file", "list"]
DOWNLOAD = "download"


@dataclass(frozen=True)
class Option:
    """One setting; `max_snap` is `--max-snap` on the command line.

    A `column` names a column of the input `table`. A `list` is several texts, typed with commas
    or by repeating the flag; with a `table` they are ids of its rows. `only_when` is (another
    option, its values) and lets a form hide this one otherwise. Values are plain JSON.
    """

    name: str
    label: str
    help: str
    kind: OptionKind
    default: Any = None
    unit: str = ""
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    table: str | None = None
    group: str = "Model"
    advanced: bool = False
    required: bool = False
    positional: bool = False
    only_when: tuple[str, tuple[Any, ...]] | None = None
    placeholder: str = ""

    @property
    def flag(self) -> str:
        return self.name.upper() if self.positional else "--" + self.name.replace("_", "-")

    @property
    def metavar(self) -> str:
        """What stands for its value in the command's help."""
        if self.choices:
            return "{" + "|".join(self.choices) + "}"
        by_kind = {"integer": "COUNT", "number": "NUMBER", "column": "COLUMN", "file": "FILE"}
        by_unit = self.unit.upper() if self.unit in ("km", "minutes", "seconds", "share") else ""
        return self.placeholder or by_unit or by_kind.get(self.kind, self.name.upper())

    @property
    def description(self) -> str:
        """The help, with the unit and the default."""
        text = f"{self.help} Unit: {self.unit}." if self.unit else self.help
        if self.default in (None, [], ()) or self.kind == "flag" or "Default" in text:
            return text
        return f"{text} Default: {f'{self.default:g}' if self.kind == 'number' else self.default}."

    def check(self, value: Any) -> Any:
        """The value in its own type, from text or from that type; the default for None."""
        if value is None or (isinstance(value, str) and not value.strip()):
            if self.required:
                raise InputError(f"{self.label} is missing.", self.help, source=self.flag)
            return self.default
        if self.kind in ("integer", "number"):
            return self._check_number(value)
        if self.kind == "flag":
            return self._check_choice(value, ("true", "false")) == "true"
        if self.kind == "choice":
            return self._check_choice(value, self.choices)
        if self.kind == "list":
            parts = value if isinstance(value, list | tuple) else str(value).split(",")
            return [str(part).strip() for part in parts if str(part).strip()]
        return str(value)

    def _check_choice(self, value: Any, choices: tuple[str, ...]) -> str:
        word = str(value).strip().lower()
        if word not in choices:
            raise self._error("This is not a known choice.", f"Use {', '.join(choices)}.", value)
        return word

    def _check_number(self, value: Any) -> float:
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            raise self._error("This is not a number.", "Write it like 12 or 0.5.", value)
        if self.kind == "integer" and number != int(number):
            raise self._error("This is not a whole number.", "Leave out the fraction.", value)
        if self.minimum is not None and number < self.minimum:
            raise self._error("This is too small.", f"Use {self.minimum:g} or more.", value)
        if self.maximum is not None and number > self.maximum:
            raise self._error("This is too large.", f"Use {self.maximum:g} or less.", value)
        return int(number) if self.kind == "integer" else number

    def _error(self, problem: str, remedy: str, value: Any) -> InputError:
        return InputError(problem, remedy, source=self.flag, value=value)


def check_options(options: Sequence[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """A checked value for every option."""
    known = [option.name for option in options]
    for name in given:
        if name not in known:
            raise InputError(f'There is no option "{name}".', f"Use one of: {', '.join(known)}.")
    return {option.name: option.check(given.get(option.name)) for option in options}


def whole_numbers(words: Iterable[str], flag: str) -> list[int]:
    """The numbers in texts such as "3" and "5..8", in rising order."""
    numbers: set[int] = set()
    for word in words:
        match = re.fullmatch(r"(\d{1,9})(?:\s*(?:\.\.|-|–)\s*(\d{1,9}))?", word.strip())
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= 1000:
            remedy = "Write it like 2..6, with at most 1,000 steps."
            raise InputError("This is no range.", remedy, source=flag, value=word)
        numbers.update(span)
    return sorted(numbers)


def is_download(file: str) -> bool:
    """Whether a file option asks for OpenStreetMap's roads instead."""
    return file.strip().lower() == DOWNLOAD
