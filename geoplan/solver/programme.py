"""A mixed-integer linear programme as arrays: the one form in which a model reaches the solver."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from geoplan.arrays import Flags, Floats, Indices

# Rows counted from 0, columns and factors, which broadcast against each other.
Term = tuple[ArrayLike, ArrayLike, ArrayLike]


def _none() -> Floats:
    return np.zeros(0)


@dataclass(eq=False)
class Programme:
    """Optimise costs·x + offset, with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper.

    State it in the study's own units, and never divide a limit's row: the solver scales it without
    rounding, and can only hold a limit exactly if it sees the numbers as they were typed.
    Build it with `add_columns` and `add_rows`, a block at a time.
    """

    maximise: bool = False
    offset: float = 0.0
    costs: Floats = field(default_factory=_none)
    lower: Floats = field(default_factory=_none)
    upper: Floats = field(default_factory=_none)
    integer: Flags = field(default_factory=lambda: np.zeros(0, dtype=bool))
    matrix: scipy.sparse.csr_array = field(default_factory=lambda: scipy.sparse.csr_array((0, 0)))
    row_lower: Floats = field(default_factory=_none)
    row_upper: Floats = field(default_factory=_none)

    def add_columns(
        self,
        costs: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        *,
        integer: ArrayLike = False,
    ) -> Indices:
        """A variable for each cost. Returns their positions, in the shape of `costs`."""
        shape, first = np.shape(costs), len(self.costs)
        self.costs = _extended(self.costs, costs, shape)
        self.lower = _extended(self.lower, lower, shape)
        self.upper = _extended(self.upper, upper, shape)
        self.integer = _extended(self.integer, integer, shape)
        self.matrix = _widened(self.matrix, len(self.costs))
        return np.arange(first, len(self.costs)).reshape(shape)

    def add_rows(
        self, factors: Any, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf
    ) -> None:
        """`factors` is new rows × the first or all columns, dense or sparse."""
        rows = _widened(scipy.sparse.csr_array(factors, dtype=float), len(self.costs))
        self.matrix = scipy.sparse.vstack([self.matrix, rows], format="csr")
        self.matrix.eliminate_zeros()
        self.row_lower = _extended(self.row_lower, lower, rows.shape[:1])
        self.row_upper = _extended(self.row_upper, upper, rows.shape[:1])

    def sums(self, count: int, *terms: Term) -> scipy.sparse.csr_array:
        """`count` rows of factors, with one for every column."""
        flat = [[part.ravel() for part in np.broadcast_arrays(*term)] for term in terms]
        rows, columns, factors = (np.concatenate(parts) for parts in zip(*flat, strict=True))
        places = rows.astype(np.intp), columns.astype(np.intp)
        return scipy.sparse.csr_array((factors, places), (count, len(self.costs)), dtype=float)

    def total(self, *terms: Term) -> Floats:
        """Every column's factor in the sum of all these terms' rows."""
        return self.sums(1, *((0, *term[1:]) for term in terms)).toarray()[0]

    def add_sums(
        self, count: int, *terms: Term, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf
    ) -> None:
        self.add_rows(self.sums(count, *terms), lower, upper)

    def add_links(self, small: Indices, large: Indices, factors: Floats | float = 1.0) -> None:
        """A row small ≤ factor × large for each pair of columns."""
        rows = np.arange(len(small))
        self.add_sums(len(rows), (rows, small, 1), (rows, large, -factors), upper=0)

    def add_choice(
        self, required: ArrayLike, allowed: ArrayLike, count: int | None, costs: ArrayLike = 0.0
    ) -> Indices:
        """A binary variable for each of `required`, of which exactly `count` are 1, if given."""
        costs = np.broadcast_to(costs, np.shape(required))
        chosen = self.add_columns(costs, required, allowed, integer=True)
        if count is not None:
            self.add_sums(1, (0, chosen, 1), lower=count, upper=count)
        return chosen

    def add_cutoff(self, worst: float) -> None:
        """A row that keeps the objective at least this good."""
        limits = (
            (worst - self.offset, math.inf) if self.maximise else (-math.inf, worst - self.offset)
        )
        self.add_rows(self.costs[None], *limits)

    @property
    def entry_rows(self) -> Indices:
        """The row of each of the matrix's entries."""
        return np.repeat(np.arange(len(self.row_lower)), np.diff(self.matrix.indptr))

    def row_sums(self, entries: ArrayLike) -> Floats:
        return np.bincount(self.entry_rows, np.asarray(entries), len(self.row_lower)).astype(float)


def members(rows: Collection[Collection[int]], factor: float = 1.0) -> Term:
    """The term whose rows each sum the columns that are listed for them."""
    owners = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    return owners, np.fromiter(chain.from_iterable(rows), int), factor


def _extended(present: Any, more: ArrayLike, shape: tuple[int, ...]) -> Any:
    return np.r_[present, np.broadcast_to(np.asarray(more, present.dtype), shape).ravel()]


def _widened(rows: scipy.sparse.csr_array, width: int) -> scipy.sparse.csr_array:
    return scipy.sparse.csr_array((rows.data, rows.indices, rows.indptr), (rows.shape[0], width))
