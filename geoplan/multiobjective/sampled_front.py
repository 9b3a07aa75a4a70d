"""A Pareto front with endless plans, sampled by the ε-constraint method at even steps."""

from __future__ import annotations

import math

import numpy as np

from geoplan.multiobjective.epsilon_constraint import Front, FrontPoint, Plan, undominated
from geoplan.multiobjective.formulation import ScalarisedMilp
from geoplan.multiobjective.problem import Candidate, MultiModel
from geoplan.solver.proof import SOLVER_NOISE, Proof, Search, largest_gap


def sampled_front(
    model: MultiModel[Plan], first: str, second: str, count: int, search: Search
) -> Front[Candidate[Plan]]:
    """At most `count` plans, from the optimum of `first` to that of `second`, in losses."""
    milp, axes = ScalarisedMilp(model, model.parts), np.eye(len(model.objectives))
    one, other = model.objectives.index(first), model.objectives.index(second)
    gap, points = max(search.gap, SOLVER_NOISE), []

    def add_point(limit: float, left: int) -> bool:
        """Returns False if it is proven that no plan keeps this limit."""
        terms = search.with_share_of_time(min(1, 2 / left))
        limits = np.where(axes[other], limit, math.inf)
        found = milp.weighted(axes[one], terms, limits=limits)
        if (best := found.candidate) is not None:
            limits[other] = model.losses(best.values)[other]
            order = sorted(range(len(axes)), key=lambda n: (n != one, n != other))
            best = milp.ties_broken(best, order, limits, terms)
            losses = model.losses(best.values).tolist()
            proof = Proof.of(losses[one], found.bound, gap)
            points.append(FrontPoint(best, losses[one], losses[other], proof))
            search.monitor.progress(f"Pareto front: plan {len(points)}", 1 - (left - 1) / count)
        return not found.infeasible

    feasible = add_point(math.inf, count)
    if not points:
        return Front((), "no-solution" if feasible else "infeasible", False, None)
    end = milp.weighted(axes[other], search.with_share_of_time(min(1, 2 / count)))
    levels = np.linspace(points[0].second, end.score, count)
    for n, level in enumerate(levels.tolist()):
        if level < points[-1].second - SOLVER_NOISE * abs(level):
            add_point(level, count - n)
    reached_end, largest = end.within(gap), largest_gap([point.proof.gap for point in points])
    proven = reached_end and all(point.proof.status == "optimal" for point in points)
    kept = undominated(points)
    return Front(kept, "optimal" if proven else "feasible", reached_end, largest, len(kept) > 1)
