"""The fleet, the time windows and the pickups that the tables hold."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from geoplan.analyses.declaration import Request
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.routing.site_limits import SiteRules
from geoplan.routing.tours.fleet.clock import time_windows
from geoplan.routing.tours.fleet.problem import FleetProblem, VehicleType
from geoplan.routing.tours.from_tables import (
    CAPACITY,
    Instance,
    read_instance,
    warn_if_driving_has_no_price,
)
from geoplan.tables import cell_error, find_column, numbers
from geoplan.tables.cells import texts_of
from geoplan.tables.demand import demand_columns
from geoplan.wording import quoted, suggestion


def read_fleet(request: Request, rules: SiteRules) -> Instance:
    """The instance has a FleetProblem, unless a plain TourProblem states it all."""
    customers, monitor = request.tables["customers"], request.monitor
    types = _vehicle_types(request, rules)
    earliest, latest = time_windows(customers, monitor)
    pickups = _column(customers, "pickup", 0.0)
    if (weight := request.options["weight"]) and find_column(customers, weight) == "pickup":
        pickups = np.zeros(len(customers))
    given = {"pickup": pickups, "earliest": earliest, "latest": np.isfinite(latest)}
    if used := [name for name, values in given.items() if values.any()]:
        monitor.note(
            f"The tours keep to the customers' {quoted(used)}. "
            f'To ignore such a column, give --column "{used[0]}=".'
        )
    has_loads = weight or "load" in customers or set(demand_columns(customers)) - {"pickup"}
    only_collects = pickups.any() and not has_loads
    if only_collects:
        monitor.note("The customers have no demand, so the vehicles only collect.")
    has_hours = any(kind.earliest or kind.latest < math.inf for kind in types)
    instance = read_instance(
        request,
        rules,
        capacity=max((kind.capacity for kind in types), default=1.0),
        loads=np.zeros(len(customers)) if only_collects else None,
        timed=has_hours or bool({"earliest", "latest"} & set(used)),
    )
    if not used and "vehicle_types" not in request.tables:
        return instance
    plain = instance.problem
    if pickups.any() and plain.loads.any() and any(kind.unload_at for kind in types):
        monitor.note('At a site in "unload_at", a vehicle also loads its next deliveries.')
    if pickups.any() and any(k.unload_at and k.site not in k.unload_at for k in types):
        monitor.note("A vehicle unloads between customers, and brings its last pickups home.")
    has_vehicles = np.isin(np.arange(plain.sites), [kind.site for kind in types])
    problem = FleetProblem(
        **vars(replace(plain, vehicles=np.where(has_vehicles, plain.vehicles, 0.0))),
        types=types,
        pickups=pickups,
        earliest=earliest,
        latest=latest,
        unload_minutes=_column(rules.sites, "unload_minutes", 0.0),
    )
    return replace(instance, problem=problem)


def _vehicle_types(request: Request, rules: SiteRules) -> tuple[VehicleType, ...]:
    """One for each kind of vehicle at each site that has any."""
    options, table = request.options, request.tables.get("vehicle_types")
    if (table is None) == (options["capacity"] is None):
        raise InputError(
            "The vehicles' capacity is " + ("missing." if table is None else "given twice."),
            f"Give either {CAPACITY.flag} or the table --vehicle-types.",
            source=CAPACITY.flag,
        )
    homes = np.flatnonzero(rules.fleets > 0).tolist()
    if table is None:
        costs = options["vehicle_cost"], options["distance_cost"]
        return tuple(VehicleType("", site, options["capacity"], math.inf, *costs) for site in homes)
    counts = _column(table, "count", math.inf)
    fixed_costs = _column(table, "fixed_cost", options["vehicle_cost"])
    rates = _column(table, "distance_cost", options["distance_cost"])
    capacities, hours = numbers(table, "capacity"), time_windows(table, request.monitor)
    for column, is_bad, fault, remedy in (
        ("capacity", capacities == 0, "This is too small.", "Use more than 0."),
        ("distance_cost", rates == 0, "This is too small.", "Use more than 0."),
        ("count", counts != np.floor(counts), "This is not a whole number.", "Round it."),
    ):
        if column in table and is_bad.any():
            raise cell_error(table, int(is_bad.argmax()), column, fault, remedy)
    if fixed_costs.any() and np.isnan(_column(table, "distance_cost", math.nan)).any():
        warn_if_driving_has_no_price(request)
    types, is_forbidden = [], rules.has_status("forbidden")
    for row, name in enumerate(table["id"]):
        own, unload_at = (_sites(table, row, column, rules) for column in ("site", "unload_at"))
        if len(own) > 1:
            raise cell_error(table, row, "site", "These are several sites.", "Give each a row.")
        if not own and len(homes) > 1 and 0 < counts[row] < math.inf:
            request.monitor.warn(
                f'"{name}" has no site, so each of the {len(homes)} sites has {counts[row]:g} of '
                'them. If that is too many, name their "site".'
            )
        if shut := [site for site in (*own, *unload_at) if is_forbidden[site]]:
            names = quoted(dict.fromkeys(rules.sites["id"].iloc[shut]))
            request.monitor.warn(f'"{name}" cannot use {names}, whose status is forbidden.')
        values = (capacities, counts, fixed_costs, rates, *hours)
        capacity, count, fixed, rate, earliest, latest = (float(each[row]) for each in values)
        unload_at = tuple(site for site in unload_at if not is_forbidden[site])
        types += [
            VehicleType(name, site, capacity, count, fixed, rate, earliest, latest, unload_at)
            for site in own or homes
            if site in homes and count
        ]
    return tuple(types)


def _sites(table: pd.DataFrame, row: int, column: str, rules: SiteRules) -> tuple[int, ...]:
    ids = rules.sites["id"].tolist()
    text = texts_of(table[column])[row] if column in table else ""
    names = [text] if text in ids else list(filter(None, map(str.strip, text.split("|"))))
    for name in names:
        if name not in ids:
            fault = f'There is no site "{name}".'
            raise cell_error(table, row, column, fault, suggestion(name, ids))
    return tuple(dict.fromkeys(map(ids.index, names)))


def _column(table: pd.DataFrame, name: str, default: float) -> Floats:
    given = numbers(table, name, default=-1) if name in table else np.full(len(table), -1.0)
    return np.where(given < 0, default, given)
