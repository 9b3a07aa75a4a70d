"""The solver's entry point."""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

import numpy as np
import scipy

from geoplan.arrays import Flags
from geoplan.location.benders.branch_and_cut import BranchAndCut
from geoplan.location.benders.search_state import CoverageState
from geoplan.location.covering.greedy import greedy_cover
from geoplan.location.covering.instance import Covering
from geoplan.location.covering.solving import any_covering_plan
from geoplan.location.lagrangian.search_state import Over
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search

# Prices of missed demand for the first swaps, as multiples of carrying it as far as the radius.
_PRICES = (16, 4, 2, 1, 0.5, 0.25, 0.1, 0)
# A larger study is left to the Lagrangian solver, which needs far less memory.
_SAMPLE, _MOST_CUSTOMERS = 1000, 50_000


def has_tight_reach(problem: Problem) -> bool:
    """True if p sites, chosen greedily, leave some of a sample of the customers out of reach."""
    count, sites = len(problem.demand), np.flatnonzero(problem.allowed)
    if problem.p is None or math.isinf(problem.reach) or count > _MOST_CUSTOMERS:
        return False
    within = problem.between(np.arange(0, count, 1 + count // _SAMPLE), sites) <= problem.reach
    sample = Covering.fewest_sites(scipy.sparse.csr_array(within, dtype=float), sites)
    sample = replace(sample, p=problem.p)
    return sample.missed(greedy_cover(sample, problem.required[sites])) > 0


def solve_by_benders(problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
    """p-median or fixed-cost without capacities. A `start` that breaks a rule is only a hint."""
    first = any_covering_plan(problem, search, start)
    if first.opened is None:
        return first
    state = CoverageState(problem, search)
    state.stage = "Looking for a cheaper plan"
    with contextlib.suppress(Over):
        state.offer_covering(first.opened)
        width = 32 if problem.p is None else math.ceil(2 * len(first.opened) / problem.p) + 8
        state.widen(np.arange(len(problem.demand)), width)
        if problem.cover is not None:
            _lower_the_price(state, first.opened)
        if state.plan is not None and state.objective > 0:
            BranchAndCut(state, state.plan).run(state.plan)
    if state.plan is None:
        return first
    return UncheckedPlan(state.plan, state.objective, state.bound)


def _lower_the_price(state: CoverageState, plan: Flags) -> None:
    """Swaps towards cheaper plans, until one misses too much."""
    problem, has_covered = state.problem, False
    if not problem.demand.any() or math.isinf(problem.cover_radius):
        return
    carrying = problem.cover_radius * problem.weights.sum() / problem.demand.sum()
    for price in _PRICES:
        plan, covers_enough = state.swap(plan, price * carrying)
        if not covers_enough and (has_covered or price < 4):
            return
        has_covered |= covers_enough
