"""The general network as a fixed-charge, multi-commodity network design MILP.

With binaries open[s,t] and, for each product, period t and scenario, quantities of 0 or more:

    arrivals + made + by-products + stock[t−1] = departures + used + disposed + stock[t]
    Σ flows to a customer + unserved = its demand, and likewise for its returns
    min_load · open ≤ the load of departures and disposal ≤ capacity · open
    the load of the stock ≤ storage · open
    each quantity ≤ the most that it can be · open

The last rows make the relaxation strong: a flow to a customer is at most its demand · open.
"""

from __future__ import annotations

from dataclasses import fields

import numpy as np
from scipy import sparse

from geoplan.arrays import Floats, Indices
from geoplan.limits import check_limit
from geoplan.network.arrays import NOWHERE
from geoplan.network.general.assignments import Cells, Shipments, add_orders
from geoplan.network.general.flow_bounds import largest_amounts, useful_lanes
from geoplan.network.general.openings import add_openings
from geoplan.network.general.plan import NetworkPlan
from geoplan.network.general.problem import NetworkProblem
from geoplan.solver.limits import SUM_ERROR, trimmed
from geoplan.solver.switched import SwitchedProgramme


class NetworkMilp:
    """The programme, and in `objectives` each objective's factor for every column."""

    def __init__(self, problem: NetworkProblem) -> None:
        self.problem, self.lanes = problem, useful_lanes(problem)
        sites, products, periods, scenarios = problem.shape
        # A time is one period of one scenario, and a node one product at one site and time.
        self._times = periods * scenarios
        self._nodes = sites, products, self._times
        check_limit("network_variables", (len(self.lanes) + sites * products) * self._times)
        self.programme = SwitchedProgramme()
        self.openings = add_openings(self.programme, problem)
        self._open = self._by_time(self.openings.open)
        self._most = largest_amounts(problem)

        deliveries, self.unserved_demand = add_orders(
            self.programme, problem, problem.demand, self.lanes, self._open
        )
        pickups, self.unserved_returns = add_orders(
            self.programme, problem, problem.returns, self.lanes, self._open
        )
        parts = deliveries, pickups, self._add_transfers()
        self.shipments = Shipments(
            *(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Shipments))
        )
        self.made = self._add_at_sites(self._by_time(problem.supply.capacities))
        self.disposed = self._add_at_sites(self._by_time(problem.disposal.capacities))
        self.stock = self._add_at_sites(
            np.outer(problem.sites.storage, 1 / problem.loads)[..., None]
        )

        leaving = self._shipped_at(self.lanes.origin) + self.at_nodes(self.disposed)
        self._add_balance(self._shipped_at(self.lanes.destination) - leaving)
        self.throughput, self._stored = (
            self._load_of(leaving),
            self._load_of(self.at_nodes(self.stock)),
        )
        self._add_site_limits()
        self.objectives = self._objectives()

    def tidied(self, levels: Floats) -> Floats:
        """Without rounding errors: whole where nearly so, and within each site's limits exactly."""
        levels = np.where(
            abs(levels - levels.round()) <= SUM_ERROR / 10 * levels, levels.round(), levels
        )
        levels = levels.clip(0, self.programme.upper)
        limits = self.plan(levels).capacities, self.problem.sites.storage
        for loads, own in zip((self.throughput, self._stored), limits, strict=True):
            most = np.repeat(own, self._times)
            for row in np.flatnonzero(
                np.isclose(loads @ levels, most, rtol=1e-9, atol=0) & (most > 0)
            ):
                entries = slice(*loads.indptr[row : row + 2])
                columns = loads.indices[entries]
                levels[columns] = trimmed(levels[columns], loads.data[entries], most[row])
        return levels

    def plan(self, levels: Floats) -> NetworkPlan:
        problem, shipments = self.problem, self.shipments
        quantities = levels[shipments.column] * shipments.factor
        moving = quantities > 0
        used, row = np.unique(shipments.lane[moving], return_inverse=True)
        flows = np.zeros((len(used), self._times))
        flows[row, shipments.when[moving]] = quantities[moving]
        size = np.full(len(problem.sites), NOWHERE)
        taken = np.flatnonzero((levels[self.openings.sized] > 0.5).any(axis=1))
        size[problem.sizes.site[taken]] = taken
        return NetworkPlan(
            problem,
            levels[self.openings.open] > 0.5,
            size,
            self.lanes.only(used),
            flows.reshape(-1, *problem.shape[2:]),
            self.made.filled(problem.shape, levels),
            self.disposed.filled(problem.shape, levels),
            self.stock.filled(problem.shape, levels),
            self.unserved_demand.filled(problem.demand.quantities.shape, levels),
            self.unserved_returns.filled(problem.returns.quantities.shape, levels),
        )

    def _by_time(self, by_period: np.ndarray) -> np.ndarray:
        return np.repeat(by_period, len(self.problem.scenarios), axis=-1)

    def _add_transfers(self) -> Shipments:
        problem, lanes = self.problem, self.lanes
        between = np.flatnonzero(np.maximum(lanes.origin, lanes.destination) < len(problem.sites))
        lane, when = np.repeat(between, self._times), np.tile(np.arange(self._times), len(between))
        origin, product = lanes.origin[lane], lanes.product[lane]
        # Nothing can stay at a closed site, so one end is enough to switch a transfer off.
        end = np.where(problem.sites.facilities.required[origin], lanes.destination[lane], origin)
        most = np.minimum(
            self._most[product], problem.largest_capacities[origin] / problem.loads[product]
        )
        columns = self.programme.add_flows(most, self._open[end, when])
        return Shipments(lane, when, columns, np.ones(len(lane)))

    def _add_at_sites(self, capacities: Floats) -> Cells:
        allowed = self.problem.sites.facilities.allowed[:, None, None]
        most = np.broadcast_to(np.minimum(capacities, self._most[:, None]) * allowed, self._nodes)
        site, _, when = np.nonzero(most)
        return Cells(
            np.flatnonzero(most), self.programme.add_flows(most[most > 0], self._open[site, when])
        )

    def _matrix(self, nodes: Indices, columns: Indices, factors: Floats) -> sparse.csr_array:
        shape = int(np.prod(self._nodes)), len(self.programme.costs)
        return sparse.csr_array((factors, (nodes, columns)), shape=shape)

    def at_nodes(self, cells: Cells) -> sparse.csr_array:
        return self._matrix(cells.cell, cells.column, np.ones(len(cells.cell)))

    def _shipped_at(self, ends: Indices) -> sparse.csr_array:
        """Nodes × columns: the quantities on the lanes that have this end there."""
        shipments = self.shipments
        own = ends[shipments.lane] < len(self.problem.sites)
        lane = shipments.lane[own]
        nodes = np.ravel_multi_index(
            (ends[lane], self.lanes.product[lane], shipments.when[own]), self._nodes
        )
        return self._matrix(nodes, shipments.column[own], shipments.factor[own])

    def _load_of(self, quantities: sparse.csr_array) -> sparse.csr_array:
        """From a row for each node to one for each site and time."""
        site, product, when = np.indices(self._nodes).reshape(3, -1)
        at = site * self._times + when, np.arange(len(site))
        return sparse.csr_array((self.problem.loads[product], at)) @ quantities

    def _add_balance(self, moved: sparse.csr_array) -> None:
        recipes, scenarios = self.problem.recipes, len(self.problem.scenarios)
        made, stock = self.at_nodes(self.made), self.at_nodes(self.stock)
        nodes = np.arange(made.shape[0]).reshape(self._nodes)
        inputs, outputs = (
            nodes[recipes.site, own].ravel() for own in (recipes.input, recipes.product)
        )
        square = (nodes.size, nodes.size)
        uses = sparse.csr_array(
            (np.repeat(recipes.quantities, self._times), (inputs, outputs)), shape=square
        )
        later, earlier = nodes[..., scenarios:].ravel(), nodes[..., :-scenarios].ravel()
        carried = sparse.csr_array((np.ones(len(later)), (later, earlier)), shape=square)
        balance = moved + made - uses @ made + carried @ stock - stock
        self.programme.add_rows(balance[np.diff(balance.indptr) > 0], 0, 0)

    def _add_site_limits(self) -> None:
        problem, sites, sizes = self.problem, self.problem.sites, self.problem.sizes
        rows, ample = (
            np.arange(self._open.size).reshape(self._open.shape),
            self._most @ problem.loads,
        )

        def times_binaries(site: Indices, columns: Indices, amounts: Floats) -> sparse.csr_array:
            at = rows[site].ravel(), columns.ravel()
            return sparse.csr_array(
                (np.repeat(amounts, self._times), at), shape=self.throughput.shape
            )

        every = np.arange(len(sites))
        unsized = ~np.isin(every, sizes.site)
        room = times_binaries(every, self._open, np.minimum(sites.capacities, ample) * unsized)
        room += times_binaries(
            sizes.site, self._by_time(self.openings.sized), np.minimum(sizes.capacities, ample)
        )
        least, storage = (
            times_binaries(every, self._open, own) for own in (sites.min_loads, sites.storage)
        )
        for excess, binding in (
            (self.throughput - room, ~unsized | np.isfinite(sites.capacities)),
            (least - self.throughput, sites.min_loads > 0),
            (self._stored - storage, (sites.storage > 0) & (sites.storage < ample)),
        ):
            self.programme.add_rows(excess[rows[binding].ravel()], upper=0)

    def _objectives(self) -> dict[str, Floats]:
        problem, lanes, shipments = self.problem, self.lanes, self.shipments
        weights, chances = (
            problem.weights.ravel(),
            np.tile(problem.probabilities, len(problem.periods)),
        )
        loads = shipments.factor * problem.loads[lanes.product[shipments.lane]]

        def shipped(rates: Floats, by_time: Floats) -> Floats:
            amounts = loads * rates[shipments.lane] * by_time[shipments.when]
            return np.bincount(shipments.column, amounts, len(self.programme.costs)).astype(float)

        cost = self.programme.costs + shipped(lanes.costs + problem.co2_price * lanes.co2, weights)
        cost += np.outer(problem.sites.handling_costs, weights).ravel() @ self.throughput
        cost += np.outer(problem.sites.holding_costs, weights).ravel() @ self._stored
        for cells, unit_costs in (
            (self.made, self._by_time(problem.supply.unit_costs)),
            (self.disposed, self._by_time(problem.disposal.unit_costs)),
            (self.unserved_demand, problem.demand.penalties),
            (self.unserved_returns, problem.returns.penalties),
        ):
            cost[cells.column] += unit_costs.flat[cells.cell] * weights[cells.cell % self._times]
        near = lanes.near / (problem.ordered_load or 1.0)
        factors = {
            "cost": cost,
            "co2": shipped(lanes.co2, chances),
            "service": shipped(near, chances),
        }
        return {name: factors[name] for name in problem.objectives}
