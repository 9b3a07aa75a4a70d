"""A distribution plan, checked and costed from the original formulas, without the solver."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.arrays import NOWHERE, priced, require
from geoplan.network.distribution.problem import DistributionProblem
from geoplan.solver.limits import fits


@dataclass(frozen=True, eq=False)
class DistributionPlan:
    """`site_of` is −1 for a customer with no demand. `volumes` is sites × plants.

    `costs` holds inbound, outbound, handling, capital and fixed, each per site.
    """

    site_of: Indices
    open: Flags
    volumes: Floats
    costs: Mapping[str, Floats]
    longest_ride: float

    @property
    def values(self) -> dict[str, float]:
        cost = sum(float(part.sum()) for part in self.costs.values())
        return {"cost": cost, "time": self.longest_ride}


def evaluate(problem: DistributionProblem, site_of: Indices) -> DistributionPlan:
    served = np.flatnonzero(problem.loads > 0)
    sites = site_of[served]
    require(sites != NOWHERE, "a customer is not served")
    require(problem.reachable[served, sites], "it uses a forbidden site or a missing way")
    volumes = np.zeros(problem.inbound_costs.T.shape)
    np.add.at(volumes, sites, problem.quantities[served])
    loads = volumes.sum(axis=1)
    require(fits(loads, problem.capacities), "a site is over its capacity")
    opened = (loads > 0) | problem.sites.required

    trucks = problem.truck_load * problem.working_days
    headway = np.divide(trucks, volumes, out=np.zeros_like(volumes), where=volumes > 0)
    stock = (problem.capital_costs * volumes * (problem.rotation_days + headway)).sum(axis=1)
    rides = priced(problem.quantities[served], problem.outbound_costs[served, sites]).sum(axis=1)
    costs = {
        "inbound": priced(volumes, problem.inbound_costs.T).sum(axis=1),
        "outbound": np.bincount(sites, rides, len(loads)),
        "handling": problem.handling_costs * loads,
        "capital": np.maximum(problem.min_capital_costs, stock) * opened,
        "fixed": problem.sites.fixed_costs * opened,
    }
    longest = float(problem.minutes[served, sites].max(initial=0.0))
    return DistributionPlan(site_of, opened, volumes, costs, longest)
