"""Keeps a row's place in step with its town."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables import TableSpec, check_table
from geoplan.tables.check_log import rows_named
from geoplan.tables.doubts import RECORD
from geoplan.tables.headers import match_headers

from .columns import coordinates, editable_text, place_columns
from .edits import set_cells, set_places, with_record

_PLACES = TableSpec("places", "", located="required")
LABELS = ("id", "name")
_ROLES = ("place", "postcode", "region", "country")


def town_columns(frame: pd.DataFrame) -> dict[str, str]:
    """The headers that are read as the town, its postcode, region and country, by role."""
    try:
        found = match_headers(map(str, frame.columns), _PLACES, {}, "")
    except InputError:
        return {}
    is_address = "place" in found or "postcode" in found
    return {role: found[role] for role in _ROLES if role in found and is_address}


def with_known_town_columns(frame: pd.DataFrame, chosen: dict[str, str]) -> pd.DataFrame:
    """Columns that the user chose as town and country get names that are recognised later."""
    known = town_columns(frame)
    names = {
        header: role
        for role in _ROLES
        if (header := chosen.get(role)) in frame and header != known.get(role) and role not in frame
    }
    return frame.rename(columns=names) if names else frame


def follow_towns(before: pd.DataFrame, after: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Moves the rows whose town was edited, and says what the user must still know.

    A row that did not stand at its old town's centre has coordinates of its own, and keeps them.
    """
    columns, axes = town_columns(after), place_columns(after)
    if not columns or axes != ("lon", "lat") or not after.index.is_unique:
        return after, ""
    earlier = before.reindex(after.index)
    old, new = (_town_texts(frame, columns) for frame in (earlier, after))
    places = coordinates(after)
    unmoved = np.isclose(places, coordinates(earlier), rtol=0, equal_nan=True).all(axis=1)
    retyped = (old != new).any(axis=1).to_numpy() & unmoved
    cleared = np.isnan(places).all(axis=1) & ~unmoved
    # An address that the whole table helped to place may come out otherwise on its own.
    by_address = earlier.get("placed_at", pd.Series(index=after.index)).notna().to_numpy()
    records: dict[int, dict[str, Any]] = {}
    moved, kept, problems = [], [], []
    for at in np.flatnonzero(retyped | cleared).tolist():
        at_centre = np.allclose(places[at], _centre(old.iloc[at])[0], rtol=0, atol=1e-6)
        if at_centre or by_address[at] or np.isnan(places[at]).all():
            places[at], record, problem = _centre(new.iloc[at])
            moved.append(at)
            records[at] = record
            if problem:
                problems.append(f"Row {after.index[at]} has no place now. {problem}")
            elif doubt := record.get("place_doubt"):
                problems.append(f"Row {after.index[at]} is put at {record['placed_at']}. {doubt}")
        else:
            kept.append(after.index[at])
    if moved:
        after = set_places(after, moved, *places[moved].T)
        for axis, values in zip(axes, places[moved].T, strict=True):
            after = set_cells(after, moved, axis, values) if axis in after else after
    for at, record in records.items():
        after = with_record(after, [at], record)
        if "place" in columns:
            after = renamed(after, at, old["place"].iloc[at], new["place"].iloc[at])
    texts = problems[:3]
    if kept:
        texts.append(
            f"The coordinates of {rows_named(kept)} stay, because they did not come from the "
            "town. To use the town's centre, clear lon and lat."
        )
    return after, " ".join(texts)


def renamed(frame: pd.DataFrame, at: int, old_town: str, new_town: str) -> pd.DataFrame:
    """A row that was called after its old town must not bear that name in the new one."""
    for label in LABELS:
        if label in frame and new_town and not frame[label].eq(new_town).any():
            is_called_so = editable_text(frame[label].iloc[at]) == old_town != ""
            frame = set_cells(frame, [at], label, new_town) if is_called_so else frame
    return frame


def _town_texts(frame: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    cells = pd.DataFrame(frame).reindex(columns=list(columns.values())).astype(object)
    return cells.where(cells.notna(), "").set_axis(list(columns), axis=1)


def _centre(town: pd.Series) -> tuple[NDArray[np.float64], dict[str, Any], str]:
    """Longitude and latitude with the record of their finding, or NaN and the reason."""
    if not (town.get("place") or town.get("postcode")):
        return np.full(2, np.nan), {}, "Type a town, or lon and lat."
    try:
        placed = check_table(pd.DataFrame([dict(town)]), _PLACES, monitor=Monitor(quiet=True))
    except InputError as error:
        return np.full(2, np.nan), {}, f"{error.problem} {error.remedy.partition(' To go on')[0]}"
    return coordinates(placed)[0], {n: placed[n].iloc[0] for n in RECORD if n in placed}, ""
