"""`geoplan design returns`: collection points and depots over several periods."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
import pandas as pd

from geoplan.analyses.declaration import Request
from geoplan.errors import InputError
from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results.presenter import Objective
from geoplan.network import ReturnsProblem
from geoplan.network import table_arrays as cells
from geoplan.network.analysis import CUSTOMERS, declare, design_special
from geoplan.network.arrays import priced
from geoplan.network.columns import CUSTOMER
from geoplan.network.legs import USUAL_SPEED, read_legs
from geoplan.network.plan import Flow, Network, PlanDetails, Use
from geoplan.network.returns.plan import PeriodPlan
from geoplan.network.returns.problem import LEGS
from geoplan.network.settings import setting, settings_of
from geoplan.solver.proof import ROUNDING
from geoplan.tables import Column, TableSpec, cell_error
from geoplan.tables.cells import column_or
from geoplan.tables.specs import CAPACITY, OPEN_TODAY, STATUS
from geoplan.wording import listed

DEPOTS = TableSpec(
    "depots", "The depots, which deliver and take returns.", located="optional", identified=True
)
POINTS = TableSpec(
    "points",
    "The collection points that may open; a capacity is for one period.",
    (CAPACITY, STATUS, OPEN_TODAY),
    located="optional",
    identified=True,
)
DEMAND = TableSpec(
    "demand",
    "What each customer gets and sends back in each period.",
    (
        CUSTOMER,
        Column("period", "The period's name.", kind="text", required=True),
        Column("deliveries", "The quantity from a depot.", default=0, minimum=0),
        Column("returns", "The quantity to a collection point.", default=0, minimum=0),
    ),
    key=("customer", "period"),
)
PERIODS = TableSpec(
    "periods",
    "The periods in their order. Without it, they are those of the table demand.",
    (
        Column("period", "The period's name.", kind="text", required=True),
        Column("max_points", "The most points open. Empty: no limit.", minimum=0, unlimited=True),
        Column("speed", "Empty: the roads' own speeds, or 60.", unit="km/h", minimum=0.1),
    ),
    key=("period",),
)
SETTINGS = (
    setting("rate", "the cost of moving one unit one km", 1),
    setting("radius", "the km within which a point counts as near; required"),
    setting("every_depot", "1 if every depot must receive returns", 0, maximum=1, whole=True),
    setting("max_points", "for periods that give none", whole=True),
    setting("speed", "km/h, for periods that give none", minimum=0.1),
)
OBJECTIVES = (
    Objective("cost", "Cost"),
    Objective("time", "Time on the links", "h"),
    Objective("service", "Returns with a point nearby", "%"),
)
_COSTS = ("Depots → customers", "Customers → points", "Points → depots")


def read(request: Request) -> Network:
    depots, points, customers, demand = (
        request.tables[name] for name in ("depots", "points", "customers", "demand")
    )
    settings, monitor = settings_of(request, SETTINGS), request.monitor
    if math.isnan(settings["radius"]):
        remedy = "Add the row radius to the table settings, or give --set radius=KM."
        raise InputError("The service radius is missing.", remedy, source="settings")
    periods = request.tables.get("periods", pd.DataFrame({"period": demand["period"].unique()}))
    names, zones = list(periods["period"]), cells.ids_of(customers)
    at = (
        cells.look_up(demand, "period", names, "periods"),
        cells.look_up(demand, "customer", zones, "customers"),
    )
    deliveries, returns = (
        cells.spread(at, (len(names), len(zones)), column_or(demand, name, 0.0), 0.0)
        for name in ("deliveries", "returns")
    )
    cells.refuse_no_demand(demand, returns)
    most = column_or(periods, "max_points", np.nan)
    if (broken := most % 1 > 0).any():
        fault, remedy = "This is not a whole number.", "Leave out the fraction."
        raise cell_error(periods, int(broken.argmax()), "max_points", fault, remedy)
    if quiet := [name for name, own in zip(names, returns, strict=True) if not own.any()]:
        monitor.note(f"The service leaves out the periods with no returns: {listed(quiet)}.")
    if column_or(points.select_dtypes("number"), "fixed_cost", 0.0).any():
        monitor.warn("The points' fixed_cost is not used: this model counts transport only.")
    ways = read_legs(request, LEGS, ("returns",))
    speeds = settings.over("speed", column_or(periods, "speed", np.nan))
    if np.isnan(speeds).any() and ways[LEGS[0]].travel.mode != "road":
        monitor.note(f"A period with no speed is driven at {USUAL_SPEED:g} km/h.")
    to_points = ways["customers-points"]
    to_points.insist(np.isfinite(to_points.distance), "distance")
    problem = ReturnsProblem(
        points=cells.facilities_of(points.drop(columns="fixed_cost", errors="ignore")),
        depots=cells.ids_of(depots),
        customers=zones,
        periods=names,
        deliveries=deliveries,
        returns=returns,
        unit_costs={leg: way.unit_costs(settings["rate"])[..., 0] for leg, way in ways.items()},
        hours={
            leg: [
                way.minutes(np.nan_to_num(speed, nan=USUAL_SPEED), by_road=np.isnan(speed)) / 60
                for speed in speeds
            ]
            for leg, way in ways.items()
        },
        near=to_points.distance <= settings["radius"] * (1 + ROUNDING),
        capacities=column_or(points, "capacity", np.inf),
        max_points=np.nan_to_num(settings.over("max_points", most), nan=len(points)),
        every_depot=bool(settings["every_depot"]),
    )
    kinds = {"depots": "depot", "points": "collection point"}
    amounts, details = (deliveries + returns).sum(axis=0), partial(_details, problem)
    return Network(ANALYSIS.title, problem, OBJECTIVES, ways, kinds, ("points",), amounts, details)


def _details(problem: ReturnsProblem, candidate: Candidate[PeriodPlan]) -> PlanDetails:
    uses, flows, costs = [], [], dict.fromkeys(_COSTS, 0.0)
    everywhere, unlimited = np.full(len(problem.depots), True), np.full(len(problem.depots), np.inf)
    for plan in candidate.plans:
        name, onward = problem.periods[plan.period], plan.flows["points-depots"]
        sent, received = plan.flows["depots-customers"].sum(axis=1), onward.sum(axis=0)
        uses += [
            Use("points", plan.open, onward.sum(axis=1), problem.capacities, {}, "returns", name),
            Use("depots", everywhere, sent, unlimited, {}, "deliveries", name),
            Use("depots", everywhere, received, unlimited, {}, "returns", name),
        ]
        for leg, item in zip(LEGS, _COSTS, strict=True):
            product = "deliveries" if leg == LEGS[0] else "returns"
            unit_costs, hours = (
                problem.unit_costs[leg][plan.period],
                problem.hours[leg][plan.period],
            )
            flows.append(Flow(leg, product, plan.flows[leg], unit_costs, hours * 60, name))
            costs[item] += float(priced(plan.flows[leg], unit_costs).sum())
    return PlanDetails(uses, flows, costs)


ANALYSIS = declare(
    "design returns",
    "Returns network",
    "Choose the collection points of each period, and the depots for deliveries and returns, "
    "weighing cost, time and service.",
    required=(DEPOTS, POINTS, CUSTOMERS, DEMAND),
    optional=(PERIODS,),
    settings=SETTINGS,
    objectives=tuple(objective.name for objective in OBJECTIVES),
    solve=partial(design_special, read),
)
