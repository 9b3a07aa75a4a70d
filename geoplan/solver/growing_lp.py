"""A linear programme that gains rows and columns between solves, each starting from the last."""

from __future__ import annotations

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse


class GrowingLp:
    """Minimises over columns from 0 to `most`."""

    def __init__(self, most: float = 1.0) -> None:
        self._most = most
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)

    def add_rows(self, factors: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """`factors` is new rows × present columns."""
        rows = sparse.csr_array(factors, dtype=float)
        low, up = (np.broadcast_to(side, rows.shape[0]).astype(float) for side in (lower, upper))
        self._highs.addRows(rows.shape[0], low, up, rows.nnz, rows.indptr, rows.indices, rows.data)

    def add_columns(self, factors: ArrayLike, costs: NDArray[np.float64]) -> None:
        """`factors` is present rows × new columns."""
        new, count = sparse.csc_array(factors, dtype=float), len(costs)
        limits = (np.zeros(count), np.full(count, self._most))
        self._highs.addCols(count, costs, *limits, new.nnz, new.indptr, new.indices, new.data)

    def drop_rows(self, rows: NDArray[np.intp]) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def set_costs(self, costs: NDArray[np.float64]) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def solve(self, seconds: float) -> tuple[NDArray[np.float64], NDArray[np.float64]] | None:
        """The columns' values and the rows' duals; None unless solved in time."""
        # HiGHS counts its time over all solves.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + seconds)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)
