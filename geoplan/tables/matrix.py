"""Joins the user's own distances to the customers and sites, by id."""

from __future__ import annotations

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.arrays import Floats
from geoplan.geo.names import without_slips
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.cells import texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.headers import key
from geoplan.tables.labels import id_columns
from geoplan.tables.matrix_gaps import fill_gaps, squared_half
from geoplan.tables.stand_ins import stand_in_warning, stand_ins
from geoplan.tables.totals import ONLY_WORD
from geoplan.wording import listed, quoted

_HELPERS = (
    "min",
    "max",
    "minimum",
    "maximum",
    "mean",
    "avg",
    "nearest",
    "demand",
    "weight",
    "load",
)


def join_matrix(
    matrix: pd.DataFrame,
    customers: pd.DataFrame,
    sites: pd.DataFrame | None = None,
    *,
    monitor: Monitor | None = None,
) -> tuple[Floats, pd.DataFrame]:
    """From checked tables: customers × sites, infinite where unreachable, and the sites.

    Without `sites`, they are those that the matrix names.
    """
    log = CheckLog(matrix.attrs.get("source", "matrix"), monitor or Monitor())
    rows, columns, values = _as_array(_respelt(matrix, customers, sites, log), log)
    for table in (customers, sites):
        if table is not None and (matrix.attrs.get("padded") or table.attrs.get("padded")):
            rows, columns = (_padded_like(ids, table) for ids in (rows, columns))
    if max(_fit(rows, customers), _fit(columns, customers)) < len(customers):
        rows, columns, values = squared_half(rows, columns, values)
    if _fit(columns, customers) > _fit(rows, customers) and _fit(rows, customers) < len(customers):
        log.note("The customers stand where the sites belong, so the matrix is turned round.")
        rows, columns, values = columns, rows, values.T
    if sites is None:
        kept = _without_helpers(columns, customers)
        if len(kept) < len(columns):
            log.warn(
                f"{quoted(columns.difference(kept))} does not look like a site, and is left out. "
                "If it is one, name the sites in a table of their own."
            )
        columns, values = kept, values[:, columns.get_indexer(kept)]
        sites = _sites_named(columns, customers, log.source)
    if (no_route := stand_ins(values)).any():
        log.warn(stand_in_warning(values[no_route]))
    values = np.where(no_route, np.inf, values)
    fill_gaps(rows, columns, values, log)
    at_rows = _positions(rows, customers, "customer", log)
    at_columns = _positions(columns, sites, "site", log)
    joined = values[np.ix_(at_rows, at_columns)]
    joined[np.isnan(joined)] = np.inf
    return joined, sites


def _respelt(
    matrix: pd.DataFrame, customers: pd.DataFrame, sites: pd.DataFrame | None, log: CheckLog
) -> pd.DataFrame:
    """In a long matrix, a stray RADOM among rows of Radom would be a site of its own."""
    if "site" not in matrix.columns:
        return matrix
    known = {*customers["id"], *(() if sites is None else sites["id"])}
    for side in ("customer", "site"):
        names, usual = matrix[side].value_counts().index, dict[str, str]()
        slips = {}
        for name in sorted(names, key=lambda name: name not in known):
            meant = usual.setdefault(without_slips(name), name)
            if meant != name and name not in known:
                slips[name] = meant
        if slips:
            mended = matrix.assign(**{side: matrix[side].replace(slips)})
            if not mended.duplicated(["customer", "site"]).any():
                read = listed(f'"{slip}" as "{meant}"' for slip, meant in slips.items())
                log.warn(f"Ids that are spelt in two ways are read as one: {read}.")
                matrix = mended
    return matrix


def _as_array(matrix: pd.DataFrame, log: CheckLog) -> tuple[pd.Index, pd.Index, Floats]:
    if "site" not in matrix.columns:
        values = matrix.iloc[:, 1:]
        return pd.Index(matrix["customer"]), values.columns, values.to_numpy(dtype=float)
    (at_rows, rows), (at_columns, columns) = (pd.factorize(matrix[c]) for c in ("customer", "site"))
    check_limit("matrix_cells", len(rows) * len(columns), source=log.source)
    values = np.full((len(rows), len(columns)), np.nan)
    values[at_rows, at_columns] = matrix["distance"].to_numpy(dtype=float)
    return rows, columns, values


def _padded_like(ids: pd.Index, table: pd.DataFrame) -> pd.Index:
    """The same number may have Excel's format 00000 in one sheet and not in the other."""
    own = {name.lstrip("0"): name for name in table["id"] if name.isdigit()}
    alike = pd.Index([own.get(name.lstrip("0"), name) for name in ids])
    return alike if alike.is_unique and table["id"].isin(alike).all() else ids


def _labels(ids: pd.Index, table: pd.DataFrame) -> tuple[str, pd.Index]:
    """How the table's rows are joined, and what the matrix calls each."""
    own = pd.Index(table["id"])
    if own.isin(ids).all():
        return "id", own
    spelt = {name.casefold(): name for name in ids}
    loose = pd.Index([spelt.get(name.casefold(), name) for name in own])
    if len(spelt) == len(ids) and loose.is_unique and loose.isin(ids).all():
        return "id, whatever its letter case", loose
    if "name" in table.columns:
        names = pd.Index(texts_of(table["name"]))
        if names.is_unique and names.isin(ids).all():
            return "name, because their ids are not in the matrix", names
    for header in (*id_columns(table, "customers"), *id_columns(table, "sites")):
        if (codes := pd.Index(texts_of(table[header]))).isin(ids).all():
            return f'their column "{header}"', codes
    if table.attrs.get("numbered") == len(table):
        numbers = pd.RangeIndex(1, len(table) + 1).astype(str)
        if set(numbers) == set(ids):
            return "their numbers, because their ids are not in the matrix", numbers
    return "id", own


def _fit(ids: pd.Index, table: pd.DataFrame) -> int:
    return int(_labels(ids, table)[1].isin(ids).sum())


def _positions(ids: pd.Index, table: pd.DataFrame, kind: str, log: CheckLog) -> np.ndarray:
    rule, labels = _labels(ids, table)
    other = table.attrs.get("source", f"the {kind}s")
    positions, spare = ids.get_indexer(labels), ids[~ids.isin(labels)]
    if (positions < 0).any():
        problem = f"The matrix lacks the {kind} {quoted(labels[positions < 0])} of {other}."
        if len(spare):
            problem += f" Only the matrix has {quoted(spare)}."
        raise log.error(problem, "Use the same ids in both; they are compared as text.")
    if rule != "id":
        log.note(f"The {kind}s are joined by {rule}.")
    if len(spare):
        log.warn(f"The {kind} {quoted(spare)} is not in {other}, and is left out.")
    return positions


def _without_helpers(ids: pd.Index, customers: pd.DataFrame) -> pd.Index:
    """A spreadsheet's Average or demand beside the distances is no site to open."""
    others = {*_HELPERS, *(key(name) for name in customers.columns if len(str(name)) > 3)}
    helpers = np.array([key(name) in others or bool(ONLY_WORD.fullmatch(name)) for name in ids])
    helpers &= ~ids.isin(customers["id"])
    return ids if helpers.all() else ids[~helpers]


def _sites_named(ids: pd.Index, customers: pd.DataFrame, source: str) -> pd.DataFrame:
    sites = pd.DataFrame({"id": list(ids)}, index=pd.RangeIndex(1, len(ids) + 1))
    among = pd.Index(customers["id"]).get_indexer(ids)
    # Sites 1 to 3 and customers 1 to 9 share ids by chance; a square matrix or a name does not.
    same = len(ids) == len(customers) or not all(str(name).isdigit() for name in ids)
    if isinstance(customers, GeoDataFrame) and (among >= 0).all() and same:
        sites = GeoDataFrame(sites, geometry=customers.geometry.array[among])
    sites.attrs = {"source": source}
    return sites
