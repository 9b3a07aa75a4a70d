"""From the table lanes to a priced lane for each pair of places, product and mode."""

from __future__ import annotations

import numpy as np

from geoplan.analyses.declaration import Request
from geoplan.arrays import Flags, Indices
from geoplan.errors import InputError
from geoplan.network.arrays import ends
from geoplan.network.general.matching import Places, most_specific, one_or_all, own_names
from geoplan.network.general.problem import Lanes, Orders
from geoplan.network.leg_costs import LegCosts
from geoplan.network.legs import USUAL_SPEED, read_legs
from geoplan.network.settings import Settings
from geoplan.solver.proof import ROUNDING
from geoplan.tables import cell_error
from geoplan.tables.cells import column_or
from geoplan.tables.check_log import rows_named

LEGS = ("sites-sites", "sites-customers", "customers-sites")


def on_leg(
    leg: str, origin: Indices, destination: Indices, site_count: int
) -> tuple[Flags, tuple[Indices, Indices]]:
    """Which lanes lie on this leg, and their rows in the tables at its two ends."""
    first, second = (end == "customers" for end in ends(leg))
    own = ((origin >= site_count) == first) & ((destination >= site_count) == second)
    return own, (origin[own] - first * site_count, destination[own] - second * site_count)


def lanes_of(
    request: Request,
    settings: Settings,
    places: Places,
    products: tuple[str, ...],
    demand: Orders,
    returns: Orders,
) -> tuple[Lanes, tuple[str, ...], dict[str, LegCosts]]:
    """The lanes that are not shut, the modes' names, and the ways by leg."""
    table, count = request.tables["lanes"], places.site_count
    if not len(table):
        remedy = "Add a row, such as from sites to customers, with its rate."
        raise InputError("Goods move only on lanes.", remedy, source=table.attrs.get("source"))
    meanings = {name: places.meaning(table, name) for name in ("origin", "destination")}
    between = np.all([m.members[m.starts] >= count for m in meanings.values()], axis=0)
    if between.any():
        problem, remedy = "Customers pass nothing on to each other.", "Put a site at one end."
        raise cell_error(table, int(between.argmax()), "destination", problem, remedy)
    meanings["product"] = one_or_all(table, "product", products, "products")
    meanings["mode"] = own_names(table, "mode")
    rows, at = most_specific(table, meanings, lambda origin, destination, *_: origin != destination)
    sites = np.ones((count, len(products)), dtype=bool)
    sends, takes = (np.r_[sites, own.quantities.any(axis=(2, 3))] for own in (returns, demand))
    wanted = sends[at[0], at[2]] & takes[at[1], at[2]]
    rows, (origin, destination, product, mode) = rows[wanted], (axis[wanted] for axis in at)

    ways = read_legs(request, LEGS, products, "products", limit="network_cells")
    km, reach, given = np.full((3, len(rows)), np.nan)
    for leg, way in ways.items():
        own, pairs = on_leg(leg, origin, destination, count)
        if own.any():
            km[own] = reach[own] = way.distance[pairs]
            given[own] = way.given_costs[(*pairs, product[own])]
            if way.travel.measure == "minutes":
                speed = float(np.nan_to_num(settings["speed"], nan=USUAL_SPEED))
                reach[own] = way.minutes(speed, by_road=True)[pairs]
            way.refuse_timed_only()

    def cells(name: str, empty: float = 0.0) -> np.ndarray:
        return np.asarray(column_or(table, name, empty)[rows])

    # A pair that cannot be measured is shut, unless the table legs prices it.
    unmeasured, priced = np.isinf(km), ~np.isnan(given)
    needs_distance = (cells("co2_rate") > 0) | np.isfinite(cells("max_distance", np.inf))
    for lane in np.flatnonzero(unmeasured & priced & needs_distance)[:1]:
        pair = f"from {places.ids[origin[lane]]} to {places.ids[destination[lane]]}"
        problem = (
            f"The way {pair} cannot be measured, which its lane's co2_rate or max_distance needs."
        )
        raise InputError(problem, "Add the distance to its row.", source="legs")
    known_km = np.where(unmeasured, 0.0, km)
    costs = cells("unit_cost") + np.where(priced, given, cells("rate") * known_km)
    at_customer = (origin >= count) | (destination >= count)
    lanes = Lanes(
        origin,
        destination,
        product,
        mode,
        np.where(unmeasured, np.nan, km),
        np.maximum(costs, cells("min_cost")),
        cells("co2_rate") * known_km,
        at_customer & (reach <= settings["radius"] * (1 + ROUNDING)),
    )
    within = reach <= cells("max_distance", np.inf) * (1 + ROUNDING)
    blank = table.reindex(columns=["rate", "unit_cost", "min_cost"]).isna().all(axis=1).to_numpy()
    if len(free := np.unique(rows[blank[rows] & ~priced & ~unmeasured])):
        where = f"{table.attrs.get('source')}: There is no rate or other cost in"
        request.monitor.warn(
            f"{where} {rows_named(table.index[free])}, so transport is free there."
        )
    return (
        lanes.only(within & (priced | ~unmeasured) & np.isfinite(costs)),
        tuple(meanings["mode"].labels),
        ways,
    )
