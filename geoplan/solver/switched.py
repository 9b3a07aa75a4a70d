"""A programme in which a few binaries switch on many flows, as in facility location."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from geoplan.arrays import Flags, Floats, Indices
from geoplan.solver.limits import fits
from geoplan.solver.programme import Programme

ALWAYS_ON = -1


def _no_indices() -> Indices:
    return np.zeros(0, dtype=np.intp)


@dataclass(eq=False)
class SwitchedProgramme(Programme):
    """Its first columns are the switches y. Each later one lies from 0 to upper · y[its switch].

    Those rows are left out of the matrix, because a decomposition takes them as bounds. It also
    uses two kinds of rows. A choice is an equation that any one of its columns meets alone at its
    upper bound, such as a customer's demand; no column is in two. A deferred row only matters once
    the flows must be whole, and is left out of the relaxation.
    """

    switches: Indices = field(default_factory=_no_indices)
    choices: Indices = field(default_factory=_no_indices)
    deferred: Indices = field(default_factory=_no_indices)

    @property
    def switch_count(self) -> int:
        return len(self.costs) - len(self.switches)

    def add_flows(self, upper: Floats, switches: ArrayLike, *, integer: bool = False) -> Indices:
        """Add every switch first."""
        self.switches = np.r_[self.switches, np.broadcast_to(switches, len(upper))].astype(np.intp)
        return self.add_columns(np.zeros(len(upper)), 0, upper, integer=integer)

    def last_rows(self, count: int) -> Indices:
        return np.arange(len(self.row_lower) - count, len(self.row_lower))

    def switched_on(self, levels: Floats) -> Flags:
        """Which columns are flows that these levels of the switches allow."""
        switches = np.append(levels[: self.switch_count], 1)
        return np.r_[np.zeros(self.switch_count, dtype=bool), switches[self.switches] > 0]

    def linked(self) -> Programme:
        """The whole programme, with a row for each flow whose switch may be off."""
        whole = replace(self)
        flows = np.flatnonzero(np.append(self.lower, 1)[self.switches] < 1)
        columns = flows + self.switch_count
        whole.add_links(columns, self.switches[flows], self.upper[columns])
        return whole

    def on_switches_alone(self) -> Programme:
        """The switches, with the rows that hold no flow: a decomposition's master problem."""
        count, master = self.switch_count, Programme()
        own = np.diff(self.matrix[:, count:].indptr) == 0
        master.add_columns(self.costs[:count], self.lower[:count], self.upper[:count])
        master.add_rows(self.matrix[own][:, :count], self.row_lower[own], self.row_upper[own])
        return master

    def restricted(self, free: Flags, levels: Floats) -> Programme:
        """The programme in the free columns, with the others at these levels. It is not linked."""
        held = np.where(free, 0, levels)
        matrix, taken = self.matrix[:, free], self.matrix @ held
        rows = np.diff(matrix.indptr) > 0
        rows |= ~(fits(self.row_lower, taken) & fits(taken, self.row_upper))
        rest = Programme(offset=float(self.costs @ held))
        rest.add_columns(self.costs[free], 0, self.upper[free], integer=self.integer[free])
        rest.add_rows(matrix[rows], (self.row_lower - taken)[rows], (self.row_upper - taken)[rows])
        return rest
