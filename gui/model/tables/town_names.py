"""Keeps a row that is called after its town in step with its name."""

from __future__ import annotations

import numpy as np
import pandas as pd

from geoplan.arrays import Floats
from geoplan.geo import gazetteer
from geoplan.geo.geocoding.by_town import CITY
from geoplan.geo.geocoding.labels import plain_label
from geoplan.geo.geocoding.place import Place
from geoplan.geo.geocoding.settlements import SAME_PLACE_KM

from .columns import coordinates, editable_text, place_columns
from .edits import set_cells, set_places
from .towns import LABELS, renamed, town_columns

_AT_CENTRE_KM = 0.2
_MOST_TOLD = 3
_SAMPLE = 20


def follow_names(before: pd.DataFrame, after: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Typing Radom over Katowice moves the row there. Says what moved, and what did not."""
    labels = [name for name in LABELS if name in before and name in after]
    if not labels or place_columns(after) != ("lon", "lat") or not after.index.is_unique:
        return after, ""
    earlier, places = before.reindex(after.index), coordinates(after)
    unmoved = np.isclose(places, coordinates(earlier), rtol=0, equal_nan=True).all(axis=1)
    retyped: dict[int, tuple[str, str]] = {}
    for label in labels:
        old, new = (frame[label].astype(object).fillna("").to_numpy() for frame in (earlier, after))
        rows = np.flatnonzero((old != new) & unmoved).tolist()
        retyped |= {at: (str(old[at]), str(new[at])) for at in rows}
    texts: list[str] = []
    usual = _usual_town(before, labels) if retyped else None
    for at, (old_name, new_name) in retyped.items():
        is_placed = not np.isnan(places[at]).any()
        own = _town_at(places[at], old_name) if is_placed else usual
        if own is None and (not is_placed or len(texts) >= _MOST_TOLD):
            continue
        town = _town_called(new_name, own.country if own else "")
        if town and is_placed and _km(town, places[at]) <= (0 if own else SAME_PLACE_KM):
            continue
        if own and town:
            after = _moved(after, at, town, old_name, new_name, own if is_placed else None)
            texts.append(f"Row {after.index[at]} is now at {plain_label(town)}. Check its figures.")
        elif is_placed and (own or town) and len(texts) < _MOST_TOLD:
            near = gazetteer.nearest_town_names(places[[at]])[0]
            texts.append(
                f"Only the name of row {after.index[at]} has changed: it still lies in or near "
                f"{near}. To move it, edit its {town_columns(after).get('place', 'lon and lat')}."
            )
    return after, " ".join(texts[:_MOST_TOLD])


def _km(town: Place, place: Floats) -> float:
    """0 for a place at the town's centre."""
    km = town.km_to(town._replace(lon=place[0], lat=place[1]))
    return km if km > _AT_CENTRE_KM else 0


def _towns(name: str) -> list[Place]:
    return [gazetteer.town_at(at) for at in gazetteer.match_towns(name)] if name else []


def _town_at(place: Floats, name: str) -> Place | None:
    return next((town for town in _towns(name) if not _km(town, place)), None)


def _usual_town(frame: pd.DataFrame, labels: list[str]) -> Place | None:
    """One that a row is called after. In such a table, a name places a new row."""
    rows = frame.iloc[:_SAMPLE]
    rows = rows[~np.isnan(coordinates(rows)).any(axis=1)]
    names = map(editable_text, rows[labels[-1]])
    return next(filter(None, map(_town_at, coordinates(rows), names)), None)


def _town_called(name: str, country: str) -> Place | None:
    """A name such as West is also that of some small town abroad, which is not meant."""
    towns = _towns(name)
    abroad = (town for town in towns if town.population >= CITY or "," in name)
    return next((town for town in towns if town.country == country), next(abroad, None))


def _moved(
    frame: pd.DataFrame, at: int, town: Place, old_name: str, new_name: str, left: Place | None
) -> pd.DataFrame:
    """Whatever the row had from the town that it `left`, it now has from the new one."""
    row, address = frame.iloc[at], {"place": town.name, "country": town.country}
    cells: dict[str, object] = {h: address.get(role) for role, h in town_columns(frame).items()}
    cells |= {"lon": town.lon, "lat": town.lat}
    if editable_text(row.get("population")) == (str(left.population) if left else ""):
        cells["population"] = town.population
    frame = set_places(frame, [at], town.lon, town.lat)
    for column, value in cells.items():
        frame = set_cells(frame, [at], column, value) if column in frame else frame
    return renamed(frame, at, old_name, new_name)
