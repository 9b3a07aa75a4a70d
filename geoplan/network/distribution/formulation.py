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
import pulp

from geoplan.arrays import Flags
from geoplan.multiobjective.problem import Formulation, exact_maximum
from geoplan.network.arrays import rows_of
from geoplan.network.assignment_variables import Choice, at_most, binaries
from geoplan.network.distribution.plan import DistributionPlan, evaluate
from geoplan.network.distribution.problem import DistributionProblem
from geoplan.solver.milp import Expression, Solution, weighted_sum


class DistributionMilp:
    """Over the `usable` pairs. Unless `exact`, the cost is only true where it is least."""

    def __init__(
        self, model: pulp.LpProblem, problem: DistributionProblem, usable: Flags, *, exact: bool
    ) -> None:
        self.model, self.problem, self.exact = model, problem, exact
        self.serving = Choice(model, "x", usable, problem.loads > 0)
        self.opened = binaries(model, "y", problem.sites.required, problem.sites.allowed)
        capital = []
        for site in rows_of(problem.sites.allowed):
            pairs = self.serving.columns == site
            self._keep_within_capacity(site, pairs)
            capital.append(self._capital(site, self._stock(site, pairs)))
            if exact and not problem.sites.required[site]:
                model += self.opened[site] <= self.serving.count(pairs)
        fixed = weighted_sum(self.opened, problem.sites.fixed_costs)
        self.cost = pulp.lpSum([self.serving.total(problem.serving_costs), fixed, *capital])

    def read(self, solution: Solution) -> DistributionPlan:
        return evaluate(self.problem, self.serving.read(solution))

    def start_from(self, plan: DistributionPlan) -> dict[str, float]:
        """The choices of a known plan; the solver works out the rest."""
        serving = self.serving
        levels = np.r_[plan.site_of[serving.rows] == serving.columns, plan.open]
        variables = (*serving.variables, *self.opened)
        return {v.name: float(level) for v, level in zip(variables, levels, strict=True)}

    def _keep_within_capacity(self, site: int, pairs: Flags) -> None:
        capacity = float(self.problem.capacities[site])
        if capacity < self.problem.loads.sum():
            load = self.serving.total(self.problem.loads[:, None], pairs)
            self.model += load <= capacity * self.opened[site]

    def _stock(self, site: int, pairs: Flags) -> Expression:
        problem, serving = self.problem, self.serving
        daily = problem.quantities @ problem.capital_costs
        terms = [serving.total(problem.rotation_days * daily[:, None], pairs)]
        buys = problem.quantities[serving.rows[pairs]] > 0
        # Plants with the same buyers ship together, so they share one binary.
        groups, group_of = np.unique(buys.T, axis=0, return_inverse=True)
        for n, group in enumerate(groups):
            buyers, ships = serving.variables[pairs][group], self.opened[site]
            if not group.all() or problem.sites.required[site]:
                ships = self.model.add_variable(f"z_{site}_{n}", 0, 1, "Integer")
                at_most(self.model, ships, self.opened[site])
                if self.exact:
                    self.model += ships <= pulp.lpSum(buyers.tolist())
            for x in buyers:
                at_most(self.model, x, ships)
            capital_cost = problem.capital_costs[group_of.ravel() == n].sum()
            terms.append(float(capital_cost * problem.truck_load * problem.working_days) * ships)
        return pulp.lpSum(terms)

    def _capital(self, site: int, stock: Expression) -> Expression:
        least = float(self.problem.min_capital_costs[site])
        if not least:
            return stock
        # In units of the least cost, so that the solver's tolerances are shares of it.
        stock, floor = stock * (1 / least), self.opened[site]
        if self.exact:
            largest = max(1.0, sum(factor for _, factor in stock.items()))
            return least * exact_maximum(self.model, f"capital_{site}", [floor, stock], largest)
        excess = self.model.add_variable(f"excess_{site}", 0)
        self.model += stock <= floor + excess
        return least * (floor + excess)


def exact_formulation(
    problem: DistributionProblem, model: pulp.LpProblem
) -> Formulation[DistributionPlan]:
    """Both objectives at their true values in every solution, as goal programming needs them."""
    milp = DistributionMilp(model, problem, problem.reachable, exact=True)
    serving = milp.serving
    rides = [serving.total(problem.minutes, serving.rows == n) for n in np.unique(serving.rows)]
    largest = problem.minutes[serving.rows, serving.columns].max(initial=0.0)
    time = exact_maximum(model, "time", rides or [pulp.lpSum([])], largest)

    def read(solution: Solution) -> tuple[DistributionPlan, dict[str, float]]:
        plan = milp.read(solution)
        return plan, plan.values

    return Formulation({"cost": milp.cost, "time": time}, read)
