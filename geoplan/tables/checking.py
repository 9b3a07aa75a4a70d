"""Checks a table against its declaration."""

from __future__ import annotations

from difflib import get_close_matches

import numpy as np
import pandas as pd

from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables import cells
from geoplan.tables.check_log import CheckLog
from geoplan.tables.demand import demand_columns, warn_of_mixed_units
from geoplan.tables.doubts import warn_of_doubts
from geoplan.tables.grids import checked_grid, is_grid, pairs_of_grid
from geoplan.tables.headers import PLACE_ROLES, key, roles, unique_headers
from geoplan.tables.labels import copy_labels, identify
from geoplan.tables.order_lines import summed
from geoplan.tables.place_columns import match_columns
from geoplan.tables.places import with_places
from geoplan.tables.schema import ReadOptions, TableSpec
from geoplan.tables.units_row import without_units_row


def check_table(
    frame: pd.DataFrame,
    spec: TableSpec,
    options: ReadOptions | None = None,
    *,
    monitor: Monitor | None = None,
) -> pd.DataFrame:
    """A checked copy of a table that is in memory. Checking it again changes nothing."""
    if not isinstance(frame, pd.DataFrame):
        problem = f"This is a {type(frame).__name__}, not a table."
        raise InputError(problem, "Give a DataFrame; read_table reads a file.", source=spec.name)
    log = CheckLog(frame.attrs.get("source") or spec.name, monitor or Monitor())
    # What was checked before, as the tables of a saved study were, is not guessed at anew.
    log.settled = "source" in frame.attrs and "id" in frame.columns
    frame = _numbered(frame, spec)
    if "source" not in frame.attrs:
        frame = without_units_row(frame, spec, log)
    return checked(frame, spec, options or ReadOptions(), log)


def _numbered(frame: pd.DataFrame, spec: TableSpec) -> pd.DataFrame:
    """Text headers, and row numbers as the index. An index of names becomes a column."""
    index, attrs = frame.index, dict(frame.attrs)
    frame = frame.copy(deep=False)
    frame.columns = pd.Index(unique_headers(map(cells.text_of, frame.columns)))
    integers = index.dtype.kind in "iu"
    if all(index.names) and not set(index.names) & set(frame.columns):
        frame = frame.reset_index().rename(columns=str)
    elif not integers and index.nlevels == 1:
        label = "id" if spec.identified or spec.grid else next(iter(spec.key), "")
        if label and not {key(label), "name"} & set(map(key, frame.columns)):
            frame.insert(0, label, index)
    if not (integers and "source" in attrs and index.name is None):
        frame.index = pd.RangeIndex(1, len(frame) + 1)
    frame.attrs = attrs
    return frame


def checked(
    frame: pd.DataFrame, spec: TableSpec, options: ReadOptions, log: CheckLog
) -> pd.DataFrame:
    """Takes a frame that it may change, with unique text headers and row numbers as its index."""
    check_limit("rows", len(frame), source=log.source)
    if spec.name == "criteria":
        check_limit("criteria", len(frame), source=log.source)
    frame.attrs["source"] = log.source
    if options.decimal:
        frame.attrs["decimal"] = options.decimal
    if not len(frame) and (spec.identified or spec.grid) and not spec.may_be_empty:
        raise log.error("The table has no rows.", "Add some under the header.")
    match_columns(frame, spec, options, log)
    if is_grid(frame, spec, log):
        log.columns = {}
        if spec.columns[2].kind != "ratio":
            return _without_refused(checked_grid(frame, spec, log), log)
        frame = pairs_of_grid(frame, spec, log)
    else:
        _warn_of_misspellings(frame, spec, options, log)
        frame = _renamed(frame, spec, options, log)
    if spec.identified and not log.settled:
        copy_labels(frame, spec, options, log)
    if options.columns.get("demand") == "":
        frame.attrs["unweighted"] = True
    if spec.located != "no":
        attrs = frame.attrs
        frame = with_places(frame, spec, options, log)
        frame.attrs = {**attrs, **frame.attrs}
    if spec.summed:
        warn_of_mixed_units(frame, log)
        frame = summed(frame, spec, options, log)
    for column in spec.columns:
        log.monitor.raise_if_stopped()
        if column.name not in frame.columns:
            if column.required:
                raise cells.missing_column(frame, column.name, log)
        elif column.kind == "number":
            frame[column.name] = cells.number_column(frame, column, log)
        elif column.kind == "ratio":
            frame[column.name] = cells.ratio_column(frame, column, log)
        else:
            frame[column.name] = cells.text_column(frame, column, log)
    if spec.identified:
        identify(frame, log, summed=spec.summed)
        refuse_repeats(frame, ["id"], log)
    if key_columns := [name for name in spec.key if name in frame.columns]:
        refuse_repeats(frame, key_columns, log)
    warn_of_doubts(frame, log)
    return _without_refused(frame, log)


def _without_refused(frame: pd.DataFrame, log: CheckLog) -> pd.DataFrame:
    return frame[~frame.index.isin(log.refused)] if log.refused else frame


def _warn_of_misspellings(
    frame: pd.DataFrame, spec: TableSpec, options: ReadOptions, log: CheckLog
) -> None:
    """A column "capcity" would leave every site without a limit."""
    spare = {key(h): h for h in frame.columns[:200] if h not in log.columns.values()}
    for role, choice in options.columns.items():
        if choice and role in roles(spec) and role not in log.columns:
            log.warn(f'There is no column "{choice}" to read as {role}.')
    for column in spec.columns:
        if column.name not in log.columns and column.name not in options.columns:
            for close in get_close_matches(key(column.name), spare, n=1, cutoff=0.8):
                if column.name == "demand" and spare[close] in demand_columns(frame):
                    continue
                log.warn(
                    f'The column "{spare[close]}" is not read as {column.name}. If it should be, '
                    f'rename it or give --column "{column.name}={spare[close]}".'
                )


def _renamed(
    frame: pd.DataFrame, spec: TableSpec, options: ReadOptions, log: CheckLog
) -> pd.DataFrame:
    """Declared columns, the id and the name take our names. Places keep their own."""
    declared = {column.name for column in spec.columns}
    ours = {r: h for r, h in log.columns.items() if r in declared or r not in PLACE_ROLES}
    names = {header: role for role, header in ours.items()}
    for role in {*ours, *(role for role, choice in options.columns.items() if not choice)}:
        # A column that only bears the name must not be taken for the real one at the next check.
        for header in frame.columns:
            if header not in names and key(header) == key(role) and ours.get(role) != role:
                names[header] = f"{header} in file"
    for role, header in ours.items():
        if key(role) != key(header):
            log.note(f'The column "{header}" is read as {role}.')
    attrs = frame.attrs
    frame = frame.copy(deep=False)
    frame.columns = pd.Index(unique_headers(names.get(h, h) for h in frame.columns))
    changed = {role: header for role, header in ours.items() if role != header}
    frame.attrs = {**attrs, "headers": {**attrs.get("headers", {}), **changed}}
    return frame


def refuse_repeats(frame: pd.DataFrame, columns: list[str], log: CheckLog) -> None:
    keys = pd.DataFrame(frame[columns])
    repeated = keys.duplicated().to_numpy()
    if not repeated.any():
        return
    groups = keys.groupby(columns, dropna=False, sort=False).ngroup().to_numpy()
    firsts = np.unique(groups, return_index=True)[1]

    def why(at: int) -> InputError:
        return InputError(
            f"Row {frame.index[firsts[groups[at]]]} has the same {' and '.join(columns)}.",
            "Remove one of the rows, or tell them apart.",
            value=", ".join(cells.texts_of(keys.iloc[at])),
        )

    log.refuse(frame, repeated, columns[0], why)
