"""Some parts of a model with several objectives, built once and solved under many aims."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Generic

import numpy as np
import scipy

from geoplan.arrays import Floats
from geoplan.errors import PlanCheckError
from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.problem import Candidate, Formulation, MultiModel, Part, join
from geoplan.solver.limits import allowance, fits
from geoplan.solver.milp import (
    Solution,
    solve_milp,
)
from geoplan.solver.programme import Programme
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


def solve_briefly_first(
    programme: Programme,
    start: Floats | None,
    search: Search,
    scale: float | None,
    effort: Mapping[str, int],
    options: Mapping[str, object],
    **progress: Any,
) -> Solution:
    """Rival plans can differ by less than the default gap, so a brief search aims at none.

    The gap is a share of `scale`, if one is given. `effort` are options that end the solve early.
    """

    def run(gap: float, start: Floats | None, effort: Mapping[str, int]) -> Solution:
        return solve_milp(
            programme,
            replace(search, gap=gap if scale is None else 0.0),
            start=start,
            options={**options, **effort},
            absolute_gap=gap * (scale or 0),
            **progress,
        )

    if not 0 < search.gap <= DEFAULT_GAP:
        return run(search.gap, start, effort)
    brief = {
        **effort,
        "mip_max_nodes": min(_BRIEF_NODES, effort.get("mip_max_nodes", _BRIEF_NODES)),
    }
    found = run(0.0, start, brief)
    if found.status in ("optimal", "infeasible"):
        return found
    if found.objective is not None:
        bound = -math.inf if found.bound is None else found.bound
        if effort in (brief, FIRST_PLAN) or found.objective - bound <= search.gap * (
            scale or abs(found.objective)
        ):
            return found
        start = found.levels
    return best_of(found, run(search.gap, start, effort))


def best_of(first: Solution, second: Solution) -> Solution:
    """The second started from the first's plan, and both bounds hold."""
    bound = max((own.bound for own in (first, second) if own.bound is not None), default=None)
    return replace(second if second.has_plan or not first.has_plan else first, bound=bound)


class ScalarisedMilp(Generic[Plan]):
    """A programme with a column for each objective's loss, and every candidate seen so far."""

    def __init__(self, multi: MultiModel[Plan], parts: Sequence[Part[Plan]]) -> None:
        self.multi, self._parts = multi, parts
        self.pool: list[Candidate[Plan]] = []
        self._optimal_at: dict[Candidate[Plan], list[Floats]] = {}

    @cached_property
    def _formulations(self) -> list[Formulation[Plan]]:
        """Built when first needed, which for a model with a solver of its own may be never."""
        return [part() for part in self._parts]

    @cached_property
    def _losses(self) -> Floats:
        """Objectives × the parts' columns."""
        own = [[f.objectives[name] for f in self._formulations] for name in self.multi.objectives]
        return self.multi.signs[:, None] * np.block(own)

    @cached_property
    def programme(self) -> Programme:
        """The first columns are the losses, and the parts' follow. A method may add its own."""
        whole, count = Programme(), len(self._losses)
        whole.add_columns(np.zeros(count), -math.inf)
        for part in (formulation.programme for formulation in self._formulations):
            own = whole.add_columns(part.costs * 0, part.lower, part.upper, integer=part.integer)
            term = part.entry_rows, own[part.matrix.indices], part.matrix.data
            whole.add_sums(len(part.row_lower), term, lower=part.row_lower, upper=part.row_upper)
        whole.add_rows(np.c_[np.eye(count), -self._losses], 0, 0)
        return whole

    def least_step(self, objective: int) -> float:
        """The least that any one decision adds to the objective; 1 if none adds anything."""
        factors = np.abs(self._losses[objective])
        return float(factors[factors > 0].min()) if factors.any() else 1.0

    def any_plan(self, search: Search) -> Outcome[Plan]:
        """The first plan that turns up, so that Stop has something to keep."""
        weights = np.eye(len(self.multi.objectives))[0]
        return self.weighted(weights, search, effort=FIRST_PLAN)

    def weighted(
        self,
        weights: Floats,
        search: Search,
        *,
        limits: Floats | None = None,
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
        held = np.full(len(weights), math.inf) if limits is None else limits
        if self.multi.weighted is None:
            outcome = self.minimise(weights, score, search, limits=held, scale=scale, effort=effort)
        else:
            known = self._best_known(score)
            outcome = self.multi.weighted(weights, held, known, search, scale, effort)
            if outcome.candidate is not None and outcome.candidate is not best:
                self.pool.append(outcome.candidate)
        if limits is None and outcome.candidate is not None and outcome.within(0, scale):
            self._optimal_at.setdefault(outcome.candidate, []).append(weights)
        return outcome

    def ties_broken(
        self, best: Candidate[Plan], order: Sequence[int], limits: Floats, search: Search
    ) -> Candidate[Plan]:
        """Briefly minimise each later objective of `order`, with those before it held."""
        for held, following in pairwise(order):
            limits[held] = self.multi.losses(best.values)[held]
            weights = np.eye(len(limits))[following]
            best = self.weighted(weights, search, limits=limits, effort=BRIEF).candidate or best
        return best

    def _best_known(self, score: Callable[[Candidate[Plan]], float]) -> Outcome[Plan]:
        best = min(self.pool, key=score, default=None)
        return Outcome(best, score(best)) if best and score(best) < math.inf else Outcome(None)

    def _known_optimal(self, candidate: Candidate[Plan], weights: Floats) -> bool:
        """A plan that is optimal under several weightings is optimal under every mix of them."""
        proven = self._optimal_at.get(candidate)
        if not proven:
            return False
        size = np.abs(np.array([*proven, weights])).max(axis=0)
        size[size == 0] = 1
        return bool(scipy.optimize.nnls((np.array(proven) / size).T, weights / size)[1] <= 1e-12)

    def minimise(
        self,
        costs: Floats,
        score: Callable[[Candidate[Plan]], float],
        search: Search,
        *,
        limits: Floats | float = math.inf,
        scale: float | None = None,
        effort: Mapping[str, int] | None = None,
    ) -> Outcome[Plan]:
        """Minimise these costs of the first columns, which a candidate's `score` must equal."""
        programme, known, start = self.programme, self._best_known(score), None
        programme.costs = np.pad(costs, (0, len(programme.costs) - len(costs)))
        programme.upper[: len(self._losses)] = limits + allowance(limits) / 2
        if (best := known.candidate) is not None and best.start:
            start = np.hstack(
                [self.multi.losses(best.values), *(s.toarray()[0] for s in best.start)]
            )
        options = self.multi.highs_options
        solution = solve_briefly_first(
            programme, start, search, scale, effort or {}, options, figures=False
        )
        if solution.status == "infeasible" and best is None:
            return Outcome(None, bound=math.inf)
        if solution.has_plan and score(found := self._read(solution.levels)) < known.score:
            self.pool.append(found)
            known = Outcome(found, score(found))
        bound = -math.inf if solution.bound is None else solution.bound
        return replace(known, bound=min(bound, known.score))

    def _read(self, levels: Floats) -> Candidate[Plan]:
        parts, rest = [], levels[len(self._losses) :]
        for formulation in self._formulations:
            own, rest = np.split(rest, [len(formulation.programme.costs)])
            plan, values = formulation.read(own)
            for name, factors in formulation.objectives.items():
                modelled, noise = factors @ own, ROUNDING * np.abs(factors).max(initial=0)
                if not math.isclose(modelled, values[name], rel_tol=1e-4, abs_tol=noise):
                    raise PlanCheckError(
                        f"The model puts a plan's {name} at {modelled:g}, "
                        f"but it is {values[name]:g}."
                    )
            parts.append(Candidate.at(own, plan, values))
        return join(parts)
