"""The master problem: a linear programme over the sites' shares y.

    min Σ f·y + Σ cost[g]   with Σ y = p,  Σ miss[g] ≤ what may be missed,  and the cuts

HiGHS only suggests multipliers. The bound is worked out from them, so no tolerance can spoil it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import scipy

from geoplan.arrays import Flags, Floats
from geoplan.errors import PlanCheckError
from geoplan.location.benders.cuts import MASTER_SIZE, Cuts
from geoplan.location.benders.search_state import CoverageState
from geoplan.solver.growing_lp import GrowingLp
from geoplan.solver.programme import Programme

# A cut that has been slack for so many solves goes, once there are that many such cuts.
_IDLE_SOLVES, _IDLE_CUTS = 6, 30
_LASTING_ROWS = 3


class Relaxation(NamedTuple):
    """In the study's units. `levels` is None if the programme has no solution, or HiGHS failed."""

    bound: float
    levels: Floats | None = None
    reduced_costs: Floats = np.zeros(0)
    price_of_missing: float = 0.0


class Master:
    """`usable` marks the sites that a better plan may still open."""

    def __init__(self, state: CoverageState, cuts: Cuts) -> None:
        self._state, self._cuts, self.usable = state, cuts, state.problem.allowed.copy()
        self.sites, programme = len(self.usable), Programme()
        # A site that costs more than the first plan is of no use, however much more.
        fixed = np.minimum(state.fixed_costs / cuts.cost_unit, 2 * MASTER_SIZE)
        opens = programme.add_columns(fixed, 0, 1)
        programme.add_columns(np.ones(cuts.groups), 0, 2 * MASTER_SIZE)
        misses = programme.add_columns(np.zeros(cuts.groups), 0, MASTER_SIZE)
        programme.add_sums(1, (0, misses, -1.0), lower=-MASTER_SIZE)
        programme.add_sums(1, (0, opens, -1.0), lower=-(state.p or self.sites))
        programme.add_sums(1, (0, opens, 1.0), lower=state.p or 1)
        self._costs, self._lower, self._upper = programme.costs, programme.lower, programme.upper
        self._rows, self._sides = programme.matrix, programme.row_lower
        self._idle = np.zeros(_LASTING_ROWS)
        self._lp = GrowingLp(programme, presolve="off")

    def restrict(self, opened: Flags, allowed: Flags) -> None:
        self._lower[: self.sites], self._upper[: self.sites] = opened, allowed
        self._lp.set_bounds(self._lower[: self.sites], self._upper[: self.sites])

    def add_cuts(self, shares: Floats, levels: Floats | None, tolerance: float) -> bool:
        """Add those at `shares` that the levels break by more than this share of the whole."""
        levels = np.zeros(len(self._costs)) if levels is None else levels
        least = tolerance * MASTER_SIZE / self._cuts.groups
        rows, sides = self._cuts.violated(shares, levels, self.usable, least)
        if len(sides):
            self._lp.add_rows(rows, sides, math.inf)
            self._rows = scipy.sparse.vstack([self._rows, rows], format="csr")
            self._sides = np.r_[self._sides, sides]
            self._idle = np.r_[self._idle, np.zeros(len(sides))]
        return bool(len(sides))

    def solve(self) -> Relaxation:
        self._state.pause()
        try:
            status = self._lp.solve(self._state.search.seconds_left)
        except PlanCheckError:
            return Relaxation(0.0)
        if status == "infeasible":
            proven = self._lagrangian(0 * self._costs, self._lp.ray())[0] > 0
            return Relaxation(math.inf if proven else 0.0)
        if status != "optimal":
            return Relaxation(0.0)
        levels, duals, _ = self._lp.solution()
        bound, reduced = self._lagrangian(self._costs, duals)
        self._drop_idle_cuts(duals)
        unit = self._cuts.cost_unit
        price = max(duals[0], 0.0) * unit / self._cuts.miss_unit
        return Relaxation(bound * unit, levels, reduced[: self.sites] * unit, price)

    def _lagrangian(self, costs: Floats, duals: Floats) -> tuple[float, Floats]:
        """The bound that these multipliers prove, less its possible rounding error."""
        duals = np.maximum(duals, 0)
        reduced = costs - duals @ self._rows
        gains, paid = np.minimum(reduced * self._lower, reduced * self._upper), duals * self._sides
        size = np.abs(paid).sum() + np.abs(gains).sum()
        return float(paid.sum() + gains.sum() - 1e-13 * size), reduced

    def _drop_idle_cuts(self, duals: Floats) -> None:
        self._idle = np.where(duals != 0, 0, self._idle + 1)
        self._idle[:_LASTING_ROWS] = 0
        idle = self._idle > _IDLE_SOLVES
        if idle.sum() > _IDLE_CUTS:
            self._lp.drop_rows(np.flatnonzero(idle))
            kept = np.flatnonzero(~idle)
            self._rows, self._sides = self._rows[kept], self._sides[kept]
            self._idle = self._idle[kept]
