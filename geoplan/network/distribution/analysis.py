"""`geoplan design distribution`: plants, warehouses and regions."""

from __future__ import annotations

from functools import partial

import numpy as np

from geoplan.analyses.declaration import Request
from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results.presenter import Objective
from geoplan.network import DistributionProblem
from geoplan.network import table_arrays as cells
from geoplan.network.analysis import CUSTOMERS, declare, design_special
from geoplan.network.columns import CUSTOMER
from geoplan.network.distribution.plan import DistributionPlan
from geoplan.network.legs import read_legs
from geoplan.network.plan import Flow, Network, PlanDetails, Use
from geoplan.network.settings import setting, settings_of
from geoplan.tables import Column, TableSpec
from geoplan.tables.cells import column_or
from geoplan.tables.specs import CAPACITY, FIXED_COST, OPEN_TODAY, STATUS
from geoplan.wording import listed

INBOUND, OUTBOUND = "plants-sites", "sites-customers"
PLANTS = TableSpec(
    "plants",
    "The plants, each of which makes its own goods.",
    (Column("capital_cost", "The cost of holding one of its pallets for a day.", minimum=0),),
    located="optional",
    identified=True,
)
SITES = TableSpec(
    "sites",
    "The warehouses that may open.",
    (
        Column("handling_cost", "The cost of a pallet passing through.", minimum=0),
        Column("min_capital_cost", "The least yearly cost of its stock, if open.", minimum=0),
        FIXED_COST,
        CAPACITY,
        STATUS,
        OPEN_TODAY,
    ),
    located="optional",
    identified=True,
)
DEMAND = TableSpec(
    "demand",
    "What each customer takes from each plant.",
    (
        CUSTOMER,
        Column("plant", "The plant's id.", kind="text", required=True),
        Column("quantity", "Pallets a year.", required=True, minimum=0),
    ),
    key=("customer", "plant"),
)
SETTINGS = (
    setting("inbound_rate", "the cost of a pallet-km from plant to warehouse", 1),
    setting("outbound_rate", "the cost of a pallet-km from warehouse to customer", 1),
    setting("speed", "km/h, where there are no roads", 60, minimum=0.1),
    setting("rotation_days", "the days that a pallet stays in stock", 0),
    setting("truck_load", "pallets on a truck from a plant", 0),
    setting("working_days", "days a year", 250, maximum=366),
)
OBJECTIVES = (Objective("cost", "Cost"), Objective("time", "Longest ride", "min"))
_COSTS = {
    "inbound": "Plants → sites",
    "outbound": "Sites → customers",
    "handling": "Handling",
    "capital": "Capital in stock",
    "fixed": "Fixed costs",
}


def read(request: Request) -> Network:
    plants, sites, customers, demand = (
        request.tables[name] for name in ("plants", "sites", "customers", "demand")
    )
    settings, monitor = settings_of(request, SETTINGS), request.monitor
    goods, regions = cells.ids_of(plants), cells.ids_of(customers)
    at = (
        cells.look_up(demand, "customer", regions, "customers"),
        cells.look_up(demand, "plant", goods, "plants"),
    )
    quantities = cells.spread(at, (len(regions), len(goods)), demand["quantity"], 0.0)
    cells.refuse_no_demand(demand, quantities)
    if len(idle := customers["id"][~quantities.any(axis=1)]):
        monitor.warn(f"There is no demand for {listed(idle)}, so no ride there is counted.")
    ways = read_legs(request, (INBOUND, OUTBOUND), goods, "plants")
    inbound = ways[INBOUND].unit_costs(settings["inbound_rate"])
    for rate, leg in (("inbound_rate", INBOUND), ("outbound_rate", OUTBOUND)):
        if not settings.given(rate) and np.isnan(ways[leg].given_costs).all():
            monitor.warn(f"There is no {rate}, so a pallet-km costs 1 there. Set it in settings.")
    capital_costs = column_or(plants, "capital_cost", 0.0)
    if capital_costs.any() and not (settings["rotation_days"] or settings["truck_load"]):
        monitor.warn("capital_cost has no effect while rotation_days and truck_load are 0.")
    if ways[OUTBOUND].travel.mode == "road":
        monitor.note("Rides take the roads' own time, not that of the setting speed.")
    problem = DistributionProblem(
        sites=cells.facilities_of(sites),
        customers=regions,
        quantities=quantities,
        inbound_costs=np.einsum("kik->ki", inbound),
        outbound_costs=ways[OUTBOUND].unit_costs(settings["outbound_rate"]).transpose(1, 0, 2),
        minutes=ways[OUTBOUND].minutes(settings["speed"], by_road=True).T,
        handling_costs=column_or(sites, "handling_cost", 0.0),
        min_capital_costs=column_or(sites, "min_capital_cost", 0.0),
        capacities=column_or(sites, "capacity", np.inf),
        capital_costs=capital_costs,
        rotation_days=settings["rotation_days"],
        truck_load=settings["truck_load"],
        working_days=settings["working_days"],
    )
    kinds = {"plants": "plant", "sites": "warehouse"}
    details = partial(_details, problem, goods)
    return Network(
        ANALYSIS.title, problem, OBJECTIVES, ways, kinds, ("sites",), problem.loads, details
    )


def _details(
    problem: DistributionProblem, goods: list[str], candidate: Candidate[DistributionPlan]
) -> PlanDetails:
    plan, flows = candidate.plan, []
    serves = np.arange(len(problem.sites))[:, None] == plan.site_of
    for n, product in enumerate(goods):
        shipped = plan.volumes.T * (np.arange(len(goods)) == n)[:, None]
        delivered = serves * problem.quantities[:, n]
        flows += [
            Flow(INBOUND, product, shipped, problem.inbound_costs),
            Flow(OUTBOUND, product, delivered, problem.outbound_costs[..., n].T, problem.minutes.T),
        ]
    per_site = {f"{name}_cost": own for name, own in plan.costs.items() if own.any()}
    uses = [
        Use("sites", plan.open, plan.volumes.sum(axis=1), problem.capacities, per_site),
        Use(
            "plants",
            np.full(len(goods), True),
            plan.volumes.sum(axis=0),
            np.full(len(goods), np.inf),
        ),
    ]
    return PlanDetails(
        uses, flows, {_COSTS[name]: float(own.sum()) for name, own in plan.costs.items()}
    )


ANALYSIS = declare(
    "design distribution",
    "Distribution network",
    "Choose the warehouses between plants and regions, for the least cost of transport, handling "
    "and stock, or the shortest longest ride.",
    required=(PLANTS, SITES, CUSTOMERS, DEMAND),
    settings=SETTINGS,
    objectives=tuple(objective.name for objective in OBJECTIVES),
    solve=partial(design_special, read),
)
