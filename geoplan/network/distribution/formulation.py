"""The distribution network as a MILP.

Customers j, sites i, plants k. The binaries x[j,i] serve j from i, y[i] open i, and z[i,k] say
that k ships to i. With q the quantities and c the cost of transport and handling:

    cost = Σ c[j,i]·x[j,i] + Σ_i (fixed[i]·y[i] + capital[i])
    Σ_i x[j,i] = 1
    x[j,i] ≤ z[i,k] ≤ y[i]                      for each k with q[j,k] > 0
    Σ_j,k q[j,k]·x[j,i] ≤ capacity[i]·y[i]
    capital[i] = max(min_capital[i]·y[i],
                     Σ_k capital_cost[k]·(rotation·Σ_j q[j,k]·x[j,i] + truck·days·z[i,k]))
    time = max_j Σ_i minutes[j,i]·x[j,i]

Volume × headway is the constant truck·days, which makes the capital linear.
"""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.multiobjective.problem import Formulation, exact_maximum
from geoplan.network.assignment_variables import Choice
from geoplan.network.distribution.plan import DistributionPlan, evaluate
from geoplan.network.distribution.problem import DistributionProblem
from geoplan.solver.programme import Programme, Term


class DistributionMilp:
    """Over the `usable` pairs. Unless `exact`, the cost is only true where it is least."""

    def __init__(self, problem: DistributionProblem, usable: Flags, *, exact: bool) -> None:
        self.problem, self.exact, sites = problem, exact, problem.sites
        self.programme = programme = Programme()
        self.serving = serving = Choice(programme, usable, problem.loads > 0)
        self.opened = programme.add_columns(
            sites.fixed_costs, sites.required, sites.allowed, integer=True
        )
        programme.costs += programme.total(serving.by_column(problem.serving_costs))
        every, loads = np.arange(len(sites)), serving.by_column(problem.loads[:, None])
        excess = programme.sums(len(sites), loads, (every, self.opened, -problem.capacities))
        programme.add_rows(excess[problem.capacities < problem.loads.sum()], upper=0)
        if exact:
            idle = programme.sums(len(sites), (every, self.opened, 1), serving.by_column(-1))
            programme.add_rows(idle[~sites.required], upper=0)
        daily = problem.quantities @ problem.capital_costs
        trucks = problem.capital_costs * problem.truck_load * problem.working_days
        self._add_capital(
            serving.by_column(problem.rotation_days * daily[:, None]),
            (every[:, None], self._add_shipping(), trucks),
        )

    def read(self, levels: Floats) -> DistributionPlan:
        return evaluate(self.problem, self.serving.read(levels))

    def start_from(self, plan: DistributionPlan) -> Floats:
        """The choices of a known plan; the solver works out the rest."""
        return np.r_[plan.site_of[self.serving.rows] == self.serving.columns, plan.open] * 1.0

    def _add_shipping(self) -> Indices:
        """Sites × plants: the column z, which is y itself where every customer buys the goods."""
        programme, serving = self.programme, self.serving
        buys = self.problem.quantities[serving.rows] > 0
        ships = np.repeat(self.opened[:, None], buys.shape[1], axis=1)
        for site, required in enumerate(self.problem.sites.required):
            # Plants with the same buyers ship together, so they share one binary.
            groups, group_of = np.unique(
                buys[serving.columns == site].T, axis=0, return_inverse=True
            )
            for group in np.flatnonzero(~groups.all(axis=1) | required):
                ships[site, group_of.ravel() == group] = programme.add_columns(
                    0, 0, 1, integer=True
                )
        pair, plant = np.nonzero(buys)
        x, bought = np.unique(
            [serving.variables[pair], ships[serving.columns[pair], plant]], axis=1
        )
        programme.add_links(x, bought)
        z, y = np.unique([ships.ravel(), np.repeat(self.opened, buys.shape[1])], axis=1)
        programme.add_links(z[z != y], y[z != y])
        if self.exact:
            unused = programme.sums(len(programme.costs), (z, z, 1), (bought, x, -1))
            programme.add_rows(unused[z[z != y]], upper=0)
        return ships

    def _add_capital(self, *stock_terms: Term) -> None:
        programme, least = self.programme, self.problem.min_capital_costs
        stocks = programme.sums(len(least), *stock_terms)
        programme.costs += stocks[least == 0].sum(axis=0)
        sites = np.flatnonzero((least > 0) & self.problem.sites.allowed)
        least, floors, stock = least[sites], self.opened[sites], stocks[sites].tocoo()
        # In units of the least cost, so that the solver's tolerances are shares of it.
        shares, rows = stock.data / least[stock.row], np.arange(len(sites))
        if self.exact:
            for row in rows:
                own = stock.row == row
                both = (0, floors[row], 1), (1, stock.col[own], shares[own])
                capital = exact_maximum(programme, 2, *both, largest=max(1.0, shares[own].sum()))
                programme.costs[capital] = least[row]
        else:
            excess = programme.add_columns(least)
            programme.costs[floors] += least
            allowed = (rows, floors, -1), (rows, excess, -1)
            programme.add_sums(len(rows), (stock.row, stock.col, shares), *allowed, upper=0)


def exact_formulation(problem: DistributionProblem) -> Formulation[DistributionPlan]:
    """Both objectives at their true values in every solution, as goal programming needs them."""
    milp = DistributionMilp(problem, problem.reachable, exact=True)
    programme, serving = milp.programme, milp.serving
    minutes = problem.minutes[serving.rows, serving.columns]
    served, rows = np.unique(serving.rows, return_inverse=True)
    rides = rows, serving.variables, minutes
    time = exact_maximum(programme, len(served) or 1, rides, largest=minutes.max(initial=0.0))

    def read(levels: Floats) -> tuple[DistributionPlan, dict[str, float]]:
        plan = milp.read(levels)
        return plan, plan.values

    objectives = {"cost": programme.costs, "time": programme.total((0, time, 1))}
    return Formulation(programme, objectives, read)
