"""Solves any model so that its plan keeps every row exactly, and its bound stays true.

HiGHS gets a scaled relaxation. Its answer is then verified on the model as it was stated; one that
fails is cut off, and the search goes on.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import PlanCheckError
from geoplan.solver import highs
from geoplan.solver.exactness import SAME_COST, are_binary, exclude, verified
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Search, Status, relative_gap
from geoplan.solver.scaling import coarsened, column_sizes, scaled, spread, without_forced_zeros

# How often to look beyond a plan that is dearer than HiGHS thought, and beyond one that fails.
_MOST_RETRIES, _MOST_ROUNDS = 30, 500
# HiGHS's presolve goes wrong on rows whose factors lie this far apart.
_WIDE = 1e5


@dataclass(frozen=True)
class Solution:
    """A verified solution, by column. Callers recheck its plan, and judge it with `Proof.of`."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    levels: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")


def solve_milp(
    given: Programme,
    search: Search,
    *,
    start: Floats | None = None,
    stage: str = "Solving",
    options: Mapping[str, object] | None = None,
    absolute_gap: float = 0.0,
    figures: bool = True,
) -> Solution:
    """Solve within the search's gap, or the absolute one, and within its time.

    `start` is a known plan: the levels of the first columns, NaN if unknown. Without
    `figures`, progress leaves out an objective that would mean nothing to the user.
    """
    if search.over:
        return Solution("no-solution")
    sign, count = -1 if given.maximise else 1, len(given.costs)
    if not count:
        holds = (given.row_lower <= 0).all() and (given.row_upper >= 0).all()
        return Solution("optimal", given.offset, given.offset) if holds else Solution("infeasible")
    programme = replace(given, maximise=False, costs=sign * given.costs, offset=sign * given.offset)
    programme = without_forced_zeros(programme)
    start = np.zeros(0) if start is None else start
    attempt = _Attempt(search, stage, options or {}, absolute_gap, sign if figures else math.nan)
    status, levels, cost, bound = _search(programme, column_sizes(programme), start, attempt)
    stated = sign * bound if math.isfinite(bound) else None
    if levels is None:
        return Solution(status, bound=stated)
    return Solution(status, sign * cost, stated, levels[:count])


def _search(
    programme: Programme, sizes: Floats, start: Floats, attempt: _Attempt
) -> tuple[Status, Floats | None, float, float]:
    """The status, the best levels, their cost and a bound. Adds its cuts to the programme."""
    integers = np.flatnonzero(programme.integer)
    best, cost, bound, retries = None, math.inf, -math.inf, 0
    for _ in range(_MOST_ROUNDS):
        sizes = np.pad(sizes, (0, len(programme.costs) - len(sizes)), constant_values=1)
        start = np.pad(start, (0, len(sizes) - len(start)), constant_values=np.nan)
        status, found, least = attempt.run(programme, sizes, start)
        bound = max(bound, least)
        if status not in ("optimal", "feasible"):
            break
        believed = programme.costs @ found + programme.offset
        if (levels := verified(programme, sizes, found)) is not None:
            true = math.fsum(programme.costs * levels) + programme.offset
            if true < cost:
                best, cost = levels, true
            if true - believed <= SAME_COST * abs(true) and status == "optimal":
                return status, best, cost, min(bound, cost)
            retries += 1
            if status != "optimal" or retries > _MOST_RETRIES or attempt.closed(cost, bound):
                break
            # These integers have been given their best flows, so only others can do better.
            if not are_binary(programme, integers):
                break
            exclude(programme, integers, levels)
        if attempt.search.over:
            break
    if best is None:
        return "infeasible" if bound == math.inf else "no-solution", None, cost, bound
    return "optimal" if attempt.closed(cost, bound) else "feasible", best, cost, min(bound, cost)


@dataclass(frozen=True)
class _Attempt:
    """The terms of each run of HiGHS. Progress shows the objective times `shown`."""

    search: Search
    stage: str
    options: Mapping[str, object]
    absolute_gap: float
    shown: float

    def closed(self, cost: float, bound: float) -> bool:
        return cost - bound <= max(self.absolute_gap, (self.search.gap + SAME_COST) * abs(cost))

    def run(
        self, programme: Programme, sizes: Floats, start: Floats
    ) -> tuple[Status, Floats, float]:
        """The status, the levels and a bound, in the programme's own units."""
        unitless, unit = scaled(programme, sizes)
        relaxed = coarsened(unitless)

        def report(objective: float, bound: float) -> None:
            objective, bound = objective * unit * self.shown, bound * unit * self.shown
            self.search.monitor.progress(
                self.stage,
                objective=objective if math.isfinite(objective) else None,
                gap=relative_gap(objective, bound) if math.isfinite(objective - bound) else None,
            )

        def once(**changes: object) -> tuple[Status, Floats, float]:
            options = {"mip_abs_gap": self.absolute_gap / unit, **self.options, **changes}
            status, levels, bound = highs.run(relaxed, self.search, options, start / sizes, report)
            return status, levels * sizes if len(levels) else levels, bound * unit

        if spread(relaxed) < _WIDE:
            try:
                answer = once()
                # Where a row is no mere count, "infeasible" needs a second opinion.
                if answer[0] != "infeasible" or not (relaxed.matrix.data % 1).any():
                    return answer
            except PlanCheckError:
                pass
        return once(presolve="off")
