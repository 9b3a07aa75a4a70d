"""Why a returns network has no plan, period by period."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geoplan.network.returns.formulation import period_formulation
from geoplan.network.returns.problem import ReturnsProblem
from geoplan.solver.infeasibility import Assignment, ids_where, trial
from geoplan.solver.milp import solve_milp
from geoplan.solver.proof import Cause, Search
from geoplan.wording import as_given, listed


def returns_causes(problem: ReturnsProblem, search: Search) -> list[Cause]:
    return [
        replace(cause, message=f"Period {name}: {cause.message}")
        for period, name in enumerate(problem.periods)
        if not _may_work(problem, period, search)
        for cause in _causes_in(problem, period, search)
    ]


def _may_work(problem: ReturnsProblem, period: int, search: Search) -> bool:
    model = period_formulation(problem, period).programme
    solution = solve_milp(model, trial(search), stage="Finding what falls short")
    return solution.status != "infeasible"


def _causes_in(problem: ReturnsProblem, period: int, search: Search) -> list[Cause]:
    points = problem.points
    assignment = Assignment(
        problem.returns[period],
        problem.capacities,
        np.asarray(problem.routes(period).any(axis=2)),
        points.required,
        problem.customers,
        points.ids,
        points.allowed,
        float(problem.max_points[period]),
        kind="collection point",
        table="points",
        count_name="max_points",
    )
    found = _undelivered(problem, period) + (_too_few(problem, period) or assignment.causes(search))
    return found or [_rule_to_relax(problem, period, search)]


def _undelivered(problem: ReturnsProblem, period: int) -> list[Cause]:
    deliveries = problem.deliveries[period]
    lost = (deliveries > 0) & ~problem.ways("depots-customers", period).any(axis=0)
    ids, total = ids_where(problem.customers, lost), float(deliveries[lost].sum())
    message = f"No depot has a way to {listed(ids)}, with deliveries of {as_given(total)}."
    return [Cause(message, "customers", ids, total)] if ids else []


def _too_few(problem: ReturnsProblem, period: int) -> list[Cause]:
    """More points must open than may, or than there are customers to use them."""
    senders = int(np.count_nonzero(problem.returns[period]))
    needs = {"the required points": int(problem.points.required.sum())}
    if problem.every_depot:
        needs["every_depot"] = len(problem.depots)
    limits: dict[str, float] = {
        "max_points is": problem.max_points[period],
        "the number that may open is": int(problem.points.allowed.sum()),
        "the number of customers with returns is": senders,
    }
    words, limit = min(limits.items(), key=lambda pair: pair[1])
    return [
        Cause(
            f"{need} points must be in use for {reason}, but {words} {limit:g}: "
            f"a shortfall of {need - limit:g}.",
            "periods",
            (problem.periods[period],),
            float(need - limit),
        )
        for reason, need in needs.items()
        if senders and need > limit
    ]


def _rule_to_relax(problem: ReturnsProblem, period: int, search: Search) -> Cause:
    name, most = (problem.periods[period],), problem.max_points[period]
    for count in range(int(min(most, len(problem.points))) + 1, len(problem.points) + 1):
        if _may_work(replace(problem, max_points=count), period, search):
            message = f"The returns need {count} points, but max_points is {most:g}."
            return Cause(message, "periods", name, float(count - most))
    if problem.every_depot and _may_work(replace(problem, every_depot=False), period, search):
        return Cause("Not every depot can receive returns. Turn every_depot off.", "periods", name)
    ids = ids_where(problem.points.ids, problem.points.required)
    if ids:
        message = f"Not all of the required points {listed(ids)} can be given a customer."
        return Cause(message, "points", ids)
    return Cause("The capacities, max_points and the ways allow no plan together.", "periods", name)
