"""The one covering problem behind set-cover, max-cover and each radius of p-center."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from geoplan.location.problem import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Covering:
    """`rows[i, j]` is 1 where site j covers row i. A row of infinite weight must be covered.

    With `p`, at most p sites open, each of cost 1, and the objective is the weight that they miss.
    Without, it is the cost of the open sites, which may miss a weight of `allowance`. Weights and
    costs are positive. `sites` gives each site's position in the whole study.
    """

    rows: scipy.sparse.csr_array
    weights: Floats
    costs: Floats
    sites: Indices
    p: int | None = None
    allowance: float = 0.0

    @classmethod
    def fewest_sites(cls, rows: scipy.sparse.csr_array, sites: Indices) -> Covering:
        return cls(rows, np.full(rows.shape[0], np.inf), np.ones(len(sites)), sites)

    @cached_property
    def columns(self) -> scipy.sparse.csr_array:
        """The rows that each site covers."""
        return self.rows.T.tocsr()

    @cached_property
    def mandatory(self) -> Flags:
        return np.isinf(self.weights)

    @cached_property
    def optional_weights(self) -> Floats:
        return np.where(self.mandatory, 0.0, self.weights)

    @cached_property
    def finite_weights(self) -> Floats:
        """A mandatory row outweighs all the others together."""
        return np.where(self.mandatory, 2 * self.optional_weights.sum() or 1.0, self.weights)

    @cached_property
    def step(self) -> float:
        """Every plan's objective is a whole multiple of this; 0 if there is no such number."""
        terms = self.costs if self.p is None else self.weights[~self.mandatory]
        if not len(terms) or (terms == terms[0]).all():
            return float(terms.max(initial=0.0))
        whole = not (terms % 1).any() and terms.sum() < 2.0**50
        return float(np.gcd.reduce(terms.astype(np.int64))) if whole else 0.0

    def rows_of(self, site: int) -> Indices:
        return self.columns.indices[self.columns.indptr[site] : self.columns.indptr[site + 1]]

    def missed(self, opened: Flags) -> float:
        return float(self.weights[self.rows @ opened == 0].sum())

    def objective(self, opened: Flags) -> float:
        """Infinite if the plan breaks a rule."""
        if self.p is not None:
            return self.missed(opened) if opened.sum() <= self.p else math.inf
        enough = self.missed(opened) <= self.allowance
        return float(self.costs[opened].sum()) if enough else math.inf

    def flags(self, sites: Indices) -> Flags:
        """Which of this problem's sites are among these of the whole study."""
        return np.isin(self.sites, sites)

    def with_sites(self, kept: Flags) -> Covering:
        rows = self.rows[:, np.flatnonzero(kept)]
        return replace(self, rows=rows, costs=self.costs[kept], sites=self.sites[kept])

    def with_rows(self, kept: Flags) -> Covering:
        return replace(self, rows=self.rows[np.flatnonzero(kept)], weights=self.weights[kept])
