"""The linear programmes that are solved over and over, each from its last basis."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from geoplan.arrays import Floats
from geoplan.solver.benders.decomposition import Piece
from geoplan.solver.growing_lp import GrowingLp
from geoplan.solver.precise_lp import PreciseLp
from geoplan.solver.programme import Programme

# A cut that has not been tight in this many solves is dropped, to keep the master small.
_MOST_IDLE = 60


@dataclass(frozen=True, eq=False)
class Cut:
    """constant + slopes·y is at most the cost of the piece, or at most 0 with no piece."""

    constant: float
    slopes: Floats
    piece: int | None = None

    def at(self, switches: Floats) -> float:
        return self.constant + float(self.slopes @ switches)


class Flows:
    """One piece under given switches. Its costs count in `unit`."""

    def __init__(self, number: int, piece: Piece, unit: float) -> None:
        self.number, self.piece, self.costs = number, piece, piece.flows.costs / unit
        self._lp = PreciseLp(replace(piece.flows, costs=self.costs), piece.flows.upper)
        self._by_column = piece.flows.matrix.T.tocsr()

    def solve(self, switches: Floats) -> tuple[Floats | None, Cut | None]:
        """The cheapest flows and a cut on their cost, or no flows and a cut that says why."""
        piece = self.piece
        self._lp.set_upper(piece.flows.upper * switches[piece.switches])
        levels, prices = self._lp.solve(piece.on_switches @ switches)
        if levels is not None:
            return levels, self._cut(self.costs, prices, self.number)
        cut = self._cut(np.zeros(len(self.costs)), prices, None)
        size = max(abs(cut.constant), abs(cut.slopes).max())
        return None, Cut(cut.constant / size, cut.slopes / size) if cut.at(switches) > 0 else None

    def _cut(self, costs: Floats, prices: Floats, piece: int | None) -> Cut:
        """The Lagrangian bound, which holds for any prices, however inexact the solver was."""
        flows, on_switches = self.piece.flows, self.piece.on_switches
        sides = np.where(prices > 0, flows.row_lower, flows.row_upper)
        prices, sides = (np.where(np.isfinite(sides), each, 0.0) for each in (prices, sides))
        gains = np.minimum(costs - self._by_column @ prices, 0) * flows.upper
        slopes = np.bincount(self.piece.switches, gains, on_switches.shape[1])
        return Cut(float(prices @ sides), slopes - prices @ on_switches, piece)


class Master:
    """The relaxed binaries, and an estimate of each piece's cost that cuts push up."""

    def __init__(self, switches: Programme, unit: float, floors: Floats) -> None:
        """`floors` are the least that each piece can cost."""
        self._switches, self._pieces = len(switches.costs), len(floors)
        programme = replace(switches, costs=switches.costs / unit)
        programme.add_columns(np.ones(self._pieces), floors)
        self._costs = programme.costs
        self._lp = GrowingLp(programme, presolve="off", solver="simplex")
        self._own_rows = len(programme.row_lower)
        self._idle = np.zeros(0, dtype=int)

    def add(self, cuts: list[Cut]) -> None:
        rows = np.zeros((len(cuts), self._switches + self._pieces))
        for row, cut in zip(rows, cuts, strict=True):
            row[: self._switches] = -cut.slopes
            if cut.piece is not None:
                row[self._switches + cut.piece] = 1
        # HiGHS fails on slopes that are only rounding. Without them a cut is a trace weaker.
        noise = rows * (abs(rows) < 1e-11 * abs(rows).max(axis=1, keepdims=True))
        noise[:, self._switches :] = 0
        constants = [cut.constant for cut in cuts] - noise.clip(0).sum(axis=1)
        self._lp.add_rows(rows - noise, constants, math.inf)
        self._idle = np.r_[self._idle, np.zeros(len(cuts), dtype=int)]

    def drop_idle_cuts(self) -> None:
        idle = np.flatnonzero(self._idle > _MOST_IDLE)
        if 4 * len(idle) > len(self._idle):
            self._lp.drop_rows(idle + self._own_rows)
            self._idle = np.delete(self._idle, idle)

    def solve(self, lower: Floats, upper: Floats) -> Relaxed | None:
        count = self._switches
        self._lp.set_bounds(lower, upper)
        if self._lp.solve() == "infeasible":
            return None
        levels, duals, reduced = self._lp.solution()
        self._idle = np.where(duals[self._own_rows :] != 0, 0, self._idle + 1)
        switches = np.clip(levels[:count], lower, upper)
        return Relaxed(float(self._costs @ levels), switches, levels[count:], reduced[:count])


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The master's optimum. `reduced` is what a unit's change of each switch would add."""

    bound: float
    switches: Floats
    estimates: Floats
    reduced: Floats
