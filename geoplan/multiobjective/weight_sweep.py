"""Goal programming under every weighting of a grid, and the compromise among its plans."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from geoplan.arrays import Floats
from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.floors import meets
from geoplan.multiobjective.goal_programming import (
    Goal,
    GoalPlan,
    GoalProgramme,
    check_goals,
    check_objective,
)
from geoplan.multiobjective.payoff_table import ObjectiveSolver, Payoff
from geoplan.multiobjective.problem import Candidate, MultiModel
from geoplan.solver.proof import ROUNDING, Search, Status, largest_gap

STEPS = 20
# Far fewer than for one set of goals: each weighting starts from the plans of all before it.
_NODES_EACH = 100


@dataclass(frozen=True)
class SweepPlan(Generic[Plan]):
    """A distinct plan, the runs that led to it, and its summed deviation from the ideal."""

    candidate: Candidate[Plan]
    runs: tuple[GoalPlan[Plan], ...]
    distance: float
    meets_floors: bool


@dataclass(frozen=True)
class Sweep(Generic[Plan]):
    """Plans by their first objective, best first.

    `status` is `optimal` if all the `weightings` were `solved`, each within the accepted gap.
    `gap` is the largest of any run.
    """

    status: Status
    plans: tuple[SweepPlan[Plan], ...] = ()
    payoff: Payoff[Plan] | None = None
    weightings: int = 0
    solved: int = 0
    gap: float | None = None

    @property
    def recommended(self) -> int | None:
        """The index of the plan nearest the ideal that meets the floors; None if none does."""
        allowed = [n for n, plan in enumerate(self.plans) if plan.meets_floors]
        return min(allowed, key=lambda n: round(self.plans[n].distance, 9), default=None)


def weight_grid(count: int) -> list[Floats]:
    """All positive weights in steps of 5% that sum to 1, each far from those before it.

    In that order a sweep that is stopped has still covered the whole range, and late weightings
    often lie between earlier ones that share a plan, which proves it for them with no solve.
    """
    cuts = itertools.combinations(range(1, STEPS), count - 1)
    grid = np.array([np.diff([0, *cut, STEPS]) for cut in cuts])
    order, apart = [], np.full(len(grid), np.inf)
    for _ in grid:
        order.append(int(np.argmax(apart)))
        apart = np.minimum(apart, ((grid - grid[order[-1]]) ** 2).sum(axis=1))
    return list(grid[order] / STEPS)


def weight_sweep(
    model: MultiModel[Plan],
    search: Search,
    *,
    goals: Sequence[Goal] = (),
    floors: Mapping[str, float] | None = None,
) -> Sweep[Plan]:
    """Sweep the weights. `goals` give only levels; a floor is the worst allowed value."""
    check_goals(model, goals)
    for name in floors or {}:
        check_objective(model, name)
    solver = ObjectiveSolver(model, search)
    if failure := solver.failure():
        return Sweep(failure)
    payoff = solver.payoff(share=0.4)
    programme = GoalProgramme(solver, payoff, goals, _NODES_EACH)
    grid = weight_grid(len(model.objectives))
    runs: list[GoalPlan[Plan]] = []
    for n, weights in enumerate(grid):
        if runs and search.over:
            break
        search.monitor.progress(f"Weighting {n + 1} of {len(grid)}", n / len(grid))
        # Early runs have the least to reuse, so they get more than an even share of the time.
        runs.append(
            programme.solve(weights, search.with_share_of_time(min(1, 8 / (len(grid) - n))))
        )
    proven = len(runs) == len(grid) and all(run.proof.status == "optimal" for run in runs)
    return Sweep(
        "optimal" if proven else "feasible",
        _merge(model, runs, payoff, floors or {}),
        payoff,
        len(grid),
        len(runs),
        largest_gap([run.proof.gap for run in runs]),
    )


def _merge(
    model: MultiModel[Plan],
    runs: Sequence[GoalPlan[Plan]],
    payoff: Payoff[Plan],
    floors: Mapping[str, float],
) -> tuple[SweepPlan[Plan], ...]:
    """Each run counts for the first plan that is no worse than its own in every objective.

    That merges identical plans, and drops any that an unproven run left dominated.
    """
    found = [(run.candidate, run) for run in runs if run.candidate is not None]
    found.sort(key=lambda pair: payoff.distance(pair[0].values))
    groups: dict[Candidate[Plan], list[GoalPlan[Plan]]] = {}
    for candidate, run in found:
        losses = model.losses(candidate.values)
        ceiling = losses + ROUNDING * abs(losses)
        no_worse = (kept for kept in groups if (model.losses(kept.values) <= ceiling).all())
        groups.setdefault(next(no_worse, candidate), []).append(run)
    plans = [
        SweepPlan(kept, tuple(own), payoff.distance(kept.values), meets(model, kept.values, floors))
        for kept, own in groups.items()
    ]
    return tuple(sorted(plans, key=lambda plan: tuple(model.losses(plan.candidate.values))))
