"""How well a plan stands up when the demand turns out differently."""

from __future__ import annotations

from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.location.plan import Plan
from geoplan.location.problem import Problem
from geoplan.location.solving import find_plan, score_sites
from geoplan.monitor import Monitor
from geoplan.parallel import run_jobs
from geoplan.solver.proof import Proof, Search, relative_gap

_PLANS_COMPARED = 10


@dataclass(frozen=True, eq=False)
class Robustness:
    """`plans` has a row of open sites for the given plan, then for the most frequent winners.

    `draws` counts those with a plan. `regrets` is plans × draws: the share by which a plan falls
    behind the draw's best, infinite where it cannot serve that demand. `gap` is the largest of any
    draw's best plan, so a true regret may be that much higher; None if a bound is unknown.
    """

    draws: int
    draws_without_plan: int
    site_shares: Floats
    plans: Flags
    wins: Floats
    regrets: Floats
    gap: float | None


@dataclass(frozen=True, eq=False)
class _Draw:
    problem: Problem
    number: int
    spread: float
    terms: tuple[float, float | None, int]
    plans: Flags | None = None

    def realised(self, monitor: Monitor) -> tuple[Problem, Search]:
        """Each demand and load times its own log-normal factor of mean 1."""
        search = Search(*self.terms, monitor)
        sigma = np.sqrt(np.log1p(self.spread**2))
        random = np.random.default_rng([search.seed, self.number])
        factors = random.lognormal(-(sigma**2) / 2, sigma, len(self.problem.demand))
        demand, loads = self.problem.demand * factors, self.problem.loads * factors
        return replace(self.problem, demand=demand, loads=loads), search


def study_robustness(
    best: Plan, draws: int, spread: float, search: Search, executor: Executor | None = None
) -> Robustness | None:
    """Solve again under random demand; `spread` is its standard deviation over its mean.

    Each draw gets the whole time limit. None if no draw has a plan, or Stop came first.
    """
    problem = best.problem
    if not (problem.rules.depends_on_demand or problem.capacitated or problem.cover):
        raise InputError(
            f"With no capacities, the demand does not change the objective of {problem.model}.",
            "Leave out --robustness, or use another model.",
        )
    terms = (search.gap, search.time_limit, search.seed)
    jobs = [_Draw(problem, number, spread, terms) for number in range(draws)]
    solved = run_jobs(_solve, jobs, executor, search.monitor, "Solving under random demand")
    winners = {number: found for number, found in solved.items() if found[0].has_plan}
    counts = Counter(tuple(opened) for _, opened in winners.values())
    rivals = [tuple(best.opened), *(opened for opened, _ in counts.most_common(_PLANS_COMPARED))]
    plans = np.array(list(dict.fromkeys(rivals)))
    jobs = [replace(jobs[number], plans=plans) for number in winners]
    scores = run_jobs(_score, jobs, executor, search.monitor, "Scoring the plans")
    if not jobs or search.monitor.stopped:
        return None
    proofs = [proof for proof, _ in winners.values()]
    regrets = [
        _regrets(values, proof, problem.maximises)
        for values, proof in zip(scores.values(), proofs, strict=True)
    ]
    gaps = [None if p.bound is None else relative_gap(p.objective or 0, p.bound) for p in proofs]
    return Robustness(
        draws=len(winners),
        draws_without_plan=len(solved) - len(winners),
        site_shares=np.mean([opened for _, opened in winners.values()], axis=0),
        plans=plans,
        wins=np.array([counts[tuple(opened)] for opened in plans]) / len(winners),
        regrets=np.column_stack(regrets),
        gap=None if None in gaps else max(gap or 0.0 for gap in gaps),
    )


def _solve(draw: _Draw, monitor: Monitor) -> tuple[Proof, Flags]:
    plan = find_plan(*draw.realised(monitor))
    return plan.proof, plan.opened


def _score(draw: _Draw, monitor: Monitor) -> Floats:
    assert draw.plans is not None
    problem, _ = draw.realised(monitor)
    plans = (score_sites(problem, opened, Search(*draw.terms, monitor)) for opened in draw.plans)
    return np.array([plan.objective for plan in plans], dtype=float)


def _regrets(values: Floats, winner: Proof, maximises: bool) -> Floats:
    sign = -1 if maximises else 1
    losses = np.where(np.isnan(values), np.inf, sign * values)
    least = min(sign * (winner.objective or 0.0), losses.min())
    return np.asarray((losses - least) / (abs(least) or 1.0))
