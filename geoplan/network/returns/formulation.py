"""The returns network as a MILP for each period; the periods share no decision.

Customers j, points c, depots d. The binaries are s[j,d] (d supplies j), l[c,d] (c is open and
sends to d) and r[j,c,d] (j's returns go through c to d). r is the product of j's choice of c and
c's choice of d, so the load on the second leg is linear in it.

    Σ_d s[j,d] = 1                                  if j has deliveries
    Σ_c,d r[j,c,d] = 1                              if j has returns
    r[j,c,d] ≤ l[c,d] ≤ Σ_j r[j,c,d]
    Σ_j returns[j]·r[j,c,d] ≤ capacity[c]·l[c,d]
    Σ_d l[c,d] ≤ 1,  Σ_c,d l[c,d] ≤ max_points,  optionally Σ_c l[c,d] ≥ 1

    cost    = Σ deliveries[j]·cost(d,j)·s + Σ returns[j]·(cost(j,c) + cost(c,d))·r
    time    = Σ hours(d,j)·s + Σ hours(j,c)·r + Σ hours(c,d)·l
    service = Σ share[j]·near[j,c]·r
"""

from __future__ import annotations

from functools import partial

import numpy as np

from geoplan.arrays import Floats, Indices
from geoplan.multiobjective.problem import Formulation, MultiModel
from geoplan.network.arrays import LEAN, NOWHERE, STRICT, priced
from geoplan.network.assignment_variables import Choice
from geoplan.network.returns.plan import PeriodPlan, evaluate
from geoplan.network.returns.problem import LEGS, ReturnsProblem
from geoplan.solver.programme import Programme


def returns_model(problem: ReturnsProblem) -> MultiModel[PeriodPlan]:
    return MultiModel(
        ("cost", "time", "service"),
        tuple(partial(period_formulation, problem, n) for n in range(len(problem.periods))),
        frozenset({"service"}),
        highs_options={**LEAN, **STRICT},
    )


def period_formulation(problem: ReturnsProblem, period: int) -> Formulation[PeriodPlan]:
    deliveries, returns = problem.deliveries[period], problem.returns[period]
    depots, programme = len(problem.depots), Programme()
    routes = problem.routes(period).reshape(len(returns), -1)
    supply = Choice(programme, problem.ways(LEGS[0], period).T, deliveries > 0)
    route = Choice(programme, routes, returns > 0)
    exists = routes[returns > 0].any(axis=0)
    links = programme.add_columns(np.zeros(len(exists)), 0, exists, integer=True)
    _use_open_links_only(problem, period, programme, route, links)
    if returns.any():
        _limit_open_points(problem, period, programme, links.reshape(-1, depots))

    def per_route(of_point: Floats) -> Floats:
        return np.repeat(of_point, depots, axis=1)

    out, back, onward = (problem.unit_costs[leg][period] for leg in LEGS)
    cost = programme.total(
        supply.by_column(priced(deliveries[:, None], out.T)),
        route.by_column(priced(returns[:, None], per_route(back) + onward.ravel())),
    )
    out, back, onward = (problem.hours[leg][period] for leg in LEGS)
    on_links = 0, links[exists], onward.ravel()[exists]
    time = programme.total(supply.by_column(out.T), route.by_column(per_route(back)), on_links)
    near = per_route(problem.service_shares(period)[:, None] * problem.near)
    service = programme.total(route.by_column(near))

    def read(levels: Floats) -> tuple[PeriodPlan, dict[str, float]]:
        taken = route.read(levels)
        point = np.where(taken == NOWHERE, NOWHERE, taken // depots)
        onward = np.full(len(problem.points), NOWHERE)
        onward[point[taken != NOWHERE]] = taken[taken != NOWHERE] % depots
        plan = evaluate(problem, period, supply.read(levels), point, onward)
        return plan, dict(plan.values)

    return Formulation(programme, {"cost": cost, "time": time, "service": service}, read)


def _use_open_links_only(
    problem: ReturnsProblem, period: int, programme: Programme, route: Choice, links: Indices
) -> None:
    returns, rows = problem.returns[period], np.arange(len(links))
    programme.add_links(route.variables, links[route.columns])
    programme.add_sums(len(rows), (rows, links, 1), route.by_column(-1), upper=0)
    room = np.repeat(problem.capacities, len(problem.depots))
    excess = programme.sums(len(rows), route.by_column(returns[:, None]), (rows, links, -room))
    programme.add_rows(excess[room < returns.sum()], upper=0)


def _limit_open_points(
    problem: ReturnsProblem, period: int, programme: Programme, links: Indices
) -> None:
    point, depot = np.indices(links.shape)
    least = np.where(problem.points.required, 1, -np.inf)
    programme.add_sums(len(links), (point, links, 1), lower=least, upper=1)
    if problem.max_points[period] < len(links):
        programme.add_sums(1, (0, links, 1), upper=problem.max_points[period])
    if problem.every_depot:
        programme.add_sums(len(problem.depots), (depot, links, 1), lower=1)
