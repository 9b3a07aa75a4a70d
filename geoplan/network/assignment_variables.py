"""The binaries by which each row picks exactly one column."""

from __future__ import annotations

import numpy as np
import pulp

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.arrays import NOWHERE
from geoplan.solver.milp import Expression, Solution, Variable, weighted_sum


def binaries(model: pulp.LpProblem, name: str, low: Flags, high: Flags) -> list[Variable]:
    bounds = enumerate(zip(low.tolist(), high.tolist(), strict=True))
    return [model.add_variable(f"{name}_{n}", int(a), int(b), "Integer") for n, (a, b) in bounds]


def at_most(model: pulp.LpProblem, small: Variable, large: Variable, factor: float = 1.0) -> None:
    """small ≤ factor × large."""
    model += weighted_sum((small, large), (1.0, -factor)) <= 0


class Choice:
    """A binary for each usable pair. Each of the rows `active` picks one; the others pick none."""

    def __init__(self, model: pulp.LpProblem, name: str, usable: Flags, active: Flags) -> None:
        self.shape = usable.shape
        self.rows, self.columns = np.nonzero(usable & active[:, None])
        self.variables = np.empty(len(self.rows), dtype=object)
        for n in range(len(self.rows)):
            self.variables[n] = model.add_variable(f"{name}_{n}", 0, 1, "Integer")
        for row in np.flatnonzero(active):
            model += self.count(self.rows == row) == 1

    def count(self, pairs: Flags) -> Expression:
        return weighted_sum(self.variables[pairs], np.ones(int(pairs.sum())))

    def total(self, values: Floats, pairs: Flags | slice = slice(None)) -> Expression:
        """Σ value × binary over these pairs. `values` is rows × columns, or broadcasts to it."""
        factors = np.broadcast_to(values, self.shape)[self.rows[pairs], self.columns[pairs]]
        return weighted_sum(self.variables[pairs][factors != 0], factors[factors != 0])

    def read(self, solution: Solution) -> Indices:
        """Each row's column, or NOWHERE."""
        taken = solution.values(self.variables) > 0.5
        columns = np.full(self.shape[0], NOWHERE, dtype=np.intp)
        columns[self.rows[taken]] = self.columns[taken]
        return columns
