"""`geoplan design waste`: several products through plants, sorting points and landfills."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np

from geoplan.analyses.declaration import Request
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results.presenter import Objective
from geoplan.network import WasteProblem
from geoplan.network import table_arrays as cells
from geoplan.network.analysis import CUSTOMERS, declare, design_special
from geoplan.network.arrays import ends
from geoplan.network.leg_costs import LegCosts
from geoplan.network.legs import read_legs
from geoplan.network.plan import Flow, Network, PlanDetails, Use
from geoplan.network.settings import Settings, setting, settings_of
from geoplan.network.waste import specs as specs
from geoplan.network.waste.plan import WastePlan
from geoplan.network.waste.problem import LEGS, TIERS
from geoplan.tables import cell_error, numbers
from geoplan.tables.cells import column_or
from geoplan.wording import listed

SETTINGS = (
    setting("rate", "for legs and products with no row in rates"),
    setting("recovered_share", "for sorting points that give none", maximum=1),
)
KINDS = {"plants": "plant", "sorting": "sorting point", "landfills": "landfill"}
# For each column of a tier's products: the value of an empty cell.
_EMPTY = {"capacity": np.inf, "waste_share": 0.0, "max_waste": np.inf, "recovered_share": np.nan}


def read(request: Request) -> Network:
    tables, settings = request.tables, settings_of(request, SETTINGS)
    demand, customers = tables["demand"], cells.ids_of(tables["customers"])
    products = list(demand["product"].unique())
    at = (
        cells.look_up(demand, "customer", customers, "customers"),
        cells.look_up(demand, "product", products, "demand"),
    )
    shape = len(customers), len(products)
    quantities = cells.spread(at, shape, demand["quantity"], 0.0)
    cells.refuse_no_demand(demand, quantities)
    plants, sorting, landfills = (_per_product(request, tier, products) for tier in TIERS)
    if "plants" in tables:
        shares = numbers(demand, "waste_share")
    else:
        request.monitor.note("There are no plants, so only the customers' waste is planned.")
        shares = column_or(demand, "waste_share", 1.0)
    waste_shares = cells.spread(at, shape, shares, 0.0)
    tiers = dict(zip(TIERS, (plants, sorting, landfills), strict=True))
    capacities = {tier: own["capacity"] for tier, own in tiers.items()}
    ways = read_legs(request, LEGS, products)
    problem = WasteProblem(
        facilities={tier: cells.facilities_of(tables[tier]) for tier in TIERS if tier in tables},
        customers=customers,
        products=products,
        demand=quantities,
        waste_shares=waste_shares,
        unit_costs=_unit_costs(
            request, settings, ways, products, {**capacities, "customers": quantities}
        ),
        capacities=capacities,
        plant_waste_shares=plants["waste_share"],
        max_waste=plants["max_waste"],
        recovered_shares=np.nan_to_num(
            settings.over("recovered_share", sorting["recovered_share"])
        ),
    )
    chosen = tuple(tier for tier in TIERS if tier in tables)
    amounts = (problem.waste if problem.municipal else quantities).sum(axis=1)
    details = partial(_details, problem, tuple(ways), chosen)
    objectives = (Objective("cost", "Cost"),)
    return Network(ANALYSIS.title, problem, objectives, ways, KINDS, chosen, amounts, details)


def _per_product(request: Request, tier: str, products: list[str]) -> dict[str, Floats]:
    """Each column as facilities × products; 0 where a facility has no row for a product."""
    spec = specs.PRODUCTS_OF[tier]
    ids = cells.ids_of(request.tables[tier]) if tier in request.tables else []
    shape = len(ids), len(products)
    if (table := request.tables.get(spec.name)) is None:
        if ids:
            raise InputError(
                f'The table "{spec.name}" is missing or empty.', f"Add it. {spec.help}"
            )
        return {name: np.zeros(shape) for name in _EMPTY}
    at = (
        cells.look_up(table, spec.key[0], ids, tier),
        cells.look_up(table, "product", products, "demand"),
    )
    if unused := [name for n, name in enumerate(ids) if n not in at[0]]:
        request.monitor.warn(f"{spec.name} has no row for {listed(unused)}: nothing goes there.")
    return {
        name: cells.spread(at, shape, column_or(table, name, empty), 0.0)
        for name, empty in _EMPTY.items()
        if name in [column.name for column in spec.columns]
    }


def _unit_costs(
    request: Request,
    settings: Settings,
    ways: Mapping[str, LegCosts],
    products: list[str],
    handled: Mapping[str, Floats],
) -> dict[str, Floats]:
    rates, costs = _rates(request, products), {}
    for leg, way in ways.items():
        own = settings.over("rate", rates[leg])
        needed = np.all([(handled[end] > 0).any(axis=0) for end in ends(leg)], axis=0)
        lacking = needed & np.isnan(own) & np.isnan(way.given_costs).all(axis=(0, 1))
        route = " to ".join(ends(leg))
        # A whole leg that the table leaves out is taken as shut on purpose.
        shut = "rates" in request.tables and np.isnan(own).all()
        if lacking.any() and not shut:
            raise InputError(
                f"There is no rate from {route} for {listed(np.array(products)[lacking])}.",
                "Add a row to the table rates, or give one for all with the setting rate.",
                source="rates",
            )
        if np.isnan(way.given_costs[:, :, needed & np.isnan(own)]).any():
            request.monitor.warn(
                f"There is no rate from {route}, so only pairs with a unit_cost in legs are used."
            )
        costs[leg] = way.unit_costs(own)
    return costs


def _rates(request: Request, products: list[str]) -> dict[str, Floats]:
    rates = {leg: np.full(len(products), np.nan) for leg in LEGS}
    if (table := request.tables.get("rates")) is None:
        return rates
    product = cells.look_up(table, "product", products, "demand")
    for position in np.argsort(product, kind="stable").tolist():
        row = table.iloc[position]
        if (leg := f"{row['origin']}-{row['destination']}") not in rates:
            problem = f"Nothing moves from {row['origin']} to there."
            raise cell_error(table, position, "destination", problem, f"Use {', '.join(LEGS)}.")
        rates[leg][slice(None) if product[position] < 0 else product[position]] = row["rate"]
    return rates


def _details(
    problem: WasteProblem,
    legs: tuple[str, ...],
    tiers: tuple[str, ...],
    candidate: Candidate[WastePlan],
) -> PlanDetails:
    plan, products = candidate.plan, list(enumerate(problem.products))
    flows = [
        Flow(leg, name, plan.flows[leg][..., n], problem.unit_costs[leg][..., n])
        for leg in legs
        for n, name in products
    ]
    uses = [
        Use(tier, plan.open[tier], plan.loads[tier][:, n], problem.capacities[tier][:, n], {}, name)
        for tier in tiers
        for n, name in products
    ]
    costs = {" → ".join(ends(leg)).capitalize(): plan.costs[leg] for leg in legs}
    return PlanDetails(uses, flows, costs | {f"Fixed: {tier}": plan.costs[tier] for tier in tiers})


ANALYSIS = declare(
    "design waste",
    "Waste network",
    "Choose the plants, sorting points and landfills that supply several products and take their "
    "waste at the least cost.",
    required=(CUSTOMERS, specs.DEMAND, specs.LANDFILLS, specs.PRODUCTS_OF["landfills"]),
    optional=(
        specs.SORTING,
        specs.PRODUCTS_OF["sorting"],
        specs.PLANTS,
        specs.PRODUCTS_OF["plants"],
        specs.RATES,
    ),
    settings=SETTINGS,
    objectives=("cost",),
    solve=partial(design_special, read),
)
