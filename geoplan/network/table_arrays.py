"""A study's long tables as arrays. An id that leads nowhere is refused with its cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from geoplan.arrays import Floats, Indices
from geoplan.errors import InputError
from geoplan.network import Facilities
from geoplan.tables import cell_error
from geoplan.tables.cells import column_or
from geoplan.tables.specs import open_today
from geoplan.wording import suggestion


def ids_of(table: pd.DataFrame) -> list[str]:
    return list(table["id"])


def facilities_of(table: pd.DataFrame) -> Facilities:
    fixed_costs, statuses = (
        column_or(table, "fixed_cost", 0.0),
        column_or(table, "status", "candidate"),
    )
    return Facilities(
        ids_of(table), fixed_costs=fixed_costs, statuses=statuses, open_today=open_today(table)
    )


def look_up(table: pd.DataFrame, name: str, known: Sequence[str], home: str) -> Indices:
    """The position of each row's id among those of the table `home`; −1 for an empty cell."""
    if name not in table:
        return np.full(len(table), -1)
    found = pd.Index(known, dtype=object).get_indexer(pd.Index(table[name], dtype=object))
    unknown = (found < 0) & table[name].notna().to_numpy()
    if unknown.any():
        raise unknown_id(table, int(unknown.argmax()), name, known, f"The table {home} has")
    return np.asarray(found, dtype=np.intp)


def unknown_id(
    table: pd.DataFrame, position: int, name: str, known: Sequence[str], where: str, what: str = ""
) -> InputError:
    given = str(table[name].iloc[position])
    remedy = suggestion(given, known) if len(known) else "Add it there, or remove this row."
    return cell_error(table, position, name, f"{where} no such {what or name}.", remedy)


def spread(at: tuple[Indices, Indices], shape: tuple[int, int], values: Any, rest: float) -> Floats:
    """An array with each row's value at its position, and `rest` where there is no row."""
    array = np.full(shape, rest)
    array[at] = values
    return array


def refuse_no_demand(table: pd.DataFrame, *quantities: Floats) -> None:
    if not any(each.any() for each in quantities):
        source = table.attrs.get("source")
        raise InputError("There is nothing to move.", "Give a quantity above 0.", source=source)
