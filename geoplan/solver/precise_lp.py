"""A linear programme in the study's units, solved until its rows hold to 13 digits."""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import PlanCheckError
from geoplan.solver.growing_lp import GrowingLp
from geoplan.solver.programme import Programme
from geoplan.solver.scaling import cost_unit, largest_terms, power_of_two

# With variables this large, HiGHS's tolerance is a share of 10⁻¹³.
_MAGNIFIED, _TOLERANCE = 2.0**20, 1e-7
# Where decimals fill a limit exactly, their rounding alone can make the rows conflict.
_ROUNDING = _TOLERANCE / 10
_REFINEMENTS = 5


class PreciseLp:
    """`sizes` says about how large each variable can get. Each solve starts from the last."""

    def __init__(self, programme: Programme, sizes: Floats) -> None:
        self._sizes = power_of_two(sizes) / _MAGNIFIED
        # A row with no variable is measured by its own sides.
        sides = np.abs([programme.row_lower, programme.row_upper]).min(axis=0) / _MAGNIFIED
        terms = largest_terms(programme.matrix, self._sizes)
        self._units = power_of_two(np.where(terms > 0, terms, sides))
        self._cost_unit = cost_unit(programme.costs * self._sizes) * 2**6
        self._matrix = matrix = programme.matrix.copy()
        matrix.data *= self._sizes[matrix.indices] / self._units[programme.entry_rows]
        self._bounds = np.array([programme.lower, programme.upper]) / self._sizes
        self._sides = np.array([programme.row_lower, programme.row_upper]) / self._units
        self._present_sides = self._sides
        magnified = Programme()
        magnified.add_columns(programme.costs * self._sizes / self._cost_unit, *self._bounds)
        magnified.add_rows(matrix, *self._sides)
        self._lp = GrowingLp(magnified, presolve="off", solver="simplex")

    def set_upper(self, upper: Floats) -> None:
        self._bounds[1] = upper / self._sizes

    def solve(self, taken: Floats) -> tuple[Floats | None, Floats]:
        """With `taken` added to each row: the levels and duals, or no levels and a Farkas ray.

        By iterative refinement: each further solve finds only the correction to the last.
        """
        sides = self._sides - taken / self._units
        levels, missing, widening = np.zeros(len(self._sizes)), sides, 0.0
        for _ in range(_REFINEMENTS):
            self._place(self._bounds - levels, missing + np.array([[-widening], [widening]]))
            try:
                status = self._lp.solve()
            except PlanCheckError:
                status = "no-solution"
            if status == "infeasible":
                ray = self._lp.ray()
                if widening or self._proves_conflict(ray, sides):
                    return None, ray / self._units
                widening = _ROUNDING
                continue
            correction, duals, _ = self._lp.solution()
            levels = (levels + correction).clip(*self._bounds)
            levels[np.abs(levels) < _ROUNDING / 10] = 0
            sums = self._matrix @ levels
            missing, slack = sides - sums, 2 * _TOLERANCE + 1e-14 * np.abs(sums)
            held = (missing[0] <= slack) & (missing[1] >= -slack)
            if status == "optimal" and held.all():
                return levels * self._sizes, duals * self._cost_unit / self._units
            missing = np.where(held, [missing[0].clip(max=0), missing[1].clip(0)], missing)
        raise PlanCheckError(
            "The solver could not balance the flows. Numbers of very different sizes are the "
            "usual cause: look for a stand-in such as 999999999."
        )

    def _place(self, bounds: Floats, sides: Floats) -> None:
        self._lp.set_bounds(*bounds)
        for row in np.flatnonzero((sides != self._present_sides).any(axis=0)).tolist():
            self._lp.set_row_bounds(row, *sides[:, row])
        self._present_sides = sides

    def _proves_conflict(self, ray: Floats, sides: Floats) -> bool:
        """Whether the rows, weighted by the ray, ask for more than rounding could explain."""
        pull = ray @ self._matrix
        asked = ray[ray > 0] @ sides[0, ray > 0] + ray[ray < 0] @ sides[1, ray < 0]
        lower, upper = self._bounds
        most = pull[pull > 0] @ upper[pull > 0] + pull[pull < 0] @ lower[pull < 0]
        return bool(asked - most > _ROUNDING * np.abs(ray).sum())
