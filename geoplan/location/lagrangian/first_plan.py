"""A first plan: by swaps, or by HiGHS where unreachable pairs make any plan hard to find."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.location.lagrangian.arrays import FREE, OPEN, SHUT, Mask, States
from geoplan.location.lagrangian.search_state import Job, Over, whole_plan
from geoplan.solver.milp import solve_milp
from geoplan.solver.programme import Programme, members

ROWS_AT_ONCE = 200
# Customers that stand for all of a large study in the search for its first plan.
SAMPLE = 2000


def choose_last_site(job: Job, states: States) -> None:
    """With one site left to choose, try them all. The job gets no plan if none exists."""
    job.stage = "Trying every site"
    plan = states == OPEN
    totals = job.neighbours.costs_with_each(plan) + job.fixed_costs + job.fixed_costs[plan].sum()
    totals[states != FREE] = math.inf
    best = np.argmin(totals)
    if math.isfinite(totals[best]):
        plan[best] = True
        job.plan, job.objective, job.bound = plan, float(totals[best]), float(totals[best])


def find_first_plan(job: Job, states: States, start: Mask | None) -> bool:
    """Give the job a plan. False if none exists."""
    job.stage = "Looking for a first plan"
    start = plan_for_sample(job, states) if start is None else start
    width = first_width(job, states, start)
    # Where pricing a plan is much quicker than making the lists, Stop should find one.
    if start is not None and job.plan is None and 4 * np.count_nonzero(start) < width:
        job.offer(start)
    if len(short := job.neighbours.far_short_of(width)):
        job.widen(short, width)
    if start is not None:
        job.offer(start)
    plan = _swap_and_widen(job, states, start)
    if job.plan is None and job.p is None:
        job.offer(states != SHUT)
    elif job.plan is None and _reach_everyone(job, states, plan):
        _swap_and_widen(job, states, job.plan)
    return job.plan is not None


def plan_for_sample(job: Job, states: States) -> Mask | None:
    """None where a sample would be no quicker, or too thin."""
    weights = job.neighbours.weights
    if len(weights) < 4 * SAMPLE or (job.p or 0) > SAMPLE / 10 or not weights.any():
        return None
    job.pause()
    sample = job.sample(SAMPLE)
    sample.widen(np.arange(len(sample.neighbours.floor)), first_width(sample, states, None))
    return _swap_and_widen(sample, states, None)


def first_width(job: Job, states: States, start: Mask | None) -> int:
    """Each open site stands among about sites ÷ p others. Forbidden sites take up room too."""
    count = job.p or (0 if start is None else int(np.count_nonzero(start)))
    if not count:
        return 32
    return math.ceil(job.neighbours.width * (1.5 / count + 8 / np.count_nonzero(states != SHUT)))


def _swap_and_widen(job: Job, states: States, plan: Mask | None) -> Mask:
    """Short lists make it look cheap to abandon customers, so widen theirs and swap again."""
    while True:
        core = job.core(states)
        if plan is not None:
            is_open = plan[core.sites]
        else:
            is_open = core.favourites(job.random.random(len(core.sites)) / 2)
        plan = whole_plan(core, states, job.improve(core, is_open))
        understated = job.offer(plan)
        if len(understated):
            job.widen(understated)
        if not len(understated) or (job.plan is not None and len(understated) < len(core.cap) / 20):
            return plan


def _reach_everyone(job: Job, states: States, plan: Mask) -> bool:
    """Find p sites that reach every customer, or prove that there are none.

        Σ y[j] = p
        Σ y[j] ≥ 1 over the sites that reach i,   for each customer i that a plan has missed

    Customers join the model as plans miss them, those with the fewest sites first.
    """
    model = Programme()
    model.add_choice(states == OPEN, states != SHUT, job.p)
    while True:
        missed = np.flatnonzero(np.isinf(job.neighbours.costs_under(plan)[0]))
        if not len(missed):
            job.offer(plan)
            return True
        lengths = np.diff(job.neighbours.lists.start)[missed]
        missed = missed[np.argsort(lengths, kind="stable")[:ROWS_AT_ONCE]]
        while len(short := missed[np.isfinite(job.neighbours.floor[missed])]):
            job.widen(short)
        start, site, _ = job.neighbours.lists
        reaches = sorted({tuple(sorted(site[start[i] : start[i + 1]])) for i in missed})
        if not all(reaches):
            return False
        model.add_sums(len(reaches), members(reaches), lower=1)
        solution = solve_milp(model, replace(job.search, gap=0.0), stage=job.stage)
        if solution.status == "infeasible":
            return False
        if not solution.has_plan:
            raise Over
        plan = solution.levels > 0.5
