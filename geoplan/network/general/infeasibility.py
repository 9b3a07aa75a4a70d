"""Why a network has no plan, in the user's words. The simplest causes are looked for first."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from geoplan.arrays import Flags, Indices
from geoplan.monitor import Monitor
from geoplan.multiobjective.formulation import ScalarisedMilp
from geoplan.network.arrays import rows_of
from geoplan.network.general.flow_bounds import obtainable, wanted
from geoplan.network.general.merging import with_customers_merged
from geoplan.network.general.problem import NetworkProblem, Orders
from geoplan.network.general.shortfalls import capacity_shortfalls
from geoplan.network.general.solving import network_model
from geoplan.solver.infeasibility import ids_where, trial
from geoplan.solver.proof import Cause, Search
from geoplan.wording import as_given, listed


def network_causes(problem: NetworkProblem, monitor: Monitor) -> tuple[Cause, ...]:
    monitor.progress("Finding what falls short")
    return (
        (*_contradictions(problem), *_missing_lanes(problem))
        or tuple(
            capacity_shortfalls(with_customers_merged(problem), trial(Search(monitor=monitor)))
        )
        or tuple(_rules_to_ease(problem, monitor))
    )


def _contradictions(problem: NetworkProblem) -> Iterator[Cause]:
    sites, facilities = problem.sites, problem.sites.facilities
    for limit in problem.group_limits:
        members, group = sites.in_group(limit.group), limit.group
        required, allowed = facilities.required & members, facilities.allowed & members
        if limit.min_open > limit.max_open:
            message = f"The {group} have a min_open of {limit.min_open:g}, which is above max_open."
            yield Cause(message, "groups", (group,), limit.min_open - limit.max_open)
        elif required.sum() > limit.max_open:
            message = f"{required.sum()} {group} are required, but max_open is {limit.max_open:g}."
            yield Cause(
                message,
                "sites",
                ids_where(facilities.ids, required),
                required.sum() - limit.max_open,
            )
        elif allowed.sum() < limit.min_open:
            message = f"Only {allowed.sum()} {group} may open, but min_open is {limit.min_open:g}."
            yield Cause(message, "groups", (group,), limit.min_open - allowed.sum())
    for site in rows_of(facilities.required & (sites.min_loads > problem.largest_capacities)):
        name, least, most = (
            facilities.ids[site],
            sites.min_loads[site],
            problem.largest_capacities[site],
        )
        message = (
            f"{name} must be open, but its min_load of {as_given(least)} is above its capacity "
            f"of {as_given(most)}."
        )
        yield Cause(message, "sites", (name,), float(least - most))


def _missing_lanes(problem: NetworkProblem) -> Iterator[Cause]:
    count, lanes, recipes = len(problem.sites), problem.lanes, problem.recipes
    # A site that cannot get an input cannot make the product, which may in turn starve others.
    able, starved = problem, np.zeros(len(recipes.site), dtype=bool)
    while True:
        has, capacities = obtainable(able), able.supply.capacities.copy()
        makes = (
            able.supply.offered[recipes.site, recipes.product]
            & problem.sites.facilities.allowed[recipes.site]
        )
        lacking = makes & (recipes.quantities > 0) & ~has[recipes.site, recipes.input]
        if not lacking.any():
            break
        starved |= lacking
        capacities[recipes.site[lacking], recipes.product[lacking]] = 0
        able = replace(able, supply=replace(able.supply, capacities=capacities))

    def cut_off(orders: Orders, near: Indices, far: Indices, useful: Flags) -> Flags:
        linked, own = np.zeros(useful.shape, dtype=bool), useful[far, lanes.product]
        linked[near[own], lanes.product[own]] = True
        return ((orders.quantities > 0) & np.isinf(orders.penalties)).any(axis=(2, 3)) & ~linked[
            count:
        ]

    unfed = cut_off(problem.demand, lanes.destination, lanes.origin, has)
    unsupplied = cut_off(problem.demand, lanes.destination, lanes.origin, obtainable(problem))
    unlinked = cut_off(
        problem.demand, lanes.destination, lanes.origin, np.ones(has.shape, dtype=bool)
    )
    stranded = cut_off(problem.returns, lanes.origin, lanes.destination, wanted(problem))
    for n, product in enumerate(problem.products):
        if ids := ids_where(problem.customers, unlinked[:, n]):
            yield Cause(
                f"No lane brings {product} to {listed(ids)}. Add one, or raise its max_distance.",
                "customers",
                ids,
            )
        if (lost := unsupplied[:, n] & ~unlinked[:, n]).any():
            feeders = lanes.origin[
                (lanes.product == n) & np.isin(lanes.destination - count, np.flatnonzero(lost))
            ]
            yield _empty_feeders(problem, product, np.isin(np.arange(count), feeders), lost)
        if ids := ids_where(problem.customers, stranded[:, n]):
            message = (
                f"No lane takes {product} from {listed(ids)} to a site that can use it or "
                "dispose of it."
            )
            yield Cause(message, "customers", ids)
    if (unfed & ~unsupplied).any():
        for used, made in np.unique(np.c_[recipes.input, recipes.product][starved], axis=0):
            own = starved & (recipes.input == used) & (recipes.product == made)
            ids = tuple(problem.places[site] for site in recipes.site[own])
            message = (
                f"No lane brings {problem.products[used]} to {listed(ids)}, where "
                f"{problem.products[made]} is made from it."
            )
            yield Cause(message, "sites", ids)


def _empty_feeders(problem: NetworkProblem, product: str, feeders: Flags, lost: Flags) -> Cause:
    customers = ids_where(problem.customers, lost)
    if ids := ids_where(problem.places, feeders & problem.sites.facilities.allowed):
        message = f"No lane brings {product} from a source to {listed(ids)}"
        return Cause(f"{message}, so it cannot reach {listed(customers)}.", "sites", ids)
    message = f"No site that may open has a lane that brings {product} to {listed(customers)}."
    return Cause(message, "customers", customers)


def _rules_to_ease(problem: NetworkProblem, monitor: Monitor) -> Iterator[Cause]:
    """Each rule without which there is a plan."""

    def has_plan(**changes: Any) -> bool:
        eased = replace(problem, **changes)
        model = network_model(eased if eased.single_source.any() else with_customers_merged(eased))
        return (
            ScalarisedMilp(model, model.parts).any_plan(trial(Search(monitor=monitor))).candidate
            is not None
        )

    sites = problem.sites
    for limit in problem.group_limits:
        others, group = (
            tuple(other for other in problem.group_limits if other is not limit),
            limit.group,
        )
        if limit.min_open and has_plan(group_limits=(*others, replace(limit, min_open=0))):
            message = (
                f"There is too little load for {limit.min_open:g} {group} to reach their "
                "min_load. Lower min_open."
            )
            yield Cause(message, "groups", (group,))
        elif limit.max_open < sites.in_group(group).sum() and has_plan(group_limits=others):
            low, high = int(limit.max_open), int(sites.in_group(group).sum())
            while high - low > 1:
                middle = (low + high) // 2
                enough = has_plan(group_limits=(*others, replace(limit, max_open=middle)))
                low, high = (low, middle) if enough else (middle, high)
            message = (
                f"{group}: max_open is {limit.max_open:g}, which is too few. With {high} there "
                "is a plan."
            )
            yield Cause(message, "groups", (group,), high - limit.max_open)
    if problem.single_source.any() and has_plan(single_source=np.zeros_like(problem.single_source)):
        yield Cause(
            "There is a plan only if some customer may use several sites. Set "
            "single_source to no, or add capacity or lanes.",
            "groups",
        )
    for group in dict.fromkeys(sites.groups):
        own = sites.in_group(group) & (sites.min_loads > 0)
        if own.any() and has_plan(sites=replace(sites, min_loads=sites.min_loads * ~own)):
            yield Cause(
                f"The {group} that are needed cannot all reach their min_load. Lower it.",
                "sites",
                ids_where(problem.places, own),
            )
