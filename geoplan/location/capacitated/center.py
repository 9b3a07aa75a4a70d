"""p-center with capacities, as a search over radii: does any plan exist within this one?

Quick tests, which may fail to answer, halve the range of radii. Only the radius just under the
best plan's needs an exact answer. While exact tests find plans that the quick ones missed, they
take ever longer steps.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags
from geoplan.location.capacitated.solving import solve_capacitated
from geoplan.location.models.p_median import as_median
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search, exact_unless_loosened, relative_gap

# Work for each pair, after which a quick test gives up and an exact one turns to HiGHS.
_QUICK_WORK, _EXACT_WORK = 4_000, 30_000
_ROUGH_GAP = 0.05


def solve_capacitated_center(
    problem: Problem,
    search: Search,
    start: Flags | None,
    ignoring_capacities: Callable[[Problem, Search], UncheckedPlan],
) -> UncheckedPlan:
    """The optimum without capacities is a bound."""
    tests, free = _RadiusTests(problem, search, start), problem.without_capacities()
    tests.test(tests.radii[-1], exact=True)
    for gap in (max(_ROUGH_GAP, search.gap), search.gap):
        if tests.unsettled():
            terms = replace(search, gap=gap, monitor=search.monitor.muted())
            tests.radii = tests.radii[tests.radii >= (ignoring_capacities(free, terms).bound or 0)]
            tests.halve()
    step = 1
    while tests.unsettled():
        before = tests.radius
        shorter = tests.radii[tests.radii * (1 + tests.gap) <= before]
        if not tests.test(shorter[max(len(shorter) - step, len(shorter) // 2)], exact=True):
            break
        step = 2 * step if tests.radius < before else 1
        tests.halve()
    if len(tests.radii):
        return replace(tests.best, bound=float(tests.radii[0]))
    return replace(tests.best, bound=tests.best.objective, infeasible=tests.best.opened is None)


class _RadiusTests:
    """`radii` are the distances under the best plan's that are not ruled out."""

    def __init__(self, problem: Problem, search: Search, start: Flags | None) -> None:
        self.problem, self.search, self.start = problem, search, start
        usable = problem.usable_pairs()
        floor = problem.matrix.min(axis=1, where=usable, initial=np.inf).max()
        self.radii = np.unique(problem.matrix[usable & (problem.matrix >= floor)])
        self.best, self.radius = UncheckedPlan(), math.inf
        self.gap = exact_unless_loosened(search).gap
        self._doubted = -math.inf

    def unsettled(self) -> bool:
        if self.search.over or self.best.opened is None or not len(self.radii):
            return False
        return bool(self.radii[0] * (1 + self.gap) <= self.radius)

    def halve(self) -> None:
        if self._doubted >= self.radius:
            self._doubted = -math.inf
        while self.unsettled() and len(radii := self.radii[self.radii > self._doubted]):
            if not self.test(radius := radii[len(radii) // 2], exact=False):
                self._doubted = radius

    def test(self, radius: float, *, exact: bool) -> bool:
        """True if the question is answered, either way."""
        within = as_median(self.problem, max_distance=float(radius))
        if self.best.opened is not None:
            # With no costs, any bound above 0 proves that no plan exists.
            within = replace(within, demand=np.zeros(len(within.demand)))
        # With so wide a gap, any plan ends the search.
        terms = replace(self.search, gap=2.0, monitor=self.search.monitor.muted())
        work = _EXACT_WORK if exact else _QUICK_WORK
        found = solve_capacitated(within, terms, self.start, work_a_pair=work, prove=exact)
        if found.infeasible:
            self.radii = self.radii[self.radii > radius]
        elif (service := found.service) is not None:
            self.radius = float(self.problem.matrix[service.customers, service.sites].max())
            self.best, self.start = replace(found, objective=self.radius), found.opened
            self.radii = self.radii[self.radii < self.radius]
            self.search.monitor.better_plan(replace(self.best, bound=None))
        if self.best.opened is not None:
            gap = relative_gap(self.radius, self.radii[0] if len(self.radii) else self.radius)
            self.search.monitor.progress("Narrowing the radius", objective=self.radius, gap=gap)
        return found.infeasible or found.opened is not None
