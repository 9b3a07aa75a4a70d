"""Multi-choice goal programming, for any model with named objectives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic

import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.formulation import Outcome, ScalarisedMilp
from geoplan.multiobjective.payoff_table import ObjectiveSolver, Payoff, candidate_of
from geoplan.multiobjective.problem import Candidate, MultiModel
from geoplan.solver.programme import Programme
from geoplan.solver.proof import SOLVER_NOISE, Proof, Search

# Hitting several levels exactly is a subset-sum problem, whose proof can take for ever. With no
# time limit the search for the closest plan ends after this many nodes, and states its gap.
CLOSEST_NODES = 5000
# There the relaxation hits any level, so the effort goes into finding plans and not into bounds.
_SEEKING: dict[str, object] = {
    "mip_heuristic_run_rins": True,
    "mip_heuristic_run_rens": True,
    "mip_heuristic_effort": 0.3,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
}


@dataclass(frozen=True)
class Goal:
    """An objective's weight and aspiration levels. With no level, it aims at its own optimum."""

    objective: str
    weight: float = 1.0
    levels: tuple[float, ...] = ()


@dataclass(frozen=True)
class GoalPlan(Generic[Plan]):
    """The answer to a set of goals.

    `closest` holds the objectives of the plan nearest to the picked `levels`, and `proof` judges
    its weighted deviation. `candidate` is that plan once improved at no loss to any objective, so
    it may beat a level. `undominated` says that nothing more can be gained that way, by proof.
    """

    proof: Proof
    candidate: Candidate[Plan] | None = None
    payoff: Payoff[Plan] | None = None
    weights: Mapping[str, float] = field(default_factory=dict)
    levels: Mapping[str, float] = field(default_factory=dict)
    closest: Mapping[str, float] = field(default_factory=dict)
    undominated: bool = False


class GoalProgramme(Generic[Plan]):
    """The model with fixed levels, solved under any weights.

    With loss[o] the objective (negated if maximised) and binaries pick[o,l]:

        minimise  Σ_o weight[o] · deviation[o]
        Σ_l pick[o,l] = 1
        deviation[o] ≥ ±(loss[o] − Σ_l level[o,l] · pick[o,l]) ÷ range[o]

    and then, from that plan, minimise Σ_o loss[o] ÷ range[o] with no loss rising. Where no level
    is worse than the ideal the absolute values fall away, and the parts are solved apart.
    """

    def __init__(
        self, solver: ObjectiveSolver[Plan], payoff: Payoff[Plan], goals: Sequence[Goal], nodes: int
    ) -> None:
        self.nodes = nodes
        self._improved: dict[Candidate[Plan], Candidate[Plan]] = {}
        self.solver, self.payoff, self.model = solver, payoff, solver.model
        given = {goal.objective: goal.levels for goal in goals}
        self.ideal = self.model.losses(payoff.ideal)
        self.ranges = np.array(list(payoff.ranges.values()))
        self.units = np.where(self.ranges > 0, self.ranges, abs(self.ideal) + (self.ideal == 0))
        self.levels = [
            sign * np.array(given.get(name) or [payoff.ideal[name]], dtype=float)
            for name, sign in zip(self.model.objectives, self.model.signs, strict=True)
        ]

    def solve(self, weights: Floats, search: Search) -> GoalPlan[Plan]:
        scale = float(weights.sum())
        rates = np.where(self.ranges > 0, weights / self.units, 0.0)
        top = np.array([levels.max() for levels in self.levels])
        if (top <= self.ideal + SOLVER_NOISE * self.units)[rates > 0].all():
            found = self.solver.weighted(rates, scale, search.with_share_of_time(0.8))
            offset = float(rates @ top)
            closest = Outcome(found.candidate, found.score - offset, found.bound - offset)
            undominated = bool((rates > 0).all()) and closest.within(0, scale)
        else:
            closest = self._closest(rates, scale, search.with_share_of_time(0.7))
            undominated = False
        best = near = candidate_of(closest)
        if not undominated:
            best, undominated = self._improve(near, search)
        gap = max(search.gap, SOLVER_NOISE)
        proof = Proof.of(max(closest.score, 0.0), max(closest.bound, 0.0), gap, scale=scale)
        if not self.payoff.proven:
            # The deviation is measured in the payoff table's ranges, so it rests on their proof.
            proof = Proof("feasible", proof.objective)
        named_weights = dict(zip(self.model.objectives, weights.tolist(), strict=True))
        levels = self.model.named(self._nearest_levels(near))
        return GoalPlan(proof, best, self.payoff, named_weights, levels, near.values, undominated)

    def _nearest_levels(self, candidate: Candidate[Plan]) -> Floats:
        pairs = zip(self.levels, self.model.losses(candidate.values), strict=True)
        return np.array([levels[np.argmin(abs(levels - loss))] for levels, loss in pairs])

    @cached_property
    def _whole(self) -> ScalarisedMilp[Plan]:
        return ScalarisedMilp(self.model, self.model.parts)

    @cached_property
    def _with_levels(self) -> tuple[ScalarisedMilp[Plan], list[int]]:
        options = {**self.model.highs_options, **_SEEKING}
        milp = ScalarisedMilp(replace(self.model, highs_options=options), self.model.parts)
        milp.pool += self.solver.front_candidates or self.payoff.rows.values()
        deviations = [
            _deviation_from_one_level(milp.programme, n, self.levels[n], float(self.units[n]))
            for n in range(len(self.levels))
        ]
        return milp, deviations

    def _closest(self, rates: Floats, scale: float, search: Search) -> Outcome[Plan]:
        def score(candidate: Candidate[Plan]) -> float:
            misses = self.model.losses(candidate.values) - self._nearest_levels(candidate)
            return float(rates @ abs(misses))

        milp, deviations = self._with_levels
        effort = {"mip_max_nodes": self.nodes} if search.time_limit is None else None
        aim = milp.programme.total((0, deviations, rates * self.units))
        return milp.minimise(aim, score, search, scale=scale, effort=effort)

    def _improve(self, near: Candidate[Plan], search: Search) -> tuple[Candidate[Plan], bool]:
        limits, rates = self.model.losses(near.values), 1 / self.units
        if (front := self.solver.front) is not None:
            ceiling = limits + SOLVER_NOISE / 10 * abs(limits)
            no_worse = [
                candidate
                for candidate in self.solver.front_candidates
                if (self.model.losses(candidate.values) <= ceiling).all()
            ]
            best = min(no_worse, key=lambda c: rates @ self.model.losses(c.values), default=near)
            return best, front.complete and bool(no_worse)
        if near in self._improved:
            return self._improved[near], True
        if near not in self._whole.pool:
            self._whole.pool.append(near)
        found = self._whole.weighted(rates, search, limits=limits, scale=1.0)
        if found.within(10 * SOLVER_NOISE, 1.0):
            self._improved[near] = candidate_of(found)
        return candidate_of(found), near in self._improved


def _deviation_from_one_level(programme: Programme, loss: int, levels: Floats, unit: float) -> int:
    (deviation,) = programme.add_columns([0])
    picks = programme.add_choice(np.zeros(len(levels)), 1, count=1)
    for sign in (1, -1):
        miss = (0, loss, sign / unit), (0, picks, -sign * levels / unit)
        programme.add_sums(1, *miss, (0, deviation, -1), upper=0)
    return int(deviation)


def check_goals(model: MultiModel[Plan], goals: Sequence[Goal]) -> None:
    named = [goal.objective for goal in goals]
    for goal in goals:
        check_objective(model, goal.objective)
        if named.count(goal.objective) > 1:
            raise InputError(f"There are two goals for {goal.objective}.", "Join their levels.")
        if not (goal.weight >= 0 and np.isfinite([goal.weight, *goal.levels]).all()):
            raise InputError(
                f"The goal for {goal.objective} has a bad weight or level.",
                "Use finite numbers, and a weight of 0 or more.",
            )


def check_objective(model: MultiModel[Plan], name: str) -> None:
    if name not in model.objectives:
        raise InputError(f'There is no objective "{name}".', f"Use {', '.join(model.objectives)}.")


def goal_plan(model: MultiModel[Plan], goals: Sequence[Goal], search: Search) -> GoalPlan[Plan]:
    """The plan closest to the goals, improved until nothing dominates it.

    An objective with no goal has the weight 0. The gap is a share of the summed weights.
    """
    check_goals(model, goals)
    given = {goal.objective: goal.weight for goal in goals}
    weights = np.array([given.get(name, 0.0) for name in model.objectives], dtype=float)
    if not weights.any():
        raise InputError("No goal has a weight above 0.", "Give at least one of them a weight.")
    solver = ObjectiveSolver(model, search)
    if failure := solver.failure():
        return GoalPlan(Proof(failure))
    programme = GoalProgramme(solver, solver.payoff(share=0.5), goals, CLOSEST_NODES)
    search.monitor.progress("Approaching the goals")
    return programme.solve(weights, search)
