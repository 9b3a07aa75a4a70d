"""The binaries by which each row picks exactly one column."""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.arrays import NOWHERE
from geoplan.solver.programme import Programme, Term


class Choice:
    """A binary for each usable pair. Each of the rows `active` picks one; the others pick none."""

    def __init__(self, programme: Programme, usable: Flags, active: Flags) -> None:
        self.shape = usable.shape
        self.rows, self.columns = np.nonzero(usable & active[:, None])
        self.variables = programme.add_columns(np.zeros(len(self.rows)), 0, 1, integer=True)
        picks = programme.sums(len(active), (self.rows, self.variables, 1))
        programme.add_rows(picks[active], 1, 1)

    def by_column(self, values: Floats | float) -> Term:
        """Σ value × binary for each column. `values` is rows × columns, or broadcasts to it."""
        factors = np.broadcast_to(values, self.shape)[self.rows, self.columns]
        return self.columns, self.variables, factors

    def read(self, levels: Floats) -> Indices:
        """Each row's column, or NOWHERE."""
        taken = levels[self.variables] > 0.5
        columns = np.full(self.shape[0], NOWHERE, dtype=np.intp)
        columns[self.rows[taken]] = self.columns[taken]
        return columns
