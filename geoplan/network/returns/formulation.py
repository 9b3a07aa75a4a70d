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
import pulp

from geoplan.arrays import Floats
from geoplan.multiobjective.problem import Formulation, MultiModel
from geoplan.network.arrays import LEAN, NOWHERE, STRICT, priced
from geoplan.network.assignment_variables import Choice, at_most, binaries
from geoplan.network.returns.plan import PeriodPlan, evaluate
from geoplan.network.returns.problem import LEGS, ReturnsProblem
from geoplan.solver.milp import Solution, Variable, weighted_sum


def returns_model(problem: ReturnsProblem) -> MultiModel[PeriodPlan]:
    return MultiModel(
        ("cost", "time", "service"),
        tuple(partial(period_formulation, problem, n) for n in range(len(problem.periods))),
        frozenset({"service"}),
        highs_options={**LEAN, **STRICT},
    )


def period_formulation(
    problem: ReturnsProblem, period: int, model: pulp.LpProblem
) -> Formulation[PeriodPlan]:
    deliveries, returns = problem.deliveries[period], problem.returns[period]
    depots = len(problem.depots)
    routes = problem.routes(period).reshape(len(returns), -1)
    supply = Choice(model, f"s{period}", problem.ways(LEGS[0], period).T, deliveries > 0)
    route = Choice(model, f"r{period}", routes, returns > 0)
    exists = routes[returns > 0].any(axis=0)
    links = binaries(model, f"l{period}", np.zeros_like(exists), exists)
    _use_open_links_only(problem, period, model, route, links)
    _limit_open_points(problem, period, model, links)

    def per_route(of_point: Floats) -> Floats:
        return np.repeat(of_point, depots, axis=1)

    out, back, onward = (problem.unit_costs[leg][period] for leg in LEGS)
    cost = supply.total(priced(deliveries[:, None], out.T))
    cost += route.total(priced(returns[:, None], per_route(back) + onward.ravel()))
    out, back, onward = (problem.hours[leg][period] for leg in LEGS)
    time = supply.total(out.T) + route.total(per_route(back))
    time += weighted_sum(links, np.where(exists, onward.ravel(), 0))
    service = route.total(per_route(problem.service_shares(period)[:, None] * problem.near))

    def read(solution: Solution) -> tuple[PeriodPlan, dict[str, float]]:
        taken = route.read(solution)
        point = np.where(taken == NOWHERE, NOWHERE, taken // depots)
        onward = np.full(len(problem.points), NOWHERE)
        onward[point[taken != NOWHERE]] = taken[taken != NOWHERE] % depots
        plan = evaluate(problem, period, supply.read(solution), point, onward)
        return plan, dict(plan.values)

    return Formulation({"cost": cost, "time": time, "service": service}, read)


def _use_open_links_only(
    problem: ReturnsProblem,
    period: int,
    model: pulp.LpProblem,
    route: Choice,
    links: list[Variable],
) -> None:
    returns = problem.returns[period]
    for n, link in enumerate(links):
        pairs = route.columns == n
        for variable in route.variables[pairs]:
            at_most(model, variable, link)
        model += link <= route.count(pairs)
        capacity = float(problem.capacities[n // len(problem.depots)])
        if capacity < returns.sum():
            model += route.total(returns[:, None], pairs) <= capacity * link


def _limit_open_points(
    problem: ReturnsProblem, period: int, model: pulp.LpProblem, links: list[Variable]
) -> None:
    if not problem.returns[period].any():
        return
    depots = len(problem.depots)
    for point, required in enumerate(problem.points.required):
        own = pulp.lpSum(links[point * depots : (point + 1) * depots])
        model += own == 1 if required else own <= 1
    if problem.max_points[period] < len(problem.points):
        model += pulp.lpSum(links) <= float(problem.max_points[period])
    if problem.every_depot:
        for depot in range(depots):
            model += pulp.lpSum(links[depot::depots]) >= 1
