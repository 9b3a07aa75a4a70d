"""Cost against the longest distance, in the form that goal programming takes."""

from __future__ import annotations

from collections.abc import Mapping

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.location.alternatives import cost_distance_front
from geoplan.location.check import judge
from geoplan.location.formulation import Formulation
from geoplan.location.models.model import Method
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.multiobjective import problem as objectives
from geoplan.solver.milp import Solution
from geoplan.solver.proof import Proof

OBJECTIVES = ("cost", "longest")


def cost_and_longest(problem: Problem, method: Method) -> objectives.MultiModel[Plan]:
    def part() -> objectives.Formulation[Plan]:
        if problem.split and problem.capacitated:
            raise InputError(
                "With split customers, a goal cannot aim at a level worse than the optimum.",
                "Leave out --split or those levels, or pick a plan from --pareto.",
            )
        plain = Formulation(problem, whole=True)
        programme, count = plain.model, len(problem.customer_ids)
        trips = plain.rows, plain.shares, plain.lengths
        largest = plain.lengths.max(initial=0)
        longest = objectives.exact_maximum(programme, count, trips, largest=largest)

        def read(levels: Floats) -> tuple[Plan, Mapping[str, float]]:
            unchecked = plain.read(Solution("feasible", levels=levels))
            assert unchecked.opened is not None and unchecked.service is not None
            distances = problem.matrix[unchecked.service.customers, unchecked.service.sites]
            plan = Plan(Proof("feasible"), problem, unchecked.opened, unchecked.service, distances)
            plan = judge(plan, UncheckedPlan(), 0.0)
            return plan, {"cost": plan.objective or 0.0, "longest": plan.longest_distance}

        aims = {"cost": programme.costs, "longest": programme.total((0, longest, 1))}
        return objectives.Formulation(programme, aims, read)

    return objectives.MultiModel(
        OBJECTIVES, (part,), front=lambda search: cost_distance_front(problem, search, method)
    )
