"""What a location model must say about itself, and the rules that most of them share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.errors import Stopped
from geoplan.location.capacitated.solving import FEW_PAIRS
from geoplan.location.capacitated.trips import shorten_trips
from geoplan.location.check import recheck
from geoplan.location.formulation import Formulation
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search

Method = Literal["auto", "milp"]


class LocationModel(ABC):
    name: str
    title: str
    # Completes "4 sites for …". It may hold {radius}.
    aim: str
    objective_label: str
    # Whether p, the number of sites to open, is given.
    count: Literal["required", "optional", "found"] = "required"
    maximises = False
    minimises_cost = False
    needs_radius = False
    depends_on_demand = True
    # Whether a share of the demand can be required within the radius.
    takes_cover = False
    # Whether its search reads most distances, even with no capacities.
    needs_whole_matrix = False

    def opening_costs(self, problem: Problem) -> Floats:
        """What opening each site adds to the objective."""
        return np.zeros(len(problem.site_ids))

    def serves_everyone(self, problem: Problem) -> bool:
        return True

    def reach(self, problem: Problem) -> float:
        """The longest distance at which a site may take a customer."""
        return problem.max_distance

    @abstractmethod
    def objective(self, plan: Plan) -> float:
        """From the plan alone, for the recheck."""

    @abstractmethod
    def milp_objective(self, milp: Formulation) -> Floats: ...

    @abstractmethod
    def search(self, problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
        """By the model's quickest exact method, perhaps from a known set of sites."""

    def solve_as_milp(self, problem: Problem, search: Search) -> UncheckedPlan:
        return Formulation(problem).solve(search)

    def solve(
        self, problem: Problem, search: Search, method: Method, start: Flags | None = None
    ) -> UncheckedPlan:
        if not problem.capacitated and (problem.required == problem.allowed).all():
            return UncheckedPlan(problem.allowed, is_only_plan=True)
        if method == "milp":
            return self.solve_as_milp(problem, search)
        try:
            return self.search(problem, search, start)
        except Stopped:  # While distances were measured on demand.
            return UncheckedPlan()

    def break_ties(
        self, problem: Problem, found: UncheckedPlan, search: Search, method: Method
    ) -> UncheckedPlan:
        """Keep the objective, and take the least Σ demand × distance that goes with it.

        Only the assignment changes, and only capacities keep it from the nearest sites.
        """
        if self.minimises_cost or not problem.capacitated or found.opened is None:
            return found
        fixed = problem.with_sites(found.opened)
        if search.over or fixed.usable_pairs().sum() > FEW_PAIRS:
            return shorten_trips(problem, found, search)
        milp = Formulation(fixed)
        if self.maximises:
            milp.model.add_cutoff(recheck(problem, found, search.gap).objective or 0.0)
        milp.model.maximise, milp.model.costs = False, milp.weighted_distance()
        shorter = milp.solve(search, found, "Shortening the trips", mip_max_nodes=1000)
        return replace(found, service=shorter.service or found.service)

    def warnings(self, problem: Problem) -> Iterator[str]:
        """Where the model reads the input otherwise than its user may expect."""
        if np.ptp(problem.fixed_costs) > 0 and not problem.opening_costs.any():
            yield f"{self.name} does not weigh the sites' fixed costs; the model fixed-cost does."
        serves_all = not self.depends_on_demand and problem.cover is None
        if serves_all and (idle := (problem.demand == 0).sum()):
            yield f"{self.name} also serves the customers with no demand ({idle:,} of them)."
