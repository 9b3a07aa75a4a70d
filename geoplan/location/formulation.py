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

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.location.capacitated.model import capacity_constraints
from geoplan.location.plan import Service, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.limits import SUM_ERROR, trimmed
from geoplan.solver.milp import (
    Expression,
    Kind,
    Solution,
    new_model,
    solve_milp,
    weighted_sum,
)
from geoplan.solver.proof import Search


class Formulation:
    """The model of one problem, over all its usable pairs or the given ones."""

    def __init__(
        self,
        problem: Problem,
        pairs: Flags | None = None,
        *,
        whole: bool = False,
        model: Any = None,
    ) -> None:
        self.problem = problem
        self.model = new_model("location", maximise=problem.maximises) if model is None else model
        self.rows, self.columns = np.nonzero(problem.usable_pairs() if pairs is None else pairs)
        self.lengths = problem.matrix[self.rows, self.columns]
        self.whole = whole or (problem.capacitated and not problem.split)
        self.opens = site_variables(self.model, problem)
        kind: Kind = "Integer" if self.whole else "Continuous"
        self.shares = np.array(
            [self.model.add_variable(f"x{k}", 0, 1, kind) for k in range(len(self.rows))],
            dtype=np.object_,
        )
        self._serve_each_customer()
        self._serve_from_open_sites()
        if problem.capacitated:
            by_site = groups(self.columns, len(self.opens))
            for row in capacity_constraints(problem, self.opens, self.shares, self.rows, by_site):
                self.model += row
        if problem.cover is not None:
            self._cover_the_share()
        self.objective = problem.rules.milp_objective(self)
        self.model.setObjective(self.objective)

    def _serve_each_customer(self) -> None:
        for pairs in groups(self.rows, len(self.problem.customer_ids)):
            served = weighted_sum(self.shares[pairs], np.ones(len(pairs)))
            self.model += served == 1 if self.problem.serves_everyone else served <= 1

    def _serve_from_open_sites(self) -> None:
        for pair in np.flatnonzero(~self.problem.required[self.columns]):
            ends = (self.shares[pair], self.opens[self.columns[pair]])
            self.model += weighted_sum(ends, (1, -1)) <= 0

    def _cover_the_share(self) -> None:
        """As a limit on what is missed, which the solver holds however unlike the demands are."""
        problem, within = self.problem, self.lengths <= self.problem.cover_radius
        divisible = problem.split and problem.capacitated and problem.may_miss > 0
        # Leaving out the customers that are too large to miss keeps the last row's numbers alike.
        optional = divisible | (problem.demand <= problem.may_miss)
        missed = [self.model.add_variable(f"miss{i}", 0, int(o)) for i, o in enumerate(optional)]
        for miss, pairs in zip(missed, groups(self.rows, len(missed)), strict=True):
            near = self.shares[pairs[within[pairs]]]
            self.model += weighted_sum([*near, miss], np.ones(len(near) + 1)) >= 1
        self.model += weighted_sum(missed, problem.demand * optional) <= problem.may_miss

    def covered_demand(self) -> Expression:
        within = self.lengths <= self.problem.cover_radius
        return weighted_sum(self.shares, self.problem.demand[self.rows] * within)

    def weighted_distance(self) -> Expression:
        return weighted_sum(self.shares, self.problem.weights[self.rows] * self.lengths)

    def longest_distance(self) -> Expression:
        longest = self.model.add_variable("z", 0)
        if self.problem.capacitated and self.problem.split:
            for pair, share in enumerate(self.shares):
                used = self.model.add_variable(f"u{pair}", 0, 1, "Integer")
                self.model += share <= used
                self.model += longest >= float(self.lengths[pair]) * used
        else:
            for pairs in groups(self.rows, len(self.problem.customer_ids)):
                self.model += weighted_sum(self.shares[pairs], self.lengths[pairs]) <= longest
        return weighted_sum([longest], [1])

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

    def _levels(self, start: UncheckedPlan) -> dict[str, float] | None:
        if start.opened is None:
            return None
        levels = {f"y{site}": float(flag) for site, flag in enumerate(start.opened)}
        if start.service is not None:
            shares = np.zeros(self.problem.matrix.shape)
            shares[start.service.customers, start.service.sites] = start.service.shares
            levels.update({f"x{k}": s for k, s in enumerate(shares[self.rows, self.columns])})
        return levels

    def read(self, solution: Solution) -> UncheckedPlan:
        if not solution.has_plan:
            return UncheckedPlan(bound=solution.bound, infeasible=solution.status == "infeasible")
        opened = read_sites(solution, self.opens, self.problem)
        shares = solution.values(self.shares)
        used = (shares > 0) & opened[self.columns]
        service = trimmed_service(self.problem, self.rows[used], self.columns[used], shares[used])
        return UncheckedPlan(opened, solution.objective, solution.bound, service)


def trimmed_service(problem: Problem, rows: Indices, sites: Indices, shares: Floats) -> Service:
    """Without the rounding errors by which shares would pass a capacity."""
    shares = np.where(shares > 1 - SUM_ERROR / 10, 1.0, shares)
    if problem.split:
        for site, own in enumerate(groups(sites, len(problem.site_ids))):
            shares[own] = trimmed(shares[own], problem.loads[rows[own]], problem.capacities[site])
    return Service(rows, sites, shares)


def site_variables(model: Any, problem: Problem) -> np.ndarray:
    """y for every site, held to its status, and exactly p of them open where p is given."""
    opens = [
        model.add_variable(f"y{site}", int(required), int(allowed), "Integer")
        for site, (required, allowed) in enumerate(
            zip(problem.required, problem.allowed, strict=True)
        )
    ]
    if problem.p is not None:
        model += weighted_sum(opens, np.ones(len(opens))) == problem.p
    return np.array(opens, dtype=object)


def read_sites(solution: Solution, opens: np.ndarray, problem: Problem) -> Flags:
    # PuLP drops a variable that appears in no row, as a required site's may.
    return (solution.values(opens) > 0.5) | problem.required


def groups(keys: Indices, count: int) -> Iterator[Indices]:
    """For each key from 0 to count − 1, the positions that hold it."""
    order = np.argsort(keys, kind="stable")
    return iter(np.split(order, np.cumsum(np.bincount(keys, minlength=count))[:-1]))


def write_mps(problem: Problem, path: str | Path) -> None:
    """Write the plain MILP for another solver. y0, y1… are the sites in their order."""
    Formulation(problem).model.writeMPS(str(path), with_objsense=True)
