"""Sums order lines into customers."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd
import shapely

from geoplan.arrays import Floats, Indices
from geoplan.errors import InputError
from geoplan.tables.cells import decimal_mark, number_column, texts_of
from geoplan.tables.check_log import CheckLog, rows_named
from geoplan.tables.demand import demand_columns, quantity_columns
from geoplan.tables.doubts import RECORD
from geoplan.tables.finest_place import with_finest_places
from geoplan.tables.headers import PLACE_ROLES, find_column, key, numbered_repeats, words_of
from geoplan.tables.numerals import numerals_of
from geoplan.tables.places import geometry_name
from geoplan.tables.schema import Column, ReadOptions, TableSpec
from geoplan.wording import quoted

COUNT = "order_lines"
_AMOUNTS = ("demand", "load", "pickup")
# Numbers whose sum means nothing.
_NO_AMOUNT = re.compile(
    r"\b(?:rate|price|tariff|stawka|cena|preis|satz|discount|rabat+|percent|share|priority|limit"
    r"|capacity|fixed|rent|radius|date|data|datum|time|sku|ean|line)\b"
    # A loss is no return, and must not be cut off at 0.
    r"|\b(?:profit|margin|zysk|marza|gewinn|marge)\b"
    r"|^(?:year|month|week|day|quarter|rok|miesiac|tydzien|jahr|monat|woche|order|invoice)$"
)


def summed(
    frame: pd.DataFrame, spec: TableSpec, options: ReadOptions, log: CheckLog
) -> pd.DataFrame:
    """A row for each customer and place, under the number of its first line."""
    by = _columns_to_agree(frame, options, log)
    if by is None or frame.empty:
        return frame
    if by == ["id"]:
        frame = with_finest_places(frame, log)
    group = _groups(frame, by)
    amounts = _amounts(frame, spec, by, log) if group.max() + 1 < len(frame) else {}
    if log.refused:
        # A preview leaves out a bad line, and not its whole customer.
        good = ~frame.index.isin(log.refused)
        frame, group = frame[good], pd.factorize(group[good])[0]
        amounts = {name: values[good] for name, values in amounts.items()}
    first = np.unique(group, return_index=True)[1]
    table = frame.iloc[first].copy()
    if len(table) < len(frame):
        varying = _varying(frame, first[group], spec, {*amounts, *by}, log)
        table = table.drop(columns=varying)
        for name, values in amounts.items():
            table[name] = _net(values, group, name, frame, table, log)
        table[COUNT] = np.bincount(group)
        if "place_doubt" in frame.columns:
            doubts = frame["place_doubt"].groupby(group).first()
            table["place_doubt"] = doubts.to_numpy()
        headers = {**log.columns, **frame.attrs.get("headers", {})}
        keys = [f'"{headers.get(name, name)}"' for name in by] + ["place"] * bool(
            geometry_name(frame)
        )
        text = f"{len(frame):,} lines are summed into {len(table):,} by {' and '.join(keys)}."
        if amounts:
            text += f" Added up: {quoted(headers.get(name, name) for name in amounts)}."
        if varying:
            text += f" Left out, as they differ between lines: {quoted(varying)}."
        log.note(text)
    _give_ids(table, by, log)
    table.attrs = {**frame.attrs, "summed": len(table) < len(frame)}
    return table


def _columns_to_agree(frame: pd.DataFrame, options: ReadOptions, log: CheckLog) -> list[str] | None:
    """None if the rows are no order lines."""
    if options.group_by:
        by = []
        for name in options.group_by:
            column = find_column(frame, name)
            if key(name) == "place" and geometry_name(frame):
                continue
            if column is None:
                raise log.error(
                    f'There is no column "{name}" for --group-by.',
                    f"The columns are {quoted(frame.columns, 20)}."
                    if key(name) != "place"
                    else frame.attrs.get("unplaced", "The rows have no place to sum them by."),
                )
            by.append("id" if column == log.columns.get("id") else column)
        return list(dict.fromkeys(by))
    if log.settled:
        return None
    if "id" in frame.columns:
        ids = [text for text in texts_of(frame["id"]) if text]
        # GIS programs fill in 0.
        return ["id"] if len(set(ids)) < len(ids) and set(ids) != {"0"} else None
    # Rows of one name may be two shops, unless a credit note shows them to be lines.
    if "name" in frame.columns and frame["name"].duplicated().any():
        negative = (numerals_of(frame[name]).values(".") < 0 for name in demand_columns(frame))
        return ["name"] if any(flags.any() for flags in negative) else None
    return None


def _groups(frame: pd.DataFrame, by: list[str]) -> Indices:
    """Numbered in the order of their first rows."""
    keys: list[object] = [texts_of(frame[name]) for name in by]
    if by == ["id"] and "name" in frame.columns:
        pairs = zip(texts_of(frame["id"]), texts_of(frame["name"]), strict=True)
        keys.append(["" if given else name for given, name in pairs])
    if shapes := geometry_name(frame):
        points = frame[shapes].to_numpy()
        keys += [shapely.get_x(points), shapely.get_y(points)]
    table = pd.DataFrame(dict(enumerate(keys)))
    return np.asarray(table.groupby(list(table), sort=False, dropna=False).ngroup())


def _amounts(
    frame: pd.DataFrame, spec: TableSpec, by: list[str], log: CheckLog
) -> dict[str, Floats]:
    """Any column of quantities may be named as the demand later, so all are added up."""
    fixed = {*by, *(column.name for column in spec.columns), *log.columns.values()}
    demands = [name for name in demand_columns(frame) if name not in by]
    amounts = {}
    for name in dict.fromkeys([*demands, *(n for n in _AMOUNTS if n in frame.columns)]):
        amounts[name] = number_column(frame, Column(name, ""), log)
        if (empty := np.isnan(amounts[name])).any() and not empty.all():
            log.warn(f'"{name}" is empty in {rows_named(frame.index[empty])}: nothing is added.')
    for name in quantity_columns(frame):
        if name not in {*fixed, *amounts} and not _NO_AMOUNT.search(" ".join(words_of(name))):
            found = numerals_of(frame[name])
            mark = decimal_mark(frame, found)
            if not found.bad.any() and (mark or not found.ambiguous.any()):
                amounts[name] = found.values(mark)
    return amounts


def _varying(
    frame: pd.DataFrame, first: Indices, spec: TableSpec, settled: set[str], log: CheckLog
) -> list[str]:
    """The columns that have no one value for a customer. Its address is that of its first line."""
    address = (log.columns.get(role) for role in PLACE_ROLES)
    kept = {*settled, *address, *RECORD, geometry_name(frame)}
    if "id" in settled:
        kept.add("name")
    declared, varying = {column.name for column in spec.columns}, []
    for name in frame.columns.drop(list(kept), errors="ignore"):
        codes = pd.factorize(np.array(texts_of(frame[name]), dtype=object))[0]
        differs = codes != codes[first]
        if name in declared:
            log.refuse(
                frame,
                differs,
                name,
                lambda at: InputError(
                    f"Row {frame.index[first[at]]} is the same customer's, with another value.",
                    "Make them agree, or add this column to --group-by.",
                ),
            )
        elif differs.any():
            varying.append(name)
    return varying


def _net(
    values: Floats,
    group: Indices,
    name: str,
    lines: pd.DataFrame,
    table: pd.DataFrame,
    log: CheckLog,
) -> Floats:
    # Rounding takes out what adding decimals in binary leaves behind.
    gross = np.bincount(group, np.abs(np.nan_to_num(values)))
    net = np.array([float(f"{v:.12g}") for v in np.bincount(group, np.nan_to_num(values))])
    net[np.abs(net) <= 1e-12 * gross] = 0
    net[np.bincount(group, ~np.isnan(values)) == 0] = np.nan
    header = lines.attrs.get("headers", {}).get(name, name)
    if count := int((values < 0).sum()):
        lines_are = "1 negative line is" if count == 1 else f"{count:,} negative lines are"
        log.note(f'In "{header}", {lines_are} netted: {values[values < 0].sum():,.10g} in all.')
    if (below := net < 0).any():
        log.warn(
            f'In "{header}", returns outweigh the orders of the customer in '
            f"{rows_named(table.index[below])}. Such a sum counts as 0."
        )
    return np.where(below, 0.0, net)


def _give_ids(table: pd.DataFrame, by: list[str], log: CheckLog) -> None:
    if "id" in table.columns and not set(by) - {"id"}:
        ids = texts_of(table["id"])
    elif sources := by or [name for name in ["placed_at"] if name in table.columns]:
        ids = [
            " / ".join(parts) for parts in zip(*(texts_of(table[n]) for n in sources), strict=True)
        ]
    else:
        return
    given = [text for text in ids if text]
    if by and len(set(given)) < len(given):
        repeated = pd.Index(given)[pd.Index(given).duplicated()].unique()
        log.warn(
            f"The lines of {quoted(repeated)} lie at several places. Each place counts as a "
            "customer, and the later ones are numbered."
        )
    numbered = iter(numbered_repeats(given))
    table["id"] = [next(numbered) if text else "" for text in ids]
    table.insert(0, "id", table.pop("id"))
