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
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import pulp

from geoplan.errors import PlanCheckError
from geoplan.location.lagrangian.branch_and_bound import Tree
from geoplan.location.lagrangian.reduced_problem import ReducedProblem, largest_reduced_problem
from geoplan.location.lagrangian.search_state import Job
from geoplan.solver.milp import Expression, Variable, new_model, solve_milp, weighted_sum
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
    model, opened = _Terms(job, reduced).model(job)
    assert job.plan is not None
    known = dict(zip((y.name for y in opened), job.plan[reduced.core.sites].tolist(), strict=True))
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
        job.consider(reduced.core, reduced.states, solution.values(opened) > 0.5)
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

    def model(self, job: Job) -> tuple[pulp.LpProblem, list[Variable]]:
        model = new_model("reduced")
        y = [model.add_variable(f"y{j}", 0, 1, "Integer") for j in range(len(self.price))]
        z = {sites: model.add_variable(f"z{k}", 0, 1) for k, sites in enumerate(self.steps)}

        def open_among(sites: Iterable[int]) -> Expression:
            job.pause()
            chosen = [y[j] for j in sorted(sites)]
            return weighted_sum(chosen, np.ones(len(chosen)))

        factors = [*self.price, *self.steps.values()]
        model += weighted_sum([*y, *z.values()], factors) + self.constant
        for sites, missed in z.items():
            if shorter := self.shorter.get(sites):
                model += open_among(sites - shorter) + missed - z[shorter] >= 0
            else:
                model += open_among(sites) + missed >= 1
        for sites in self.at_most_one:
            model += open_among(sites) <= 1
        for sites in self.at_least_one:
            model += open_among(sites) >= 1
        if self.p is not None:
            model += open_among(range(len(y))) == self.p
        return model, y
