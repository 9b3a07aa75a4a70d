"""Floors: the worst value that each objective may take."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from geoplan.multiobjective.epsilon_constraint import Front, Plan
from geoplan.multiobjective.formulation import ScalarisedMilp
from geoplan.multiobjective.payoff_table import ObjectiveSolver
from geoplan.multiobjective.problem import Candidate, MultiModel, Optimum
from geoplan.solver.limits import fits
from geoplan.solver.proof import SOLVER_NOISE, Proof, Search


def meets(
    model: MultiModel[Plan], values: Mapping[str, float], floors: Mapping[str, float]
) -> bool:
    return bool(fits(model.losses(values), model.losses({**values, **floors})).all())


def optimum_with_floors(
    model: MultiModel[Plan], name: str, floors: Mapping[str, float], search: Search
) -> Optimum[Plan]:
    """The best plan for one objective among those that meet the floors."""
    if front := ObjectiveSolver(model, search).front:
        return _from_front(model, front, name, floors, search)
    milp, axes = ScalarisedMilp(model, model.parts), np.eye(len(model.objectives))
    first = model.objectives.index(name)
    free = model.named(np.full(len(axes), math.inf))
    limits = model.losses({**free, **floors})
    found = milp.weighted(axes[first], search, limits=limits)
    if (best := found.candidate) is None:
        return Optimum(Proof("infeasible" if found.infeasible else "no-solution"))
    order = sorted(range(len(axes)), key=lambda n: n != first)
    best = milp.ties_broken(best, order, limits, search)
    sign, gap = model.signs[first], max(search.gap, SOLVER_NOISE)
    return Optimum(Proof.of(best.values[name], sign * found.bound, gap, maximise=sign < 0), best)


def _from_front(
    model: MultiModel[Plan],
    front: Front[Candidate[Plan]],
    name: str,
    floors: Mapping[str, float],
    search: Search,
) -> Optimum[Plan]:
    allowed = [point for point in front.points if meets(model, point.plan.values, floors)]
    if not allowed:
        bounded_by_first = model.objectives[0] in floors
        proven = front.complete or (front.reached_end and not (bounded_by_first and front.points))
        return Optimum(Proof("infeasible" if proven else "no-solution"))
    if name == model.objectives[0]:
        point = allowed[0]
        # The floor lies between this plan and the one before, whose limit it was solved under.
        bound = None if front.gap is None else point.first - front.gap * abs(point.first)
        return Optimum(Proof.of(point.first, bound, max(search.gap, SOLVER_NOISE)), point.plan)
    point = allowed[-1]
    return Optimum(Proof.of(point.second, point.second if front.complete else None, 0), point.plan)
