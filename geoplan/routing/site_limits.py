"""What the sites cost and allow, and the limits on all routes together."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from geoplan.arrays import Floats
from geoplan.routing.selection.set_partitioning import Limit, Route, Selection, site_limits
from geoplan.tables import cell_error
from geoplan.tables.cells import column_or


@dataclass(frozen=True, eq=False)
class SiteRules:
    """`sites` is a checked table. `vehicles` holds for sites with no number of their own."""

    sites: pd.DataFrame
    vehicles: int | None = None
    fleet: int | None = None
    max_sites: int | None = None
    budgets: Mapping[str, float] = field(default_factory=dict)

    @property
    def fixed_costs(self) -> Floats:
        return column_or(self.sites, "fixed_cost", 0.0)

    @property
    def capacities(self) -> Floats:
        return column_or(self.sites, "capacity", math.inf)

    @property
    def fleets(self) -> Floats:
        """Each site's most routes; 0 at a forbidden one."""
        fleets = column_or(
            self.sites, "vehicles", math.inf if self.vehicles is None else float(self.vehicles)
        )
        for row in np.flatnonzero(fleets != np.floor(fleets)):
            problem = "This is not a whole number."
            raise cell_error(self.sites, int(row), "vehicles", problem, "Leave out the fraction.")
        return np.where(self.has_status("forbidden"), 0.0, fleets)

    @property
    def required(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(self.has_status("required")).tolist())

    def has_status(self, status: str) -> np.ndarray:
        return np.array(self.sites.get("status", [""] * len(self.sites)), dtype=object) == status

    def selection(
        self,
        routes: Sequence[Route],
        customer_ids: Sequence[str],
        loads: Floats | None,
        uses: Mapping[str, Floats],
    ) -> Selection:
        """`loads` has each route's load, if known, and `uses` what it takes of each budget."""
        ids, ones = self.sites["id"].tolist(), np.ones(len(routes))
        limits = site_limits("the vehicles", routes, ones, ids, self.fleets)
        if loads is not None:
            limits += site_limits("the capacity", routes, loads, ids, self.capacities)
        if self.fleet is not None:
            limits.append(Limit("the fleet", ones, self.fleet))
        for name, most in self.budgets.items():
            limits.append(Limit(f'the budget for "{name}"', uses[name], most))
        return Selection(
            routes, customer_ids, ids, self.fixed_costs, self.required, limits, self.max_sites
        )
