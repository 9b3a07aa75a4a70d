"""The options of vehicle tours, and the problem that they and the tables make."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.analyses.declaration import Request
from geoplan.analyses.demand_options import WEIGHT, demand_of
from geoplan.analyses.options import Option
from geoplan.analyses.travel_options import SPEED, TOWARDS_SITE, TRAVEL_OPTIONS, travel_for
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.routing.site_limits import SiteRules
from geoplan.routing.tours.from_arrays import make_problem
from geoplan.routing.tours.problem import TourProblem
from geoplan.tables import numbers
from geoplan.tables.order_lines import COUNT
from geoplan.travel import Travel, positions

CAPACITY = Option(
    "capacity",
    "Vehicle capacity",
    "The most that one vehicle carries, in the unit of the demand.",
    "number",
    minimum=0,
)
VEHICLES = Option(
    "vehicles",
    "Vehicles per site",
    'The most tours from a site with no "vehicles" of its own. Default: no limit.',
    "integer",
    minimum=1,
)
TOUR_OPTIONS = (
    WEIGHT,
    Option(
        "max_shift",
        "Longest shift",
        "The longest that a tour may take, stops included.",
        "number",
        unit="minutes",
        minimum=0,
    ),
    Option(
        "stop_minutes",
        "Time at a stop",
        'How long a visit takes, for customers with no "stop_minutes" of their own.',
        "number",
        0.0,
        unit="minutes",
        minimum=0,
    ),
    VEHICLES,
    Option(
        "distance_cost",
        "Cost of driving",
        "The cost of a vehicle's km, or of its minute with --measure minutes.",
        "number",
        1.0,
        minimum=0,
    ),
    Option(
        "vehicle_cost", "Cost of a tour", "What each tour costs besides.", "number", 0.0, minimum=0
    ),
    Option(
        "effort",
        "Effort",
        "Multiplies the length of the search for tours.",
        "number",
        1.0,
        minimum=0.01,
        maximum=1000,
        group="Search",
        advanced=True,
    ),
    *(option for option in TRAVEL_OPTIONS if option is not TOWARDS_SITE),
)


@dataclass(frozen=True, eq=False)
class Instance:
    """`places` has the sites and then the customers, as the problem's matrices do."""

    request: Request
    travel: Travel
    places: GeoDataFrame
    problem: TourProblem


def read_instance(
    request: Request,
    rules: SiteRules,
    *,
    capacity: float | None = None,
    loads: Floats | None = None,
    timed: bool = False,
) -> Instance:
    """`capacity` and `loads` replace the request's. `timed` asks for minutes with no shift."""
    customers, options, monitor = request.tables["customers"], request.options, request.monitor
    for name in ("capacity", "max_shift", "distance_cost"):
        if options[name] == 0:
            flag = "--" + name.replace("_", "-")
            raise InputError("This is too small.", "Use more than 0.", source=flag, value=0)
    check_limit(
        "tour_places", len(customers) + len(rules.sites), source=customers.attrs.get("source")
    )
    if COUNT in customers and numbers(customers, COUNT, default=1).max() > 1:
        monitor.warn(
            "All of a customer's order lines are carried in one visit. For one day's tours, give "
            "only that day's lines."
        )
    if options["vehicle_cost"]:
        warn_if_driving_has_no_price(request)
    loads, fleets = loads_of(request) if loads is None else loads, rules.fleets
    stays = np.full(len(customers), options["stop_minutes"])
    if "stop_minutes" in customers:
        stays = numbers(customers, "stop_minutes", default=options["stop_minutes"])
    travel = travel_for(request)
    if travel.mode == "road":
        # Measured apart first, so that a doubt about a point names its own file.
        travel.matrix(customers, rules.sites, monitor=monitor)
    else:
        monitor.note(f"Minutes are straight distances at {travel.speed:g} km/h; see {SPEED.flag}.")
    places = all_places(rules.sites, customers, travel)
    monitor.progress("Measuring distances")
    distances = travel.matrix(places, places, monitor=monitor.muted()).T
    problem = make_problem(
        distances,
        loads,
        capacity or options["capacity"],
        minutes=None
        if options["max_shift"] is None and not timed
        else _minutes(travel, places, distances, monitor),
        stop_minutes=stays,
        max_shift=options["max_shift"],
        vehicles=fleets,
        distance_cost=options["distance_cost"],
        vehicle_cost=options["vehicle_cost"],
        ids=places["id"].tolist(),
    )
    return Instance(request, travel, places, problem)


def warn_if_driving_has_no_price(request: Request) -> None:
    if request.options["distance_cost"] == 1:
        request.monitor.warn(
            "Fixed costs are added to driving at a cost of 1 a "
            f"{request.options['measure'].removesuffix('s')}. If it costs otherwise, give "
            "--distance-cost."
        )


def loads_of(request: Request) -> Floats:
    customers = request.tables["customers"]
    if "load" not in customers or request.options["weight"]:
        return demand_of(request, customers)
    request.monitor.note('A vehicle carries the column "load".')
    if "demand" not in customers or customers["load"].notna().all():
        return numbers(customers, "load")
    return numbers(customers.assign(load=customers["load"].fillna(customers["demand"])), "load")


def all_places(sites: pd.DataFrame, customers: pd.DataFrame, travel: Travel) -> GeoDataFrame:
    for table in (customers, sites):
        positions(table, plane=travel.mode == "plane")
    return pd.concat([table[["id", "geometry"]] for table in (sites, customers)], ignore_index=True)


def _minutes(travel: Travel, places: GeoDataFrame, distances: Floats, monitor: Monitor) -> Floats:
    """The time of the very ways that are driven: the shortest way is not the fastest."""
    if travel.measure == "minutes":
        return distances
    if travel.mode != "road":
        return distances * 60 / travel.speed
    minutes, everyone = np.empty(distances.shape), np.arange(len(places))
    for starts in np.array_split(everyone, 1 + distances.size // 5000):
        monitor.raise_if_stopped()
        monitor.progress("Timing the shortest ways", starts[0] / len(places))
        pairs = np.tile(everyone, len(starts)), np.repeat(starts, len(places))
        timed = travel.km_and_minutes(places, places, *pairs, monitor=monitor.muted())[1]
        minutes[starts] = timed.reshape(len(starts), -1)
    return minutes
