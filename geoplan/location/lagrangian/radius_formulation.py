"""Hands a reduced problem to HiGHS, as Elloumi's radius model.

For a customer whose sites `inside` cost c[1] ≤ c[2] ≤ … (and then its cap), let B be its
sites `below`, and S[k] be B with the first k inside:

    it pays   c[1] − Σ over B of (c[1] − cost)·y + Σ (c[k+1] − c[k])·z[S[k]]
    z[S] + Σ over S of y ≥ 1      z[S] is 1 when no site of S opens; customers share it
    Σ over B of y ≤ 1
    Σ over the last S of y ≥ 1    unless it may pay its cap
    Σ y = p

Every plan under the problem's ceiling is a solution at its own cost, so the lesser of the ceiling
and the model's bound holds for all plans.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from geoplan.errors import PlanCheckError
from geoplan.location.lagrangian.branch_and_bound import Tree
from geoplan.location.lagrangian.reduced_problem import ReducedProblem, largest_reduced_problem
from geoplan.location.lagrangian.search_state import Job
from geoplan.solver.milp import solve_milp
from geoplan.solver.programme import Programme, members
from geoplan.solver.waiting import wait_for

Sites = frozenset[int]

LARGEST_SIZE = 50_000
# A longer row is written as its difference from a shorter one, which HiGHS solves sooner.
SHORT_ROW = 4


def solve_near_bound(tree: Tree, effort: float) -> float:
    """Look for a better plan in the largest reduced problem of this effort; returns a bound."""
    # HiGHS takes about as long as visiting 8·size² list entries.
    job = tree.job
    reduced = largest_reduced_problem(tree, min(math.sqrt(effort / 8), LARGEST_SIZE))
    if reduced is None:
        return 0.0
    model = _Terms(job, reduced).model()
    assert job.plan is not None
    known = job.plan[reduced.core.sites].astype(float)
    search = replace(job.search, gap=job.search.gap / 2)
    # Nodes, not seconds, so that the same input gives the same answer.
    options = {"mip_max_nodes": int(min(100 + effort / (200 * reduced.size + 1e5), 1e9))}
    try:
        solution = wait_for(
            partial(solve_milp, model, start=known, options=options), search, job.report
        )
    except PlanCheckError:  # The numbers are beyond HiGHS; branching gets there without it.
        return 0.0
    if solution is None:
        return 0.0
    if solution.has_plan:
        job.consider(reduced.core, reduced.states, solution.levels[: len(known)] > 0.5)
    bound = math.inf if solution.status == "infeasible" else solution.bound or 0.0
    return min(bound, job.rounded(reduced.ceiling))


class _Terms:
    """The customers' costs and rules, merged wherever they name the same set of sites."""

    def __init__(self, job: Job, reduced: ReducedProblem) -> None:
        core = reduced.core
        self.p, self.constant, self.price = core.p, core.constant, core.fixed.tolist()
        self.steps: dict[Sites, float] = defaultdict(float)
        self.shorter: dict[Sites, Sites] = {}
        # Dictionaries keep their order, so the same problem gives the same model.
        self.at_most_one: dict[Sites, None] = {}
        self.at_least_one: dict[Sites, None] = {}
        start, site, cost = core.lists
        for i, cap in enumerate(core.cap.tolist()):
            job.pause()
            row = slice(start[i], start[i + 1])
            below, inside = (
                dict(zip(site[row][part].tolist(), cost[row][part].tolist(), strict=True))
                for part in (reduced.below[row], reduced.inside[row])
            )
            self._add_customer(below, inside, cap if reduced.may_pay_cap[i] else None)

    def _add_customer(
        self, below: dict[int, float], inside: dict[int, float], cap: float | None
    ) -> None:
        levels = [*inside.values()]
        levels.append(max([0.0, *below.values(), *levels]) if cap is None else cap)
        self.constant += levels[0]
        for j, cost in below.items():
            self.price[j] -= levels[0] - cost
        sites, previous = frozenset(below), None
        if len(sites) > 1:
            self.at_most_one[sites] = None
        for k, j in enumerate(inside):
            sites |= {j}
            if levels[k + 1] > levels[k]:
                self.steps[sites] += levels[k + 1] - levels[k]
                if previous is not None and len(sites) > SHORT_ROW:
                    self.shorter.setdefault(sites, previous)
                previous = sites
        if cap is None:
            self.at_least_one[sites] = None

    def model(self) -> Programme:
        model = Programme(offset=self.constant)
        model.add_choice(np.zeros(len(self.price)), 1, self.p, self.price)
        z = dict(zip(self.steps, model.add_columns([*self.steps.values()], 0, 1), strict=True))
        shorter = [self.shorter.get(sites, frozenset()) for sites in z]
        added = [(sites - less) | {z[sites]} for sites, less in zip(z, shorter, strict=True)]
        taken = members([[z[less]] if less else [] for less in shorter], -1)
        model.add_sums(len(z), members(added), taken, lower=[not less for less in shorter])
        model.add_sums(len(self.at_most_one), members(self.at_most_one), upper=1)
        model.add_sums(len(self.at_least_one), members(self.at_least_one), lower=1)
        return model
