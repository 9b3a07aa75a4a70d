"""Cost against the longest distance, in the form that goal programming takes."""

from __future__ import annotations

from collections.abc import Mapping

import pulp

from geoplan.errors import InputError
from geoplan.location.alternatives import cost_distance_front
from geoplan.location.check import judge
from geoplan.location.formulation import Formulation, groups
from geoplan.location.models.model import Method
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.multiobjective import problem as objectives
from geoplan.solver.milp import Solution, weighted_sum
from geoplan.solver.proof import Proof

OBJECTIVES = ("cost", "longest")


def cost_and_longest(problem: Problem, method: Method) -> objectives.MultiModel[Plan]:
    def part(model: pulp.LpProblem) -> objectives.Formulation[Plan]:
        if problem.split and problem.capacitated:
            raise InputError(
                "With split customers, a goal cannot aim at a level worse than the optimum.",
                "Leave out --split or those levels, or pick a plan from --pareto.",
            )
        plain = Formulation(problem, whole=True, model=model)
        trips = [
            weighted_sum(plain.shares[pairs], plain.lengths[pairs])
            for pairs in groups(plain.rows, len(problem.customer_ids))
        ]
        longest = objectives.exact_maximum(model, "longest", trips, plain.lengths.max(initial=0))

        def read(solution: Solution) -> tuple[Plan, Mapping[str, float]]:
            unchecked = plain.read(solution)
            assert unchecked.opened is not None and unchecked.service is not None
            distances = problem.matrix[unchecked.service.customers, unchecked.service.sites]
            plan = Plan(Proof("feasible"), problem, unchecked.opened, unchecked.service, distances)
            plan = judge(plan, UncheckedPlan(), 0.0)
            return plan, {"cost": plan.objective or 0.0, "longest": plan.longest_distance}

        return objectives.Formulation({"cost": plain.objective, "longest": longest}, read)

    return objectives.MultiModel(
        OBJECTIVES, (part,), front=lambda search: cost_distance_front(problem, search, method)
    )
