"""The recheck of a network plan against its problem, without the solver."""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Floats
from geoplan.network.arrays import NOWHERE, require
from geoplan.network.general.plan import NetworkPlan
from geoplan.solver.limits import fits

# What enters and leaves a place may differ by this share, as sums of fractions do.
_BALANCE = 1e-9


def check_plan(plan: NetworkPlan) -> None:
    """Raise `PlanCheckError` unless the plan keeps every rule."""
    _check_sites(plan)
    _check_limits(plan)
    _check_balance(plan)
    _check_customers(plan)


def _equal(one: Floats, other: Floats) -> bool:
    return bool((abs(one - other) <= _BALANCE * np.maximum(one, other)).all())


def _check_sites(plan: NetworkPlan) -> None:
    sites, sizes, steps = plan.problem.sites, plan.problem.sizes, np.diff(plan.open.astype(int))
    require(plan.open[sites.with_status("required")], "a required site is closed")
    require(~plan.open[sites.with_status("forbidden")], "a forbidden site is open")
    require(steps[sites.with_status("candidate")] >= 0, "a new site closes again")
    require(steps[sites.with_status("existing")] <= 0, "a closed site opens again")
    for limit in plan.problem.group_limits:
        count = plan.open[sites.in_group(limit.group)].sum(axis=0)
        holds = (limit.min_open <= count) & (count <= limit.max_open)
        require(holds, f"the number of open {limit.group} is out of range")
    sized = np.flatnonzero(plan.size != NOWHERE)
    require(sizes.site[plan.size[sized]] == sized, "a site has another site's size")
    needs_size = np.isin(np.arange(len(sites)), sizes.site) & plan.open.any(axis=1)
    require(plan.size[needs_size] != NOWHERE, "an open site has no size")


def _check_limits(plan: NetworkPlan) -> None:
    problem, sites, opened = plan.problem, plan.problem.sites, plan.open[:, :, None]
    parts = plan.flows, plan.made, plan.disposed, plan.stock
    parts_of_orders = plan.unserved_demand, plan.unserved_returns
    require([(part >= 0).all() for part in (*parts, *parts_of_orders)], "a quantity is negative")
    require(plan.open | ~plan.busy, "a closed site is in use")
    for amounts, limits, fault in (
        (plan.throughput, plan.capacities[:, None, None], "a site is over its capacity"),
        (opened * sites.min_loads[:, None, None], plan.throughput, "a site is under its min_load"),
        (plan.load_of(plan.stock), sites.storage[:, None, None], "a site is over its storage"),
        (plan.made, problem.supply.capacities[..., None], "a supply is over its capacity"),
        (plan.disposed, problem.disposal.capacities[..., None], "a disposal is over its capacity"),
    ):
        require(fits(amounts, limits), fault)


def _check_balance(plan: NetworkPlan) -> None:
    recipes, count = plan.problem.recipes, len(plan.open)
    gained = plan.arrivals[:count] + plan.made
    gained[:, :, 1:] += plan.stock[:, :, :-1]
    lost = plan.departures[:count] + plan.disposed + plan.stock
    used = plan.made[recipes.site, recipes.product] * recipes.quantities[:, None, None]
    np.add.at(lost, (recipes.site, recipes.input), np.maximum(used, 0))
    np.add.at(gained, (recipes.site, recipes.input), np.maximum(-used, 0))
    require(_equal(gained, lost), "goods appear or vanish at a site")


def _check_customers(plan: NetworkPlan) -> None:
    problem, lanes, count = plan.problem, plan.lanes, len(plan.open)
    for name, orders, moved, unserved, customer, site in (
        (
            "demand",
            problem.demand,
            plan.arrivals,
            plan.unserved_demand,
            lanes.destination,
            lanes.origin,
        ),
        (
            "returns",
            problem.returns,
            plan.departures,
            plan.unserved_returns,
            lanes.origin,
            lanes.destination,
        ),
    ):
        require(_equal(moved[count:] + unserved, orders.quantities), f"the {name} is not met")
        require(np.isfinite(orders.penalties[unserved > 0]), f"{name} with no penalty is unserved")
        single = np.r_[np.zeros(count, dtype=bool), problem.single_source][customer]
        lane, period, scenario = np.nonzero(plan.flows * single[:, None, None])
        links = np.unique(np.c_[customer[lane], period, scenario, site[lane]], axis=0)
        alone = len(np.unique(links[:, :3], axis=0)) == len(links)
        require(alone, "a customer with a single source has several")
