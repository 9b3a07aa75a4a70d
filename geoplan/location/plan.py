"""A checked answer to a location problem."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from geoplan.arrays import Flags, Floats, Indices
from geoplan.location.problem import Problem, flags_at
from geoplan.solver.proof import Cause, Proof, Status


@dataclass(frozen=True, eq=False)
class Service:
    """Who serves whom: parallel arrays with an entry per pair in use, by position."""

    customers: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    sites: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    shares: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True, eq=False)
class UncheckedPlan:
    """What a solver claims, before the recheck. With no `service`, the nearest site serves."""

    opened: Flags | None = None
    objective: float | None = None
    bound: float | None = None
    service: Service | None = None
    infeasible: bool = False
    is_only_plan: bool = False


@dataclass(frozen=True, eq=False)
class Plan:
    """The sites to open and how sure that is. With no plan, `causes` says why."""

    proof: Proof
    problem: Problem = field(repr=False)
    opened: Flags = field(repr=False)
    service: Service = field(default_factory=Service, repr=False)
    distances: Floats = field(default_factory=lambda: np.zeros(0), repr=False)
    causes: tuple[Cause, ...] = ()

    @property
    def status(self) -> Status:
        return self.proof.status

    @property
    def objective(self) -> float | None:
        return self.proof.objective

    @property
    def bound(self) -> float | None:
        return self.proof.bound

    @property
    def gap(self) -> float | None:
        return self.proof.gap

    @property
    def open_sites(self) -> list[Hashable]:
        """Column labels where the costs were a DataFrame, else column positions."""
        return [self.problem.site_ids[site] for site in np.flatnonzero(self.opened)]

    @property
    def idle(self) -> Flags:
        return self.opened & ~flags_at(self.service.sites, len(self.opened))

    @property
    def idle_sites(self) -> list[Hashable]:
        return [self.problem.site_ids[site] for site in np.flatnonzero(self.idle)]

    @property
    def assignments(self) -> pd.DataFrame:
        """A row per pair in use: customer, site, share and distance."""
        return pd.DataFrame(
            {
                "customer": [self.problem.customer_ids[i] for i in self.service.customers],
                "site": [self.problem.site_ids[j] for j in self.service.sites],
                "share": self.service.shares,
                "distance": self.distances,
            }
        )

    @property
    def longest_distance(self) -> float:
        return float(self.distances.max(initial=0.0))

    @property
    def mean_distance(self) -> float:
        """Weighted by the demand served."""
        served = self.served(self.problem.demand)
        served = served if served.any() else self.service.shares
        return float(served @ self.distances / served.sum()) if len(served) else 0.0

    @property
    def transport_cost(self) -> float:
        return float(self.served(self.problem.demand * self.problem.rates) @ self.distances)

    @property
    def fixed_cost(self) -> float:
        return float(self.problem.fixed_costs[self.opened].sum())

    def demand_within(self, radius: float) -> float:
        return float(self.served(self.problem.demand)[self.distances <= radius].sum())

    def served(self, amounts: Floats) -> Floats:
        """Each pair's share of a quantity given per customer."""
        return amounts[self.service.customers] * self.service.shares

    def per_site(self, amounts: Floats) -> Floats:
        """A quantity given per pair, summed for every site."""
        return np.bincount(self.service.sites, amounts, len(self.opened)).astype(float)
