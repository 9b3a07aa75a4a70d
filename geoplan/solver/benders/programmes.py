"""The linear programmes that are solved over and over, each from its last basis."""

from __future__ import annotations

import math
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from geoplan.errors import PlanCheckError
from geoplan.solver.benders.pieces import Piece, Split, Vector

_Ending = highspy.HighsModelStatus
# A cut that has not been tight in this many solves is dropped, to keep the master small.
_MOST_IDLE = 60


def _programme(costs: Vector, upper: Vector) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("solver", "simplex")
    highs.addVars(len(costs), np.zeros(len(costs)), upper)
    highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
    return highs


def _add_rows(highs: highspy.Highs, rows: sparse.csr_array, lower: Vector, upper: Vector) -> None:
    highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)


def _is_feasible(highs: highspy.Highs) -> bool:
    """Solve; a warm start that ends in doubt gets a second try from scratch."""
    for _ in range(2):
        highs.run()
        if (ending := highs.getModelStatus()) in (_Ending.kOptimal, _Ending.kInfeasible):
            return bool(ending == _Ending.kOptimal)
        highs.clearSolver()
    raise PlanCheckError(
        f"The solver ended with '{highs.modelStatusToString(ending)}'. Numbers of very "
        "different sizes are the usual cause: look for a stand-in such as 999999999."
    )


@dataclass(frozen=True, eq=False)
class Cut:
    """constant + slopes·y is at most the cost of the piece, or at most 0 with no piece."""

    constant: float
    slopes: Vector
    piece: int | None = None

    def at(self, switches: Vector) -> float:
        return self.constant + float(self.slopes @ switches)


class Flows:
    """One piece under given switches. Its costs count in `unit`."""

    def __init__(self, number: int, piece: Piece, unit: float) -> None:
        self.number, self.piece, self.costs = number, piece, piece.costs / unit
        # The solver's tolerances are absolute, so it gets costs that are near 1.
        self._scale = float(np.median(self.costs[self.costs > 0])) if self.costs.any() else 1.0
        self._highs = _programme(self.costs / self._scale, piece.sizes)
        _add_rows(self._highs, piece.rows.on_flows, piece.rows.lower, piece.rows.upper)
        self._by_column = piece.rows.on_flows.T.tocsr()
        self._moving = np.flatnonzero(piece.rows.on_switches.any(axis=1)).tolist()

    def solve(self, switches: Vector) -> tuple[Vector | None, Cut | None]:
        """The cheapest flows and a cut on their cost, or no flows and a cut that says why."""
        piece, rows, highs = self.piece, self.piece.rows, self._highs
        count, taken = len(self.costs), rows.on_switches @ switches
        upper = piece.sizes * switches[piece.switches]
        highs.changeColsBounds(count, np.arange(count), np.zeros(count), upper)
        for row in self._moving:
            highs.changeRowBounds(row, rows.lower[row] - taken[row], rows.upper[row] - taken[row])
        if _is_feasible(highs):
            solution = highs.getSolution()
            prices = np.array(solution.row_dual) * self._scale
            return np.array(solution.col_value), self._cut(self.costs, prices, self.number)
        ray = np.array(highs.getDualRay()[2])  # type: ignore[attr-defined]
        cut = self._cut(np.zeros(count), ray, None)
        size = max(abs(cut.constant), abs(cut.slopes).max())
        return None, Cut(cut.constant / size, cut.slopes / size) if cut.at(switches) > 0 else None

    def _cut(self, costs: Vector, prices: Vector, piece: int | None) -> Cut:
        """The Lagrangian bound, which holds for any prices, however inexact the solver was."""
        rows = self.piece.rows
        sides = np.where(prices > 0, rows.lower, rows.upper)
        prices, sides = (np.where(np.isfinite(sides), each, 0.0) for each in (prices, sides))
        gains = np.minimum(costs - self._by_column @ prices, 0) * self.piece.sizes
        slopes = np.bincount(self.piece.switches, gains, rows.on_switches.shape[1])
        return Cut(float(prices @ sides), slopes - prices @ rows.on_switches, piece)


class Master:
    """The relaxed binaries, and an estimate of each piece's cost that cuts push up."""

    def __init__(self, whole: Split, unit: float) -> None:
        self._switches, self._pieces = len(whole.names), len(whole.pieces)
        self._highs = _programme(
            np.r_[whole.costs / unit, np.ones(self._pieces)],
            np.r_[whole.upper, np.full(self._pieces, math.inf)],
        )
        rows = whole.rows
        _add_rows(self._highs, sparse.csr_array(rows.on_switches), rows.lower, rows.upper)
        self._own_rows = len(rows.lower)
        self._idle = np.zeros(0, dtype=int)

    def add(self, cuts: list[Cut]) -> None:
        rows = np.zeros((len(cuts), self._switches + self._pieces))
        for row, cut in zip(rows, cuts, strict=True):
            row[: self._switches] = -cut.slopes
            if cut.piece is not None:
                row[self._switches + cut.piece] = 1
        lower = np.array([cut.constant for cut in cuts])
        _add_rows(self._highs, sparse.csr_array(rows), lower, np.full(len(cuts), math.inf))
        self._idle = np.r_[self._idle, np.zeros(len(cuts), dtype=int)]

    def drop_idle_cuts(self) -> None:
        idle = np.flatnonzero(self._idle > _MOST_IDLE)
        if 4 * len(idle) > len(self._idle):
            self._highs.deleteRows(len(idle), idle + self._own_rows)
            self._idle = np.delete(self._idle, idle)

    def solve(self, lower: Vector, upper: Vector) -> Relaxed | None:
        highs, count = self._highs, self._switches
        highs.changeColsBounds(count, np.arange(count), lower, upper)
        if not _is_feasible(highs):
            return None
        solution = highs.getSolution()
        tight = np.array(solution.row_dual)[self._own_rows :] != 0
        self._idle = np.where(tight, 0, self._idle + 1)
        levels = np.array(solution.col_value)
        switches = np.clip(levels[:count], lower, upper)
        reduced = np.array(solution.col_dual)[:count]
        return Relaxed(highs.getObjectiveValue(), switches, levels[count:], reduced)


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The master's optimum. `reduced` is what a unit's change of each switch would add."""

    bound: float
    switches: Vector
    estimates: Vector
    reduced: Vector
