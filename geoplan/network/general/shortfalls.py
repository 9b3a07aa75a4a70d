"""Linear programmes with every site open: the capacity that is missing, and endless profit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from geoplan.arrays import Floats
from geoplan.network.general.formulation import NetworkMilp
from geoplan.network.general.problem import Activity, NetworkProblem, Sizes
from geoplan.solver.infeasibility import ids_where
from geoplan.solver.milp import solve_milp
from geoplan.solver.proof import ROUNDING, Cause, Search
from geoplan.wording import listed, rounded_up


def capacity_shortfalls(problem: NetworkProblem, search: Search) -> Iterator[Cause]:
    """An elastic linear programme: each capacity may be passed, and the excess load is least."""
    milp, shape = NetworkMilp(_unlimited(problem)), problem.shape
    programme, loads = milp.programme, problem.loads[:, None]
    programme.costs = np.zeros(len(programme.costs))
    kinds = (
        (
            milp.throughput,
            np.repeat(problem.largest_capacities[:, None, None], shape[2], axis=2),
            1.0,
        ),
        (milp.at_nodes(milp.made), _offered(problem.supply), loads),
        (milp.at_nodes(milp.disposed), _offered(problem.disposal), loads),
    )
    added = []
    for amounts, capacities, weights in kinds:
        cells = np.flatnonzero(np.isfinite(capacities))
        # Stock lets an early period make up for a late one; the late one is then the one to name.
        costs = np.broadcast_to(weights * np.linspace(1.01, 1, shape[2]), capacities.shape)
        costs = costs * np.where(capacities > 0, 1, 2)
        extra = programme.add_columns(costs.flat[cells])
        rows = (cells[:, None] * shape[3] + np.arange(shape[3])).ravel()
        used = sparse.coo_array(amounts[rows])
        terms = (
            (used.row, used.col, used.data),
            (np.arange(len(rows)), np.repeat(extra, shape[3]), -1),
        )
        programme.add_sums(len(rows), *terms, upper=np.repeat(capacities.flat[cells], shape[3]))
        added.append((capacities.shape, cells, extra))
    found = solve_milp(programme, search)
    if found.status != "optimal":
        return
    for name, (own_shape, cells, extra) in zip(("sites", "supply", "disposal"), added, strict=True):
        lacking = np.zeros(own_shape)
        lacking.flat[cells] = found.levels[extra]
        yield from _in_words(problem, name, lacking)


def endless_sale(problem: NetworkProblem) -> tuple[int, int] | None:
    """A site and a product whose sale pays, by a way on which nothing has a capacity."""
    supply, disposal = problem.supply, problem.disposal
    if not (selling := np.isinf(disposal.capacities) & (disposal.unit_costs < 0)).any():
        return None
    opened, idle = (
        _unlimited(problem),
        replace(problem.demand, quantities=0 * problem.demand.quantities),
    )
    unlimited = np.where(np.isinf(problem.largest_capacities), np.inf, 0)
    milp = NetworkMilp(
        replace(
            opened,
            sites=replace(opened.sites, capacities=unlimited, storage=np.zeros(len(unlimited))),
            lanes=problem.lanes.only(
                np.maximum(problem.lanes.origin, problem.lanes.destination) < len(unlimited)
            ),
            demand=idle,
            returns=idle,
            supply=replace(supply, capacities=np.where(np.isinf(supply.capacities), np.inf, 0)),
            disposal=replace(
                disposal,
                capacities=np.where(selling, 1, np.where(np.isinf(disposal.capacities), np.inf, 0)),
            ),
        )
    )
    costs = milp.objectives["cost"] - milp.programme.costs
    levels = solve_milp(replace(milp.programme, costs=costs), Search(0.0)).levels
    if costs @ levels >= -ROUNDING * (abs(costs) @ levels):
        return None
    site, product = np.argwhere(milp.plan(levels).disposed.any(axis=3) & selling)[0, :2]
    return int(site), int(product)


def _unlimited(problem: NetworkProblem) -> NetworkProblem:
    sites, none = problem.sites, np.zeros(0, dtype=np.intp)
    statuses = np.where(sites.facilities.allowed, "required", "forbidden")
    return replace(
        problem,
        sites=replace(
            sites,
            facilities=replace(sites.facilities, statuses=statuses),
            capacities=np.full(len(sites), np.inf),
            min_loads=np.zeros(len(sites)),
        ),
        sizes=Sizes(none, (), np.zeros(0), np.zeros(0)),
        group_limits=(),
        single_source=np.zeros_like(problem.single_source),
        supply=Activity(np.where(_ever(problem.supply), np.inf, 0), 0 * problem.supply.unit_costs),
        disposal=Activity(
            np.where(_ever(problem.disposal), np.inf, 0), 0 * problem.disposal.unit_costs
        ),
    )


def _ever(activity: Activity) -> np.ndarray:
    return np.broadcast_to(
        activity.capacities.any(axis=2, keepdims=True), activity.capacities.shape
    )


def _offered(activity: Activity) -> Floats:
    return np.where(_ever(activity), activity.capacities, np.inf)


def _in_words(problem: NetworkProblem, table: str, lacking: Floats) -> Iterator[Cause]:
    """`lacking` is sites × products × periods, with one product for the sites' own capacity."""
    for group in dict.fromkeys(problem.sites.groups):
        own = lacking * problem.sites.in_group(group)[:, None, None]
        for product, period in np.argwhere(own.any(axis=0)):
            amount = float(f"{own[:, product, period].sum():.11g}")
            ids, when = (
                ids_where(problem.places, own[:, product, period] > 0),
                problem.periods[period],
            )
            what = (
                "capacity"
                if table == "sites"
                else f"{table} capacity for {problem.products[product]}"
            )
            unit = problem.load_unit if table == "sites" or problem.loads[product] == 1 else ""
            when = f" in {when}" if when else ""
            message = (
                f"The {group} lack {rounded_up(amount, unit)} of {what}{when}. "
                f"It would be enough to add it at {listed(ids)}."
            )
            yield Cause(message, "sites", ids, amount)
