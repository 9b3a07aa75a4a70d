"""The table legs, joined by id to the legs of a network."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from geoplan.analyses.declaration import Request
from geoplan.analyses.travel_options import travel_for
from geoplan.arrays import Flags, Floats, Indices
from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.network.arrays import ends
from geoplan.network.leg_costs import LegCosts
from geoplan.network.table_arrays import ids_of, look_up, unknown_id
from geoplan.tables import Column, TableSpec, cell_error
from geoplan.tables.cells import column_or
from geoplan.tables.stand_ins import stand_in_warning, stand_ins

USUAL_SPEED = 60.0
_FIGURES = ("distance", "minutes", "unit_cost")
LEGS = TableSpec(
    "legs",
    "Your own distances, times or costs for any pairs, in the direction that the goods move.",
    (
        Column("origin", "The id where the goods start.", kind="text", required=True),
        Column("destination", "The id where they arrive.", kind="text", required=True),
        Column("product", "The product that unit_cost is for. Empty: all.", kind="text"),
        Column("leg", "Such as sites-customers, where several tables share an id.", kind="text"),
        Column("distance", "Replaces the measured distance.", unit="km", minimum=0),
        Column("minutes", "Replaces the travel time.", unit="min", minimum=0),
        Column("unit_cost", "The cost of moving one unit. Replaces rate × distance.", minimum=0),
    ),
    key=("origin", "destination", "product", "leg"),
)


def read_legs(
    request: Request,
    legs: Sequence[str],
    products: Sequence[str],
    product_table: str = "demand",
    limit: str = "network_flows",
) -> dict[str, LegCosts]:
    """A way for each leg, such as "sites-customers", whose two tables the study has."""
    tables = request.tables
    sides = {
        leg: (tables[ends(leg)[0]], tables[ends(leg)[1]])
        for leg in legs
        if all(end in tables for end in ends(leg))
    }
    size = sum(len(a) * len(b) for a, b in sides.values()) * len(products)
    check_limit(limit, size)
    travel, ways = travel_for(request), {}
    for leg, (origins, destinations) in sides.items():
        shape = len(origins), len(destinations)
        unknown, costs = np.full(shape, np.nan), np.full((*shape, len(products)), np.nan)
        ways[leg] = LegCosts(
            leg, origins, destinations, travel, request.monitor, unknown, unknown.copy(), costs
        )
    if "legs" in tables:
        table = _without_stand_ins(tables["legs"], request.monitor)
        _fill(table, list(ways.values()), products, product_table)
    return ways


def _without_stand_ins(table: pd.DataFrame, monitor: Monitor) -> pd.DataFrame:
    """Each stand-in for "no route" becomes infinite."""
    names = [name for name in _FIGURES if name in table]
    values = table[names].to_numpy(dtype=float)
    found = stand_ins(values)
    for at in range(len(names)):
        # The columns have different units, so a large cost must not hide a distance's stand-in.
        found[:, at] |= stand_ins(values[:, at])
    if not found.any():
        return table
    monitor.warn(f"{table.attrs.get('source', 'legs')}: {stand_in_warning(values[found])}")
    return table.assign(**dict(zip(names, np.where(found, np.inf, values).T, strict=True)))


def _fill(
    table: pd.DataFrame, ways: Sequence[LegCosts], products: Sequence[str], home: str
) -> None:
    if not set(_FIGURES) & set(table.columns):
        remedy = "Add a column distance, minutes or unit_cost."
        raise InputError("The table gives no figures.", remedy, source=table.attrs.get("source"))
    product = look_up(table, "product", products, home)
    starts = [_positions(table["origin"], way.origins) for way in ways]
    stops = [_positions(table["destination"], way.destinations) for way in ways]
    owner = _owners(table, ways, (np.array(starts) >= 0) & (np.array(stops) >= 0))
    costs = column_or(table, "unit_cost", np.nan)
    for n, way in enumerate(ways):
        rows = np.flatnonzero(owner == n)
        pair = starts[n], stops[n]
        _store(table, "distance", rows, pair, way.given_distance)
        _store(table, "minutes", rows, pair, way.given_minutes)
        for_all = np.full(way.given_distance.shape, np.nan)
        _store(table, "unit_cost", rows[product[rows] < 0], pair, for_all)
        way.given_costs[:] = for_all[:, :, None]
        own = rows[(product[rows] >= 0) & ~np.isnan(costs[rows])]
        _store(table, "unit_cost", own, (*pair, product), way.given_costs)
        # A way with no route is closed, whatever its other figures say.
        closed = np.isinf(way.given_distance) | np.isinf(way.given_minutes)
        closed |= np.isinf(way.given_costs).all(axis=2)
        way.given_distance[closed] = np.inf
        way.given_minutes[closed] = way.given_costs[closed] = np.nan


def _positions(ids: pd.Series, table: pd.DataFrame) -> Indices:
    return np.asarray(pd.Index(ids_of(table), dtype=object).get_indexer(ids), dtype=np.intp)


def _owners(table: pd.DataFrame, ways: Sequence[LegCosts], fits: Flags) -> Indices:
    """Each row's leg. `fits` is legs × rows."""
    names = [way.leg for way in ways]
    named = _positions(table["leg"], pd.DataFrame({"id": names})) if "leg" in table else -1
    if "leg" in table and (unknown := (named < 0) & table["leg"].notna().to_numpy()).any():
        remedy = f"Use {', '.join(names)}."
        raise cell_error(table, int(unknown.argmax()), "leg", "There is no such leg.", remedy)
    fits = fits & ((named < 0) | (named == np.arange(len(ways))[:, None]))
    for position in np.flatnonzero(fits.sum(axis=0) != 1)[:1].tolist():
        if rivals := [names[n] for n in np.flatnonzero(fits[:, position])]:
            problem = f"These ids fit the legs {' and '.join(rivals)}."
            remedy = "Say which in a column called leg."
            raise cell_error(table, position, "origin", problem, remedy)
        known = [i for way in ways for end in (way.origins, way.destinations) for i in ids_of(end)]
        for name in ("origin", "destination"):
            if table[name].iloc[position] not in known:
                raise unknown_id(table, position, name, list(dict.fromkeys(known)), "The study has")
        problem = f"Nothing moves from there to {table['destination'].iloc[position]}."
        remedy = f"The legs are {', '.join(names)}, in that direction."
        raise cell_error(table, position, "origin", problem, remedy)
    return np.asarray(fits.argmax(axis=0))


def _store(
    table: pd.DataFrame, name: str, rows: Indices, axes: tuple[Indices, ...], target: Floats
) -> None:
    """Several rows may give a figure for one way, such as a row per product, if they agree."""
    values = column_or(table, name, np.nan)
    rows = rows[~np.isnan(values[rows])]
    at = tuple(axis[rows] for axis in axes)
    target[tuple(axis[::-1] for axis in at)] = values[rows][::-1]
    if (differs := target[at] != values[rows]).any():
        problem = f"Another row gives this way the {name} {target[at][differs][0]:g}."
        raise cell_error(table, int(rows[differs][0]), name, problem, "Make them agree.")
