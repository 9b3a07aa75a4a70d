"""The cheapest waste plan."""

from __future__ import annotations

from geoplan.multiobjective.problem import Candidate, MultiModel, Optimum
from geoplan.network.waste.formulation import WasteMilp
from geoplan.network.waste.plan import WastePlan
from geoplan.network.waste.problem import WasteProblem
from geoplan.solver.benders import solve_by_decomposition
from geoplan.solver.proof import SOLVER_NOISE, Proof, Search


def waste_model(problem: WasteProblem) -> MultiModel[WastePlan]:
    return MultiModel(("cost",), (), best=lambda _, search: cheapest(problem, search))


def cheapest(problem: WasteProblem, search: Search) -> Optimum[WastePlan]:
    milp = WasteMilp(problem)
    solution = solve_by_decomposition(milp.programme, search, stage="Choosing facilities")
    if not solution.has_plan:
        return Optimum(Proof(solution.status))
    plan = milp.read(solution.levels)
    proof = Proof.of(plan.values["cost"], solution.bound, max(search.gap, SOLVER_NOISE))
    return Optimum(proof, Candidate((plan,), plan.values), ties_proven=True)
