"""Gives each row its id, and finds ids and names under headers such as "Customer ID"."""

from __future__ import annotations

import re

import pandas as pd
from geopandas import GeoDataFrame

from geoplan.tables.cells import texts_of
from geoplan.tables.check_log import CheckLog, rows_named
from geoplan.tables.headers import PLACE_ROLES, bare_key, numbered_repeats
from geoplan.tables.numerals import looks_numeric
from geoplan.tables.schema import ReadOptions, TableSpec
from geoplan.wording import quoted

# As `key` writes them.
_PLACE = "location|loc|point|punktu?|lokalizacj[ai]|standort|branch|filiale?n?|store|shop|sklepu?"
_CUSTOMER = "customer|cust|cliente?|account|shipto|klienta?|odbiorc[ay]|kontrahenta?|kunden?|kd"
_SITE = "site|warehouse|depot|facility|dc|hub|candidate|plant|landfill|magazynu?|zakladu?|lager"
_ROUTE = "route|tour|tras[ay]"
_ROWS_ARE = {
    "customers": f"{_CUSTOMER}|{_PLACE}",
    "candidates": _ROUTE,
    "vehicle_types": "vehicle|vehicletype|truck|pojazdu?|fahrzeug",
    "alternatives": f"alternative|option|variante?|wariantu?|{_SITE}|{_PLACE}|{_ROUTE}",
    **dict.fromkeys(("points", "origins", "destinations"), f"{_CUSTOMER}|{_SITE}|{_PLACE}"),
}
_ID = "id|identifier|identyfikator|no|nr|num|number|numer|nummer|code|kod|key|ref"
_NAME = "name|nazwa|bezeichnung|nom|nombre"


def _headed(frame: pd.DataFrame, nouns: str, words: str) -> list[str]:
    """Those that name the earlier noun come first."""
    keys = {header: bare_key(header) for header in frame.columns[:200]}
    # Compiling a pattern for each noun is slow, and most tables have no such header.
    keys = {h: key for h, key in keys.items() if re.search(f"^(?:{words}).|.(?:{words})$", key)}
    forms = [f"{noun}(?:{words})|(?:{words}){noun}" for noun in nouns.split("|")]
    return [header for form in forms for header in keys if re.fullmatch(form, keys[header])]


def id_columns(frame: pd.DataFrame, table: str) -> list[str]:
    """The columns that are headed like the ids of this kind of table, and repeat no value."""
    headers = _headed(frame, _ROWS_ARE.get(table, f"{_SITE}|{_PLACE}"), _ID)
    return [header for header in headers if _tells_apart(frame[header])]


def _tells_apart(cells: pd.Series) -> bool:
    given = [text for text in texts_of(cells) if text]
    return len(set(given)) == len(given) > len(cells) / 2


def copy_labels(frame: pd.DataFrame, spec: TableSpec, options: ReadOptions, log: CheckLog) -> None:
    """Adds the id and the name from other columns, which stay for the output.

    A column "name" that tells the rows apart remains their id, as other tables may refer to it.
    """
    nouns = _ROWS_ARE.get(spec.name, f"{_SITE}|{_PLACE}")
    # The table's own columns have been given our names by now.
    taken = {*log.columns.values(), *(column.name for column in spec.columns)}
    found = {}
    if not {"id", "name"} & set(frame.columns):
        # A matrix may call such rows by their numbers.
        frame.attrs["numbered"] = len(frame)
    if "name" not in frame.columns or not _tells_apart(frame["name"]):
        found["id"] = id_columns(frame, spec.name)
        placed = isinstance(frame, GeoDataFrame) or set(PLACE_ROLES) & set(log.columns)
        if spec.summed and placed and not found["id"]:
            # Order lines repeat their customer's id. Beside a matrix, such rows keep their numbers.
            found["id"] = [h for h in _headed(frame, _CUSTOMER, _ID) if any(texts_of(frame[h]))]
    # Numbers under "Location" may be a criterion's scores.
    bare = [h for h in _headed(frame, nouns, "") if not looks_numeric(frame[h])]
    found["name"] = _headed(frame, nouns, _NAME) + bare
    for role, headers in found.items():
        free = [header for header in headers if header not in taken]
        if free and role not in frame.columns and role not in options.columns:
            frame.insert(int("id" in frame.columns[:1]), role, texts_of(frame[free[0]]))
            log.columns[role] = free[0]
            log.note(f'The column "{free[0]}" is read as {role}.')


def identify(frame: pd.DataFrame, log: CheckLog, *, summed: bool = False) -> None:
    """Rows are named by id, else name, else their number."""
    ids, names = (
        texts_of(frame[role]) if role in frame.columns else [""] * len(frame)
        for role in ("id", "name")
    )
    if len(ids) > 1 and ids[0] == "0" and len(set(ids)) == 1:
        log.note("Every id is 0, as GIS programs fill it in, so the column is not used.")
        ids = [""] * len(ids)
    if not all(ids):
        given = ids if any(ids) else names
        if any(given) and (lacking := [at for at, text in enumerate(given) if not text]):
            rows = rows_named(frame.index[lacking])
            log.note(f"There is no id in {rows}, so a name or a number stands in.")
        by_name = not any(ids)
        ids = [i or name or str(n) for n, (i, name) in enumerate(zip(ids, names, strict=True), 1)]
        if by_name and len(set(ids)) < len(ids):
            repeated = pd.Index(ids)[pd.Index(ids).duplicated()].unique()
            log.warn(
                f"Several rows are called {quoted(repeated, 3)}. Each counts, and the later ones "
                "are numbered. Remove any that is a duplicate"
                + (", or sum them with --group-by name." if summed else ".")
            )
            ids = numbered_repeats(ids)
    if "id" in frame.columns:
        frame["id"] = ids
    else:
        frame.insert(0, "id", ids)
