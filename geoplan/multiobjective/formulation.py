"""Some parts of a model with several objectives, built once and solved under many aims."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic

import numpy as np
import pulp
import scipy

from geoplan.errors import PlanCheckError
from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.problem import Candidate, Formulation, MultiModel, Part, Vector, join
from geoplan.solver.limits import allowance, fits
from geoplan.solver.milp import (
    Expression,
    Kind,
    Solution,
    Variable,
    new_model,
    solve_milp,
    weighted_sum,
)
from geoplan.solver.proof import DEFAULT_GAP, ROUNDING, SOLVER_NOISE, Search

# Within this many nodes a solve aims at no gap at all; after them, at the accepted gap.
_BRIEF_NODES = 500
BRIEF: Mapping[str, int] = {"mip_max_nodes": _BRIEF_NODES}
FIRST_PLAN: Mapping[str, int] = {"mip_max_improving_sols": 1}


@dataclass(frozen=True)
class Outcome(Generic[Plan]):
    """The best candidate for an aim, its score and a bound. No candidate: the score is infinite."""

    candidate: Candidate[Plan] | None
    score: float = math.inf
    bound: float = -math.inf

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    def within(self, gap: float, scale: float | None = None) -> bool:
        """Whether the score is proven to this share of `scale`, by default of itself."""
        size = abs(self.score) if scale is None else scale
        return self.candidate is not None and (
            self.score - self.bound <= max(gap, SOLVER_NOISE) * size
        )


def _factors(expression: Expression) -> Vector:
    return np.array([abs(factor) for _, factor in pulp.lpSum([expression]).items() if factor])


class Block(Generic[Plan]):
    """A PuLP model with a variable for each objective's loss, and every candidate seen so far."""

    def __init__(self, multi: MultiModel[Plan], parts: Sequence[Part[Plan]]) -> None:
        self.multi, self._parts = multi, parts
        self.pool: list[Candidate[Plan]] = []
        self._optimal_at: dict[Candidate[Plan], list[Vector]] = {}
        self._own_names = {f"loss_{n}" for n in range(len(multi.objectives))}

    @cached_property
    def _stated(self) -> tuple[pulp.LpProblem, list[Formulation[Plan]], list[Variable]]:
        """Built when first needed, which for a model with a solver of its own may be never."""
        model, multi = new_model("objectives"), self.multi
        formulations = [part(model) for part in self._parts]
        losses = [model.add_variable(f"loss_{n}") for n in range(len(multi.objectives))]
        for name, sign, loss in zip(multi.objectives, multi.signs, losses, strict=True):
            model += float(sign) * loss == sum(f.objectives[name] for f in formulations)
        return model, formulations, losses

    @property
    def model(self) -> pulp.LpProblem:
        return self._stated[0]

    @property
    def losses(self) -> list[Variable]:
        return self._stated[2]

    def own_variable(self, name: str, largest: float | None, kind: Kind = "Continuous") -> Variable:
        """A variable from 0 up that belongs to the method, and so to no candidate's start."""
        self._own_names.add(name)
        return self.model.add_variable(name, 0, largest, kind)

    def least_step(self, objective: str) -> float:
        """The least that any one decision adds to the objective; 1 if none adds anything."""
        factors = np.concatenate([_factors(f.objectives[objective]) for f in self._stated[1]])
        return float(factors.min()) if len(factors) else 1.0

    def any_plan(self, search: Search) -> Outcome[Plan]:
        """The first plan that turns up, so that Stop has something to keep."""
        weights = np.eye(len(self.multi.objectives))[0]
        return self.weighted(weights, search, effort=FIRST_PLAN)

    def weighted(
        self,
        weights: Vector,
        search: Search,
        *,
        limits: Vector | None = None,
        scale: float | None = None,
        effort: Mapping[str, int] | None = None,
    ) -> Outcome[Plan]:
        """The least Σ weight × loss with no loss above its limit."""

        def score(candidate: Candidate[Plan]) -> float:
            losses = self.multi.losses(candidate.values)
            if limits is not None and not fits(losses, limits).all():
                return math.inf
            return float(weights @ losses)

        best = min(self.pool, key=score, default=None)
        if limits is None and best is not None and self._known_optimal(best, weights):
            return Outcome(best, score(best), score(best))
        if self.multi.weighted is None:
            aim = weighted_sum(self.losses, weights)
            outcome = self.minimise(aim, score, search, limits=limits, scale=scale, effort=effort)
        else:
            known = Outcome(best, score(best)) if best and score(best) < math.inf else Outcome(None)
            held = np.full(len(weights), math.inf) if limits is None else limits
            outcome = self.multi.weighted(weights, held, known, search, scale, effort)
            if outcome.candidate is not None and outcome.candidate is not best:
                self.pool.append(outcome.candidate)
        if limits is None and outcome.candidate is not None and outcome.within(0, scale):
            self._optimal_at.setdefault(outcome.candidate, []).append(weights)
        return outcome

    def _known_optimal(self, candidate: Candidate[Plan], weights: Vector) -> bool:
        """A plan that is optimal under several weightings is optimal under every mix of them."""
        proven = self._optimal_at.get(candidate)
        if not proven:
            return False
        size = np.abs(np.array([*proven, weights])).max(axis=0)
        size[size == 0] = 1
        return bool(scipy.optimize.nnls((np.array(proven) / size).T, weights / size)[1] <= 1e-12)

    def minimise(
        self,
        aim: Expression,
        score: Callable[[Candidate[Plan]], float],
        search: Search,
        *,
        limits: Vector | None = None,
        scale: float | None = None,
        effort: Mapping[str, int] | None = None,
    ) -> Outcome[Plan]:
        """Minimise `aim`, whose true value for a candidate is `score`.

        The gap is a share of `scale`, if one is given. `effort` are options that end the solve
        early; without them it runs until the gap is met.
        """
        for n, loss in enumerate(self.losses):
            free = limits is None or math.isinf(limits[n])
            loss.upBound = None if limits is None or free else limits[n] + allowance(limits[n]) / 2
        best = min(self.pool, key=score, default=None)
        outcome: Outcome[Plan] = Outcome(None)
        if best is not None and score(best) < math.inf:
            outcome = Outcome(best, score(best))
        if 0 < search.gap <= DEFAULT_GAP:
            nodes = min(_BRIEF_NODES, (effort or {}).get("mip_max_nodes", _BRIEF_NODES))
            brief = {**(effort or {}), "mip_max_nodes": nodes}
            outcome = self._run(aim, score, replace(search, gap=0.0), outcome, scale, brief)
            if outcome.infeasible or outcome.within(search.gap, scale):
                return outcome
            if outcome.candidate is not None and effort in (brief, FIRST_PLAN):
                return outcome
        return self._run(aim, score, search, outcome, scale, effort or {})

    def _run(
        self,
        aim: Expression,
        score: Callable[[Candidate[Plan]], float],
        search: Search,
        known: Outcome[Plan],
        scale: float | None,
        effort: Mapping[str, int],
    ) -> Outcome[Plan]:
        best = known.candidate
        self.model.setObjective(aim)
        options = {**self.multi.highs_options, **effort}
        terms = search if scale is None else replace(search, gap=0.0)
        start = None
        if best is not None and best.start:
            names = (loss.name for loss in self.losses)
            start = {**best.start, **dict(zip(names, self.multi.losses(best.values), strict=True))}
        solution = solve_milp(
            self.model,
            terms,
            start=start,
            options=options,
            absolute_gap=search.gap * (scale or 0),
            figures=False,
        )
        if solution.status == "infeasible" and best is None:
            return Outcome(None, bound=math.inf)
        bound = known.bound if solution.bound is None else max(known.bound, solution.bound)
        if solution.has_plan and score(found := self._read(solution)) < known.score:
            self.pool.append(found)
            return Outcome(found, score(found), min(bound, score(found)))
        return replace(known, bound=min(bound, known.score))

    def _read(self, solution: Solution) -> Candidate[Plan]:
        parts = []
        for formulation in self._stated[1]:
            plan, values = formulation.read(solution)
            for name, expression in formulation.objectives.items():
                modelled = solution.value(expression)
                noise = ROUNDING * _factors(expression).max(initial=0)
                if not math.isclose(modelled, values[name], rel_tol=1e-4, abs_tol=noise):
                    raise PlanCheckError(
                        f"The model puts a plan's {name} at {modelled:g}, "
                        f"but it is {values[name]:g}."
                    )
            parts.append(Candidate((plan,), values))
        start = {n: level for n, level in solution.by_name.items() if n not in self._own_names}
        return replace(join(parts), start=start)
