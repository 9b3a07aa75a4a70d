"""A linear programme that changes between solves, each starting from the last one's basis."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from geoplan.arrays import Floats, Indices
from geoplan.errors import PlanCheckError
from geoplan.solver.highs import loaded, status_of
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Status


class GrowingLp:
    """Minimises over variables whose sizes and costs are near 1. It starts empty by default."""

    def __init__(self, programme: Programme | None = None, **options: object) -> None:
        self._highs = loaded(programme or Programme(), {"small_matrix_value": 1e-12, **options})

    def add_rows(self, factors: Any, lower: ArrayLike, upper: ArrayLike) -> None:
        """`factors` is new rows × present columns."""
        rows = scipy.sparse.csr_array(factors, dtype=float)
        low, up = (np.broadcast_to(side, rows.shape[0]).astype(float) for side in (lower, upper))
        self._highs.addRows(rows.shape[0], low, up, rows.nnz, rows.indptr, rows.indices, rows.data)

    def add_columns(self, factors: ArrayLike, costs: Floats, most: float) -> None:
        """`factors` is present rows × new columns, which lie from 0 to `most`."""
        new, count = scipy.sparse.csc_array(factors, dtype=float), len(costs)
        limits = (np.zeros(count), np.full(count, most))
        self._highs.addCols(count, costs, *limits, new.nnz, new.indptr, new.indices, new.data)

    def drop_rows(self, rows: Indices) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        """Of the first columns."""
        self._highs.changeColsBounds(len(lower), np.arange(len(lower)), lower, upper)

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        self._highs.changeRowBounds(row, lower, upper)

    def solve(self, seconds: float = math.inf) -> Status:
        """A warm start that ends in doubt gets a second try from scratch."""
        # HiGHS counts its time over all solves.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + seconds)
        self._highs.run()
        try:
            return status_of(self._highs)
        except PlanCheckError:
            self._highs.clearSolver()
            self._highs.run()
            return status_of(self._highs)

    def optimum(self, seconds: float) -> tuple[Floats, Floats] | None:
        """The levels and the duals; None unless solved in time."""
        try:
            return self.solution()[:2] if self.solve(seconds) == "optimal" else None
        except PlanCheckError:
            return None

    def solution(self) -> tuple[Floats, Floats, Floats]:
        """The columns' levels, the rows' duals and the columns' reduced costs."""
        found = self._highs.getSolution()
        return np.array(found.col_value), np.array(found.row_dual), np.array(found.col_dual)

    def ray(self) -> Floats:
        """Multipliers of the rows that prove infeasibility; positive on a lower limit."""
        return np.array(self._highs.getDualRay()[2])
