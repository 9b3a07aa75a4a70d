"""Solves a network for any mix of its objectives: whole if it is small, else by decomposition."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from geoplan.arrays import Floats
from geoplan.limits import check_limit
from geoplan.multiobjective.floors import optimum_with_floors
from geoplan.multiobjective.formulation import BRIEF, Outcome
from geoplan.multiobjective.problem import Candidate, Formulation, MultiModel, Optimum
from geoplan.network.arrays import require
from geoplan.network.general.check import check_plan
from geoplan.network.general.formulation import NetworkMilp
from geoplan.network.general.merging import with_customers_merged
from geoplan.network.general.plan import NetworkPlan
from geoplan.network.general.problem import NetworkProblem
from geoplan.network.general.search import decompose, solve_whole, with_sites_held
from geoplan.solver.milp import Solution, solve_milp
from geoplan.solver.proof import SOLVER_NOISE, Search

# With more columns than this, decomposition is quicker than one MILP.
LARGE = 10_000
_TINY = 300
FRONT_POINTS = 11


def network_model(
    problem: NetworkProblem, front_points: int = FRONT_POINTS
) -> MultiModel[NetworkPlan]:
    solver = _Solver(problem)

    def best(objective: str, search: Search) -> Optimum[NetworkPlan]:
        return optimum_with_floors(model, objective, {}, search)

    model = MultiModel(
        problem.objectives,
        (solver.formulation,),
        frozenset({"service"} & set(problem.objectives)),
        best=best,
        weighted=solver.weighted,
        front_points=front_points,
    )
    return model


class _Solver:
    def __init__(self, problem: NetworkProblem) -> None:
        self.problem = problem

    @cached_property
    def milp(self) -> NetworkMilp:
        return NetworkMilp(self.problem)

    @cached_property
    def losses(self) -> Floats:
        """Objectives × columns, with less always better."""
        return np.array(
            [-f if name == "service" else f for name, f in self.milp.objectives.items()]
        )

    def weighted(
        self,
        weights: Floats,
        limits: Floats,
        known: Outcome[NetworkPlan],
        search: Search,
        scale: float | None,
        effort: Mapping[str, int] | None,
    ) -> Outcome[NetworkPlan]:
        """The least Σ weight × loss with no loss above its limit, starting from a known plan."""
        programme = replace(self.milp.programme, costs=weights @ self.losses)
        if (held := np.isfinite(limits)).any():
            programme.add_rows(self.losses[held], upper=limits[held])
        start = known.candidate.start[0].toarray()[0] if known.candidate else None
        shown = bool(weights[0] == 1 == weights.sum())
        if effort == BRIEF and held[0] and start is not None and len(start) > _TINY:
            # Other sites seldom tie in cost, and to look for them would take a second search.
            if len(start) > LARGE:
                return known
            found = with_sites_held(programme, start, search)
        elif len(programme.costs) <= LARGE:
            found = solve_whole(programme, start, search, scale, effort or {}, shown)
        elif start is None and self._plainly_infeasible(search):
            found = Solution("infeasible")
        else:
            found = decompose(programme, start, search, scale, effort or {}, shown)
        if found.status == "infeasible" and known.candidate is None:
            return Outcome(None, bound=math.inf)
        bound = -math.inf if found.bound is None else found.bound
        # A gain within the solver's noise would only add slivers of flow to the known plan.
        if (
            found.objective is not None
            and found.objective + SOLVER_NOISE / 2 * abs(found.objective) < known.score
        ):
            candidate = self._candidate(found.levels)
            signs = np.where(np.array(self.problem.objectives) == "service", -1, 1)
            known = Outcome(candidate, float(weights * signs @ list(candidate.values.values())))
        return replace(known, bound=min(bound, known.score))

    def _plainly_infeasible(self, search: Search) -> bool:
        """Cuts prove slowly what a small MILP sees at once, such as too few sites for the load."""
        merged = with_customers_merged(self.problem)
        if len(merged.customers) == len(self.problem.customers):
            return False
        whole = NetworkMilp(merged).programme.linked()
        brief = Search(
            time_limit=min(2.0, search.seconds_left / 10), monitor=search.monitor.muted()
        )
        return solve_milp(replace(whole, costs=0 * whole.costs), brief).status == "infeasible"

    def _candidate(self, levels: Floats) -> Candidate[NetworkPlan]:
        levels = self.milp.tidied(levels)
        self.milp.openings.write(self.milp.plan(levels).without_idle_candidates(), levels)
        plan = self._checked(levels)
        return Candidate.at(levels, plan, plan.values)

    def _checked(self, levels: Floats) -> NetworkPlan:
        plan = self.milp.plan(levels)
        check_plan(plan)
        for name, factors in self.milp.objectives.items():
            error = abs(factors @ levels - plan.values[name])
            require(
                error <= SOLVER_NOISE * (abs(factors) @ levels), f"its {name} is not the model's"
            )
        return plan

    def formulation(self) -> Formulation[NetworkPlan]:
        """Only goals with levels need this, to add their own rows."""
        remedy = "Leave the goals' levels empty and use floors, or make the study smaller."
        check_limit("network_flows", len(self.milp.programme.costs), remedy=remedy)

        def read(levels: Floats) -> tuple[NetworkPlan, Mapping[str, float]]:
            plan = self._checked(self.milp.tidied(levels))
            return plan, plan.values

        return Formulation(self.milp.programme.linked(), self.milp.objectives, read)
