"""The Pareto front of any two named objectives of a model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geoplan.multiobjective.epsilon_constraint import Front, FrontPoint, Plan, Step, pareto_front
from geoplan.multiobjective.formulation import ScalarisedMilp
from geoplan.multiobjective.payoff_table import ObjectiveSolver
from geoplan.multiobjective.problem import Candidate, MultiModel, join
from geoplan.multiobjective.sampled_front import sampled_front
from geoplan.solver.proof import (
    ROUNDING,
    SOLVER_NOISE,
    Proof,
    Search,
    Status,
    largest_gap,
)

# A limit on a sum needs a margin that the solver's tolerance cannot bridge.
RESOLUTION = 1e-6


def front_of(
    model: MultiModel[Plan], first: str, second: str, search: Search
) -> Front[Candidate[Plan]]:
    """The front in losses: a maximised objective is negated, so read `plan.values`.

    Values of `second` within a millionth of each other count as equal. The front of several parts
    is made from theirs, because a whole that nothing dominates has no dominated part.
    """
    if (first, second) == model.objectives and (front := ObjectiveSolver(model, search).front):
        return front
    if model.front_points is not None:
        return sampled_front(model, first, second, model.front_points, search)
    options = {**model.highs_options, "mip_feasibility_tolerance": 1e-8}
    solver = ObjectiveSolver(replace(model, front=None, highs_options=options), search)
    if failure := solver.failure():
        return Front((), failure, False, None)
    axes, milps = (model.objectives.index(first), model.objectives.index(second)), solver.milps
    return _add_up(
        [
            _front_of_part(milp, axes, search.with_share_of_time(1 / (len(milps) - n)))
            for n, milp in enumerate(milps)
        ],
        max(search.gap, SOLVER_NOISE),
    )


def _front_of_part(
    milp: ScalarisedMilp[Plan], axes: tuple[int, int], search: Search
) -> Front[Candidate[Plan]]:
    first, second = axes
    unit = np.eye(len(milp.multi.objectives))
    least_step = milp.least_step(second)
    others = 1 - unit[first] - unit[second]

    def solve(limit: float, inner: Search) -> Step[Candidate[Plan]]:
        limits = np.full(len(unit), math.inf)
        if limit < math.inf:
            limits[second] = limit - (RESOLUTION * abs(limit) or least_step / 2)
        found = milp.weighted(unit[first], inner, limits=limits)
        if found.candidate is None:
            return Step(Proof("infeasible" if found.infeasible else "no-solution"))
        best = found.candidate
        if others.any():
            # Among plans that tie in both, take one that the other objectives don't dominate.
            limits = np.where(others, math.inf, milp.multi.losses(best.values))
            best = milp.weighted(others, inner, limits=limits).candidate or best
        losses = milp.multi.losses(best.values)
        return Step(Proof.of(losses[first], found.bound, inner.gap), best, float(losses[second]))

    return pareto_front(solve, search)


def _add_up(fronts: Sequence[Front[Candidate[Plan]]], gap: float) -> Front[Candidate[Plan]]:
    sums: list[tuple[float, float, tuple[Candidate[Plan], ...]]] = [(0.0, 0.0, ())]
    for front in fronts:
        pairs = [
            (a + p.first, b + p.second, (*own, p.plan)) for a, b, own in sums for p in front.points
        ]
        sums = []
        for pair in sorted(pairs, key=lambda pair: pair[:2]):
            if not sums or pair[1] < sums[-1][1] - ROUNDING * abs(pair[1]):
                if sums and pair[0] <= sums[-1][0] + ROUNDING * abs(pair[0]):
                    sums.pop()
                sums.append(pair)
    reached_end = all(front.reached_end for front in fronts)
    largest = largest_gap([front.gap for front in fronts])
    known = largest if reached_end else None
    points = tuple(
        FrontPoint(join(own), a, b, Proof.of(a, None if known is None else a - known * abs(a), gap))
        for a, b, own in sums
    )
    status: Status = "optimal" if all(f.status == "optimal" for f in fronts) else "feasible"
    return Front(points, status, reached_end, largest)
