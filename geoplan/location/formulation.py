"""The plain MILP of all five models.

Customers i have demand w and load l; sites j have fixed cost f and capacity Q; d is the distance.
y[j] ∈ {0, 1} opens a site. x[i,j] is the share of i that j serves: it exists for usable pairs
only, and is 0 or 1 where capacities bind and customers may not be split.

    Σ_j x[i,j] = 1                 (≤ 1 where the model may leave customers out)
    x[i,j] ≤ y[j]
    Σ_j y[j] = p                   (where p is given)
    Σ w[i]·x[i,j] ≥ cover·Σ w      (over the pairs within the radius, where a share is given)

Each model adds its objective; see `models`. Capacities add the rows of `capacitated.model`.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.location.capacitated.model import add_capacities
from geoplan.location.plan import Service, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver import mps
from geoplan.solver.limits import SUM_ERROR, trimmed
from geoplan.solver.milp import Solution, solve_milp
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Search


class Formulation:
    """The model of one problem, over all its usable pairs or the given ones."""

    def __init__(
        self, problem: Problem, pairs: Flags | None = None, *, whole: bool = False
    ) -> None:
        self.problem = problem
        self.model = model = Programme(problem.maximises)
        self.rows, self.columns = np.nonzero(problem.usable_pairs() if pairs is None else pairs)
        self.lengths = problem.matrix[self.rows, self.columns]
        whole = whole or (problem.capacitated and not problem.split)
        self.opens = model.add_choice(problem.required, problem.allowed, problem.p)
        self.shares = model.add_columns(np.zeros(len(self.rows)), 0, 1, integer=whole)
        least = 1 if problem.serves_everyone else -np.inf
        model.add_sums(len(problem.demand), (self.rows, self.shares, 1), lower=least, upper=1)
        optional = ~problem.required[self.columns]
        model.add_links(self.shares[optional], self.opens[self.columns[optional]])
        if problem.capacitated:
            add_capacities(self)
        if problem.cover is not None:
            self._cover_the_share()
        model.costs = problem.rules.milp_objective(self)

    def _cover_the_share(self) -> None:
        """As a limit on what is missed, which the solver holds however unlike the demands are."""
        problem, within = self.problem, self.lengths <= self.problem.cover_radius
        divisible = problem.split and problem.capacitated and problem.may_miss > 0
        # Leaving out the customers that are too large to miss keeps the last row's numbers alike.
        optional = divisible | (problem.demand <= problem.may_miss)
        missed, count = self.model.add_columns(np.zeros(len(optional)), 0, optional), len(optional)
        self.model.add_sums(
            count, (self.rows, self.shares, within), (range(count), missed, 1), lower=1
        )
        self.model.add_sums(1, (0, missed, problem.demand * optional), upper=problem.may_miss)

    def covered_demand(self) -> Floats:
        within = self.lengths <= self.problem.cover_radius
        return self.model.total((0, self.shares, self.problem.demand[self.rows] * within))

    def opening_cost(self) -> Floats:
        return self.model.total((0, self.opens, self.problem.opening_costs))

    def weighted_distance(self) -> Floats:
        return self.model.total((0, self.shares, self.problem.weights[self.rows] * self.lengths))

    def longest_distance(self) -> Floats:
        model, rows, used = self.model, self.rows, self.shares
        if self.problem.capacitated and self.problem.split:
            # Any share of a trip counts with its whole length, so each pair has a row of its own.
            rows = np.arange(len(rows))
            used = model.add_columns(np.zeros(len(rows)), 0, 1, integer=True)
            model.add_links(self.shares, used)
        longest, count = model.add_columns([0]), int(rows.max(initial=0)) + 1
        model.add_sums(count, (rows, used, self.lengths), (range(count), longest, -1), upper=0)
        return model.total((0, longest, 1))

    def solve(
        self,
        search: Search,
        start: UncheckedPlan | None = None,
        stage: str = "Solving",
        *,
        figures: bool = True,
        **options: Any,
    ) -> UncheckedPlan:
        levels = None if start is None else self._levels(start)
        return self.read(
            solve_milp(
                self.model, search, start=levels, stage=stage, options=options, figures=figures
            )
        )

    def _levels(self, start: UncheckedPlan) -> Floats | None:
        if start.opened is None:
            return None
        if start.service is None:
            return start.opened.astype(float)
        shares = np.zeros(self.problem.matrix.shape)
        shares[start.service.customers, start.service.sites] = start.service.shares
        return np.r_[start.opened, shares[self.rows, self.columns]]

    def read(self, solution: Solution) -> UncheckedPlan:
        if not solution.has_plan:
            return UncheckedPlan(bound=solution.bound, infeasible=solution.status == "infeasible")
        opened, shares = solution.levels[self.opens] > 0.5, solution.levels[self.shares]
        used = (shares > 0) & opened[self.columns]
        service = trimmed_service(self.problem, self.rows[used], self.columns[used], shares[used])
        return UncheckedPlan(opened, solution.objective, solution.bound, service)


def trimmed_service(problem: Problem, rows: Indices, sites: Indices, shares: Floats) -> Service:
    """Without the rounding errors by which shares would pass a capacity."""
    shares = np.where(shares > 1 - SUM_ERROR / 10, 1.0, shares)
    if problem.split:
        for site in np.unique(sites):
            own = np.flatnonzero(sites == site)
            shares[own] = trimmed(shares[own], problem.loads[rows[own]], problem.capacities[site])
    return Service(rows, sites, shares)


def write_mps(problem: Problem, path: str | Path) -> None:
    """Write the plain MILP for another solver. y0, y1… are the sites in their order."""
    milp = Formulation(problem)
    mps.write_mps(milp.model, path, {"y": milp.opens, "x": milp.shares})
