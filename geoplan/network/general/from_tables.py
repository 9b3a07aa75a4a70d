"""From a study's tables to a network problem."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from geoplan.analyses.declaration import Request
from geoplan.arrays import Flags
from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.network.general import dimensions
from geoplan.network.general.lanes import lanes_of
from geoplan.network.general.matching import Places, most_specific, one_or_all, own_names, places_of
from geoplan.network.general.problem import (
    Activity,
    GroupLimit,
    NetworkProblem,
    Orders,
    Recipes,
    Sites,
    Sizes,
)
from geoplan.network.general.specs import REQUIRED, SETTINGS
from geoplan.network.general.validation import validate
from geoplan.network.leg_costs import LegCosts
from geoplan.network.result_tables import Tables
from geoplan.network.settings import Settings, setting, settings_of
from geoplan.network.table_arrays import facilities_of, look_up, refuse_no_demand
from geoplan.tables import cell_error, numbers
from geoplan.tables.cells import column_or
from geoplan.tables.demand import demand_columns
from geoplan.travel import Travel
from geoplan.wording import listed

_LIMITS = {"min_open": 0.0, "max_open": np.inf}


@dataclass(frozen=True, eq=False)
class NetworkStudy:
    """A problem, with the tables that it came from and the ways that its lanes take."""

    problem: NetworkProblem
    tables: Tables
    places: Places
    ways: dict[str, LegCosts]

    @property
    def travel(self) -> Travel:
        return next(iter(self.ways.values())).travel


def read_network(request: Request) -> NetworkStudy:
    needed = [spec.name for spec in REQUIRED]
    filled = {name: own for name, own in request.tables.items() if len(own) or name in needed}
    tables, monitor = dimensions.with_plain_names(filled), request.monitor
    request = replace(request, tables=tables)
    places = places_of(tables["sites"], tables["customers"])
    site_groups = list(dict.fromkeys(places.groups[: places.site_count]))
    limits = [
        setting(_setting_name(g, name), "", whole=True) for g in site_groups for name in _LIMITS
    ]
    settings = settings_of(request, (*SETTINGS, *limits))
    products, loads = dimensions.products_of(tables, monitor)
    periods = dimensions.periods_of(tables, monitor)
    scenarios, probabilities = dimensions.scenarios_of(tables)
    axes = {"product": products, "period": periods, "scenario": scenarios}
    check_limit("network_cells", len(places.ids) * np.prod([float(len(a)) for a in axes.values()]))
    if (demand_column := _demand_column(request, products)) is not None:
        tables["demand"] = demand_column
    demand, returns = (_orders(tables.get(name), places, axes) for name in ("demand", "returns"))
    refuse_no_demand(
        tables.get("demand", tables["customers"]), demand.quantities, returns.quantities
    )
    lanes, modes, ways = lanes_of(request, settings, places, products, demand, returns)
    measured = {
        "co2": column_or(tables["lanes"], "co2_rate", 0.0).any(),
        "service": settings.given("radius"),
    }
    problem = NetworkProblem(
        sites=_sites(tables["sites"], places),
        sizes=_sizes(tables.get("sizes"), places),
        group_limits=_group_limits(tables.get("groups"), places, site_groups, settings),
        customers=tuple(places.ids[places.site_count :]),
        single_source=_single_source(tables.get("groups"), places),
        products=products,
        loads=loads,
        periods=periods,
        scenarios=scenarios,
        probabilities=probabilities,
        modes=modes,
        lanes=lanes,
        demand=demand,
        returns=returns,
        supply=_activity(tables.get("supply"), places, axes),
        disposal=_activity(tables.get("disposal"), places, axes),
        recipes=_recipes(tables.get("recipes"), places, products),
        discount_rate=float(np.nan_to_num(settings["discount_rate"])),
        co2_price=float(np.nan_to_num(settings["co2_price"])),
        objectives=("cost", *(name for name, known in measured.items() if known)),
        load_unit=dimensions.load_unit_of(request.options["demand_unit"] or "", loads),
    )
    validate(problem, tables, monitor)
    return NetworkStudy(problem, tables, places, ways)


def _demand_column(request: Request, products: tuple[str, ...]) -> pd.DataFrame | None:
    """The customers' own column as a table demand, whose errors name the customers' rows."""
    customers = request.tables["customers"]
    source = customers.attrs.get("source")
    if "demand" in request.tables or ("returns" in request.tables and "demand" not in customers):
        if "demand" in customers:
            request.monitor.warn("The table demand is used, and not the customers' column demand.")
        return None
    found = ["demand"] if "demand" in customers else demand_columns(customers)
    if len(found) != 1:
        remedy = "Call one of the customers' columns demand, or add a table demand or returns."
        raise InputError("The demand is missing.", remedy, source=source)
    if len(products) > 1:
        problem = f'The column "{found[0]}" does not say which of {listed(products)} it means.'
        remedy = "Give a table demand with the columns customer, product and quantity."
        raise InputError(problem, remedy, source=source)
    request.monitor.note(f'Demand is the column "{found[0]}".')
    quantities = numbers(customers, found[0], minimum=0, default=0, monitor=request.monitor)
    table = pd.DataFrame({"customer": customers["id"], "quantity": quantities})
    table.attrs["source"] = source
    return table


def _sites(table: pd.DataFrame, places: Places) -> Sites:
    zeros = ("min_load", "storage", "opening_cost", "closing_cost", "handling_cost", "holding_cost")
    return Sites(
        facilities_of(table),
        tuple(places.groups[: places.site_count]),
        column_or(table, "capacity", np.inf),
        *(column_or(table, name, 0.0) for name in zeros),
    )


def _orders(table: pd.DataFrame | None, places: Places, axes: dict[str, tuple[str, ...]]) -> Orders:
    shape = len(places.ids) - places.site_count, *map(len, axes.values())
    orders = Orders(np.zeros(shape), np.full(shape, np.inf))
    if table is not None:
        meanings = {
            name: one_or_all(table, name, known, f"{name}s") for name, known in axes.items()
        }
        customers = places.meaning(table, "customer", "customers")
        rows, at = most_specific(table, {"customer": customers, **meanings})
        orders.quantities[at] = column_or(table, "quantity", 0.0)[rows]
        orders.penalties[at] = column_or(table, "penalty", np.inf)[rows]
    return orders


def _activity(
    table: pd.DataFrame | None, places: Places, axes: dict[str, tuple[str, ...]]
) -> Activity:
    shape = places.site_count, len(axes["product"]), len(axes["period"])
    activity = Activity(np.zeros(shape), np.zeros(shape))
    if table is not None:
        meanings = {n: one_or_all(table, n, axes[n], f"{n}s") for n in ("product", "period")}
        rows, at = most_specific(
            table, {"site": places.meaning(table, "site", "sites"), **meanings}
        )
        activity.capacities[at] = column_or(table, "capacity", np.inf)[rows]
        activity.unit_costs[at] = column_or(table, "unit_cost", 0.0)[rows]
    return activity


def _recipes(table: pd.DataFrame | None, places: Places, products: tuple[str, ...]) -> Recipes:
    if table is None:
        none = np.zeros(0, dtype=np.intp)
        return Recipes(none, none, none, np.zeros(0))
    meanings = {
        name: one_or_all(table, name, products, "products") for name in ("product", "input")
    }
    rows, at = most_specific(table, {**meanings, "site": places.meaning(table, "site", "sites")})
    quantities = column_or(table, "quantity", 0.0)[rows]
    product, used, site = (axis[quantities != 0] for axis in at)
    return Recipes(site, product, used, quantities[quantities != 0])


def _sizes(table: pd.DataFrame | None, places: Places) -> Sizes:
    if table is None:
        return Sizes(np.zeros(0, dtype=np.intp), (), np.zeros(0), np.zeros(0))
    meanings = {"site": places.meaning(table, "site", "sites"), "size": own_names(table, "size")}
    rows, (site, _) = most_specific(table, meanings)
    capacities, costs = column_or(table, "capacity", np.inf), column_or(table, "fixed_cost", 0.0)
    return Sizes(site, tuple(table["size"].iloc[rows]), capacities[rows], costs[rows])


def _setting_name(group: str, limit: str) -> str:
    return re.sub(r"[\s,=-]+", "_", f"{group.lower()}.{limit}")


def _group_limits(
    table: pd.DataFrame | None, places: Places, site_groups: list[str], settings: Settings
) -> tuple[GroupLimit, ...]:
    limits = {group: dict(_LIMITS) for group in site_groups}
    if table is not None:
        look_up(table, "group", list(places.members), "sites or customers")
        for name, empty in _LIMITS.items():
            for position, count in enumerate(column_or(table, name, empty).tolist()):
                if count == empty:
                    continue
                if (group := table["group"].iloc[position]) not in limits:
                    problem = f"{group} is a group of customers, who neither open nor close."
                    raise cell_error(table, position, name, problem, "Leave the cell empty.")
                if count % 1:
                    problem, remedy = "This is not a whole number.", "Leave out the fraction."
                    raise cell_error(table, position, name, problem, remedy)
                limits[group][name] = count
    for group, own in limits.items():
        names = {name: _setting_name(group, name) for name in _LIMITS}
        own |= {name: settings[key] for name, key in names.items() if settings.given(key)}
    return tuple(GroupLimit(group, **own) for group, own in limits.items() if own != _LIMITS)


def _single_source(table: pd.DataFrame | None, places: Places) -> Flags:
    single = np.zeros(len(places.ids), dtype=bool)
    if table is not None:
        for position in np.flatnonzero(column_or(table, "single_source", "no") == "yes").tolist():
            members = places.members[group := table["group"].iloc[position]]
            if members[0] < places.site_count:
                problem = f"{group} is a group of sites, and this rule is for customers."
                raise cell_error(table, position, "single_source", problem, "Leave the cell empty.")
            single[members] = True
    return single[places.site_count :]
