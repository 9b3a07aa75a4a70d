"""Benders cuts, which need no linear programme here.

With y the sites' shares, let L be the distance at which those around a customer sum to 1. Then

    it pays at least    w·(L − Σ max(0, L − d[j])·y[j])
    it misses at least  demand·(1 − Σ y[j] over the sites within the radius),  useful if L > radius

Both hold for every plan. They are summed over groups of neighbours, to keep the master small. A
customer that must have a site within some distance adds Σ y[j] ≥ 1 over those sites.
"""

from __future__ import annotations

import math

import numpy as np
import scipy

from geoplan.arrays import Flags, Floats, Indices
from geoplan.location import lagrangian
from geoplan.location.benders.kernels import KERNELS, sum_cuts
from geoplan.location.benders.search_state import CoverageState

_GROUPS_A_SITE, _FEWEST_GROUPS, _MOST_GROUPS = 2, 20, 400
# The master's units: the first plan's cost, and the demand that may be missed, are this large.
MASTER_SIZE = 1e4


class Cuts:
    """Its rows are over the master's columns: the sites, each group's cost, each group's miss."""

    def __init__(self, state: CoverageState, plan: Flags) -> None:
        self._state, problem = state, state.problem
        self._group = _groups(state, plan)
        self.groups = int(self._group.max()) + 1
        self.cost_unit = state.objective / MASTER_SIZE
        heavy = problem.demand > state.allowance
        self._limit = np.where(heavy, min(problem.cover_radius, problem.reach), problem.reach)
        # A hair less, so that rounding cuts off no plan that just covers enough.
        self.miss_unit = (state.allowance or 1.0) * (1 + 1e-12) / MASTER_SIZE
        self._demand = np.where(heavy, 0.0, problem.demand) / self.miss_unit
        self._weights = state.weights / self.cost_unit

    def violated(
        self, shares: Floats, levels: Floats, usable: Flags, tolerance: float
    ) -> tuple[scipy.sparse.csr_array, Floats]:
        """The cuts at `shares` that the master's `levels` break, and their lower limits."""
        sites = len(shares)
        factors, sides, reached = self._summed(shares)
        broken = np.flatnonzero(sides - factors @ levels[:sites] - levels[sites:] > tolerance)
        own = scipy.sparse.eye_array(len(sides), format="csr")[broken]
        within = self._sites_within_limit(reached)
        within = within[within @ levels[:sites] < 1 - 1e-6]
        on_sites = scipy.sparse.csr_array(np.vstack([factors[broken], within]) * usable)
        own.resize(on_sites.shape[0], len(sides))
        rows = scipy.sparse.hstack([on_sites, own], format="csr")
        return rows, np.r_[sides[broken], np.ones(len(within))]

    def _summed(self, shares: Floats) -> tuple[Floats, Floats, Floats]:
        state, near = self._state, self._state.neighbours
        # No customer pays this much in a plan worth having, and larger factors would blur the rest.
        with np.errstate(divide="ignore", over="ignore"):
            highest = 2 * state.objective / state.weights
        while True:
            if lagrangian.KERNELS.loaded:
                KERNELS.wait(state.search)
            state.pause()
            factors, sides = np.zeros((2 * self.groups, len(shares))), np.zeros(2 * self.groups)
            reached = np.empty(len(highest))
            state.work += sum_cuts(
                *near.lists,
                *(np.minimum(self._limit, near.floor), highest, self._weights, self._demand),
                *(state.problem.cover_radius, self._group, shares, factors, sides, reached),
            )
            short = (reached < 1 - 1e-7) & np.isfinite(near.floor) & (near.floor <= self._limit)
            if not short.any():
                return factors, sides, reached
            state.widen(np.flatnonzero(short))

    def _sites_within_limit(self, reached: Floats) -> Flags:
        """A row for each group's customer that most lacks a site."""
        start, site, distance = self._state.neighbours.lists
        lacking = np.flatnonzero(reached < 1 - 1e-6)
        lacking = lacking[np.argsort(reached[lacking], kind="stable")]
        lacking = lacking[np.unique(self._group[lacking], return_index=True)[1]]
        rows = np.zeros((len(lacking), len(self._state.fixed_costs)), bool)
        for row, i in zip(rows, lacking, strict=True):
            own = slice(start[i], start[i + 1])
            row[site[own][distance[own] <= self._limit[i]]] = True
        return rows


def _groups(state: CoverageState, plan: Flags) -> Indices:
    """Customers by their nearest centre: the plan's sites, and more where customers are far."""
    problem, (start, site, _) = state.problem, state.neighbours.lists
    wanted = int(np.clip(_GROUPS_A_SITE * plan.sum(), _FEWEST_GROUPS, _MOST_GROUPS))
    group, nearest = np.zeros(len(state.weights), np.intp), np.full(len(state.weights), math.inf)
    urgency = (problem.demand + problem.demand.mean() / 100 + 1e-300) ** 0.3
    urgency[np.diff(start) == 0] = 0
    centres = np.flatnonzero(plan)[:wanted].tolist()
    for number in range(wanted):
        if number == len(centres):
            farthest = int((np.minimum(nearest, 1e100) * urgency).argmax())
            if not urgency[farthest]:
                break
            urgency[farthest] = 0
            centres.append(int(site[start[farthest]]))
        state.pause()
        distances = problem.columns(np.array([centres[number]]))[:, 0]
        group[distances < nearest] = number
        nearest = np.minimum(nearest, distances)
    return np.unique(group, return_inverse=True)[1].astype(np.int64)
