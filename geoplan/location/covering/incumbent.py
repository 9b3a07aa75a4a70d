"""The best plan so far, and the bound under it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from geoplan.location.covering.instance import Covering
from geoplan.location.problem import Indices
from geoplan.solver.proof import ROUNDING


@dataclass
class Incumbent:
    """`sites` are positions in the whole study; until there is a plan, `objective` is infinite.

    The gap is a share of the objective as the user sees it: `constant` plus the cost, or less the
    weight missed. With `at_most`, the only question is whether a plan is that good.
    """

    covering: Covering
    gap: float = 0.0
    constant: float = 0.0
    at_most: float | None = None
    sites: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    objective: float = math.inf
    bound: float = 0.0

    def offer(self, sites: Indices) -> None:
        """Keep the plan if it is the best. Every better plan comes through here."""
        objective = self.covering.objective(self.covering.flags(sites))
        if objective < self.objective:
            self.sites, self.objective = sites, objective

    def prove(self, bound: float) -> None:
        step = self.covering.step
        if step and math.isfinite(bound):
            bound = max(bound, step * math.ceil(bound / step * (1 - ROUNDING) - 1e-6))
        self.bound = max(self.bound, min(bound, self.objective))

    def learn_from(self, other: Incumbent) -> None:
        self.offer(other.sites)
        self.prove(other.bound)

    def shown(self, objective: float) -> float:
        return self.constant + (objective if self.covering.p is None else -objective)

    @property
    def tolerance(self) -> float:
        """How far the bound may stay under the objective."""
        if math.isinf(self.objective):
            return 0.0
        return (self.gap + ROUNDING / 2) * abs(self.shown(self.objective))

    @property
    def cutoff(self) -> float:
        """A bound above this ends the search, and plans above it need not be found."""
        if self.at_most is not None:
            return self.at_most + 1e-3
        cutoff, step = self.objective - self.tolerance, self.covering.step
        if step and math.isfinite(cutoff):
            return min(cutoff, step * (math.ceil(cutoff / step) - 1 + 1e-3))
        return cutoff

    @property
    def is_settled(self) -> bool:
        if self.at_most is not None:
            return self.objective <= self.at_most or self.bound > self.at_most
        return self.bound >= self.objective - self.tolerance
