"""A network plan's decisions, and the loads and costs that follow from them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.arrays import NOWHERE
from geoplan.network.general.problem import Lanes, NetworkProblem


@dataclass(frozen=True, eq=False)
class NetworkPlan:
    """`open` is sites × periods, and `size` each site's row of the sizes, or −1.

    `flows` is the `lanes` in use × periods × scenarios. `made`, `disposed` and `stock` are by
    site, product, period and scenario, and the two `unserved` by customer likewise. All are in
    units of the product.
    """

    problem: NetworkProblem
    open: Flags
    size: Indices
    lanes: Lanes
    flows: Floats
    made: Floats
    disposed: Floats
    stock: Floats
    unserved_demand: Floats
    unserved_returns: Floats

    def summed_at(self, places: Indices, amounts: Floats) -> Floats:
        """The lanes' amounts by place, product, period and scenario."""
        sums = np.zeros((len(self.problem.places), *self.problem.shape[1:]))
        np.add.at(sums, (places, self.lanes.product), amounts)
        return sums

    @cached_property
    def departures(self) -> Floats:
        return self.summed_at(self.lanes.origin, self.flows)

    @cached_property
    def arrivals(self) -> Floats:
        return self.summed_at(self.lanes.destination, self.flows)

    @cached_property
    def lane_loads(self) -> Floats:
        return self.flows * self.problem.loads[self.lanes.product, None, None]

    @cached_property
    def throughput(self) -> Floats:
        """The load that leaves each site or is disposed of there, by period and scenario."""
        return self.load_of(self.departures[: len(self.open)] + self.disposed)

    def load_of(self, quantities: Floats) -> Floats:
        return np.asarray(np.einsum("spto,p->sto", quantities, self.problem.loads))

    @property
    def busy(self) -> Flags:
        """Sites × periods: where anything arrives, leaves, is made, is disposed of or is kept."""
        moved = (self.arrivals + self.departures)[: len(self.open)]
        return np.asarray((moved + self.made + self.disposed + self.stock).any(axis=(1, 3)))

    def without_idle_candidates(self) -> NetworkPlan:
        """Each candidate opens when it is first needed. One that costs nothing may not have."""
        sites, opened = self.problem.sites, self.open.copy()
        needless = opened & ~np.logical_or.accumulate(self.busy, axis=1)
        fewest = {limit.group: limit.min_open for limit in self.problem.group_limits}
        for site in np.flatnonzero(needless.any(axis=1) & sites.with_status("candidate")):
            group = sites.groups[site]
            spare = opened[sites.in_group(group)].sum(axis=0) > fewest.get(group, 0)
            opened[site] &= np.logical_or.accumulate(opened[site] & ~(needless[site] & spare))
        return replace(self, open=opened, size=np.where(opened.any(axis=1), self.size, NOWHERE))

    @property
    def capacities(self) -> Floats:
        sized = np.append(self.problem.sizes.capacities, np.nan)[self.size]
        return np.where(self.size == NOWHERE, self.problem.sites.capacities, sized)

    @property
    def opens(self) -> Flags:
        """Sites × periods: a candidate's first open period."""
        first = np.diff(self.open.astype(int), prepend=0) > 0
        return first & self.problem.sites.with_status("candidate")[:, None]

    @property
    def closes(self) -> Flags:
        """Sites × periods: an existing site's first closed period."""
        first = np.diff(self.open.astype(int), prepend=1) < 0
        return first & self.problem.sites.with_status("existing")[:, None]

    @cached_property
    def site_costs(self) -> dict[str, Floats]:
        """Each kind of cost by site, period and scenario, before discounting."""
        problem, sites = self.problem, self.problem.sites
        fixed = sites.facilities.fixed_costs + np.append(problem.sizes.fixed_costs, 0)[self.size]
        costs = {
            "supply": (self.made * problem.supply.unit_costs[..., None]).sum(axis=1),
            "handling": self.throughput * sites.handling_costs[:, None, None],
            "holding": self.load_of(self.stock) * sites.holding_costs[:, None, None],
            "disposal": (self.disposed * problem.disposal.unit_costs[..., None]).sum(axis=1),
            "fixed": (self.open * fixed[:, None])[..., None],
            "opening": (self.opens * sites.opening_costs[:, None])[..., None],
            "closing": (self.closes * sites.closing_costs[:, None])[..., None],
        }
        return {kind: np.broadcast_to(own, self.throughput.shape) for kind, own in costs.items()}

    @cached_property
    def transport_costs(self) -> Floats:
        return self.lane_loads * self.lanes.costs[:, None, None]

    @cached_property
    def emissions(self) -> Floats:
        return self.lane_loads * self.lanes.co2[:, None, None]

    @cached_property
    def penalties(self) -> Floats:
        """By customer, period and scenario."""
        demand, returns = self.problem.demand, self.problem.returns
        paid = self.unserved_demand * np.where(self.unserved_demand > 0, demand.penalties, 0)
        paid += self.unserved_returns * np.where(self.unserved_returns > 0, returns.penalties, 0)
        return np.asarray(paid.sum(axis=1))

    @cached_property
    def costs(self) -> dict[str, Floats]:
        """Each kind of cost by period and scenario, before discounting."""
        costs = {
            "transport": self.transport_costs,
            **self.site_costs,
            "penalty": self.penalties,
            "co2": self.emissions * self.problem.co2_price,
        }
        return {kind: own.sum(axis=0) for kind, own in costs.items()}

    @cached_property
    def by_scenario(self) -> dict[str, Floats]:
        """Each scenario's cost and CO₂, and the load that moves within the radius."""
        return {
            "cost": self.problem.discounts @ np.sum(list(self.costs.values()), axis=0),
            "co2": self.emissions.sum(axis=(0, 1)),
            "service": self.lane_loads[self.lanes.near].sum(axis=(0, 1)),
        }

    @property
    def values(self) -> dict[str, float]:
        problem = self.problem
        values = {name: float(problem.probabilities @ v) for name, v in self.by_scenario.items()}
        values["service"] = min(1.0, values["service"] / (problem.ordered_load or 1.0))
        return {name: values[name] for name in problem.objectives}
