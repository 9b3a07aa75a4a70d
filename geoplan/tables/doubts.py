"""Doubtful and unknown places: as messages, and as choices for a preview."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from geoplan.errors import InputError
from geoplan.tables.check_log import CheckLog
from geoplan.wording import listed

if TYPE_CHECKING:
    from geoplan.geo.geocoding.addresses import Address
    from geoplan.geo.geocoding.place import Match, Place

# The columns that say how a row got its place. They hold until the row is moved.
RECORD = ("placed_by", "placed_at", "placed_within_km", "place_doubt")
_MOST_CHOICES = 20
_EXPLAINED = 8
MOST_NAMED = 10_000


@dataclass(frozen=True)
class Choice:
    """A place that may be meant. Its `label` finds it when typed as the town."""

    label: str
    lon: float
    lat: float
    population: int = 0


@dataclass(frozen=True)
class Doubt:
    """An address that is doubtful, or with no `taken` one that was not found.

    `rows` are all that have it. To settle it, map `text` to a position in `ReadOptions.positions`.
    """

    text: str
    rows: tuple[int, ...]
    problem: str
    taken: Choice | None
    choices: tuple[Choice, ...]


def _choice(place: Place) -> Choice:
    from geoplan.geo.geocoding.labels import unique_label

    return Choice(unique_label(place), place.lon, place.lat, place.population)


def _choices(match: Match) -> tuple[Choice, ...]:
    return tuple({c.label: c for c in map(_choice, match.choices[:_MOST_CHOICES])}.values())


def doubt_of(address: Address, match: Match, rows: list[int]) -> Doubt:
    taken = _choice(match.place) if match.place else None
    return Doubt(str(address), tuple(rows), match.doubt, taken, _choices(match))


def refusal(address: Address, match: Match) -> InputError:
    choices, problem = _choices(match), match.doubt
    remedy = "Give its postcode, or lon and lat."
    if problem.startswith("Several towns"):
        sized = (
            f'"{c.label}"' + (f" ({c.population:,} people)" if c.population else "")
            for c in choices
        )
        problem = f"{problem[:-1]}: {listed(sized, 12)}."
        remedy = "Type one of these, or give its postcode."
    elif ("countries" in problem or "country of" in problem) and address.postcode:
        remedy = "Add a column country, or give --country."
    elif address.postcode:
        remedy = "Mend it, or give lon and lat."
    if choices and problem == match.doubt:
        labels = " or ".join(f'"{choice.label}"' for choice in choices[:4])
        remedy = f"Did you mean {labels}? {remedy}"
    remedy += " To go on without such rows, give --skip-unplaced."
    return InputError(problem, remedy, value=str(address))


def warn_of_doubts(table: pd.DataFrame, log: CheckLog) -> None:
    """From the table's own record, so that a saved study goes on warning."""
    if not {"place_doubt", "placed_at"} <= set(table.columns):
        return
    doubtful = table[table["place_doubt"].fillna("").astype(bool)]
    if doubtful.empty:
        return
    ids = doubtful.get("id", doubtful.index)
    names = [f'row {row} ("{name}")' for row, name in zip(doubtful.index, ids, strict=True)]
    told = zip(names[:_EXPLAINED], doubtful["placed_at"], doubtful["place_doubt"], strict=False)
    text = " ".join(f"R{name[1:]} is put at {place}. {doubt}" for name, place, doubt in told)
    if rest := names[_EXPLAINED:]:
        text += f" The column place_doubt has the reasons for {listed(rest, MOST_NAMED)}."
    count = "1 place is" if len(names) == 1 else f"{len(names):,} places are"
    log.warn(f"{count} doubtful. {text} Check them, and add a postcode or lon and lat.")
