"""The Lagrangian bound of a covering problem, and the sites and rows that it decides.

Any multipliers u ≥ 0 on the rows of  min c·x, A·x ≥ b, 0 ≤ x ≤ 1  prove  b·u + Σ min(0, c − Aᵀu).
They are raised by the primal-dual hybrid gradient method, with the reflection, anchor and restarts
of Lu and Yang (2024). It comes nearer to the linear programme's bound than subgradient steps do,
and it tells how far each site is open there.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.location.covering.instance import Covering
from geoplan.location.covering.milp import covering_programme
from geoplan.location.problem import Flags, Floats
from geoplan.solver.proof import Search

_EPSILON = 2.0**-52
_SHORTEST_RUN, _LONGEST_RUN = 20, 200


class LagrangianBound:
    """`value` is the best bound so far, and `reduced_costs` belong to it."""

    def __init__(self, covering: Covering, plan: Flags) -> None:
        self.covering, self.iterations = covering, 0
        programme = covering_programme(covering)
        self._costs, self._limits = programme.costs, programme.row_lower
        self._matrix, self._transposed = programme.matrix, programme.matrix.T.tocsr()
        self._sizes = abs(self._matrix)
        self.value, self.reduced_costs = 0.0, self._costs
        self._first_levels = np.full(len(self._costs), 0.3)
        self._first_levels[: len(plan)] = max(int(plan.sum()), 1) / len(plan)
        self._first_multipliers = _first_multipliers(covering)
        self._levels, self._multipliers = self._first_levels, self._first_multipliers
        self._balance = 1.0

    @property
    def shares(self) -> Floats:
        return self._levels[: len(self.covering.sites)]

    def raise_for(self, iterations: int, enough: float, search: Search) -> None:
        last = self.iterations + iterations
        while self.iterations < last and self.value <= enough and not search.over:
            self._run(min(max(_SHORTEST_RUN, self.iterations // 3), _LONGEST_RUN), search)
            self._evaluate(_polished(self.covering, self._multipliers))

    def _run(self, iterations: int, search: Search) -> None:
        """From one restart to the next. Steps are in proportion to the sizes of the variables."""
        x = anchor_x = next_x = self._levels
        u = anchor_u = next_u = self._multipliers
        x_sizes = x + self._first_levels
        first = self._first_multipliers
        u_sizes = u + first * (u[:-1].sum() / first[:-1].sum() or 1.0)
        x_steps = self._balance * x_sizes / _positive(self._sizes.T @ u_sizes)
        u_steps = u_sizes / _positive(self._sizes @ x_sizes) / self._balance
        for done in range(iterations):
            if search.over:
                break
            next_x = (x - x_steps * (self._costs - self._transposed @ u)).clip(0, 1)
            reflected = 2 * next_x - x
            next_u = np.maximum(u + u_steps * (self._limits - self._matrix @ reflected), 0)
            pull = 1 / (done + 2)
            x = (1 - pull) * reflected + pull * anchor_x
            u = (1 - pull) * (2 * next_u - u) + pull * anchor_u
        x_moved = ((next_x - anchor_x) ** 2 / x_steps).sum()
        u_moved = ((next_u - anchor_u) ** 2 / u_steps).sum()
        if x_moved > 0 and u_moved > 0:
            self._balance = float(np.clip(self._balance * (x_moved / u_moved) ** 0.25, 1e-3, 1e3))
        self._levels, self._multipliers = next_x, next_u
        self.iterations += iterations

    def _evaluate(self, multipliers: Floats) -> None:
        """Every sum is lowered by its possible rounding error."""
        error = _EPSILON * sum(self._matrix.shape)
        reduced = self._costs - self._transposed @ multipliers
        reduced -= error * (self._costs + self._sizes.T @ multipliers)
        terms = np.r_[self._limits * multipliers, np.minimum(reduced, 0)]
        value = float(terms.sum() - error * np.abs(terms).sum())
        if value > self.value:
            self.value, self.reduced_costs = value, reduced

    def undecided(self, cutoff: float, plan: Flags) -> tuple[Covering, float]:
        """The part that holds `plan` and every plan up to the cutoff, and a bound on the rest.

        A site stays closed, or a row becomes mandatory, if the other choice costs too much.
        """
        covering, count = self.covering, len(plan)
        if_taken = self.value + np.maximum(self.reduced_costs, 0)
        in_plan = np.r_[plan, (covering.rows @ plan == 0)[~covering.mandatory]]
        ruled_out = (if_taken > cutoff) & ~in_plan
        weights = covering.weights.copy()
        weights[np.flatnonzero(~covering.mandatory)[ruled_out[count:]]] = np.inf
        part = replace(covering, weights=weights).with_sites(~ruled_out[:count])
        return part, float(if_taken[ruled_out].min(initial=math.inf))


def _positive(sums: Floats) -> Floats:
    return np.where(sums > 0, sums, 1.0)


def _first_multipliers(covering: Covering) -> Floats:
    optional = covering.weights[~covering.mandatory]
    usual = optional.mean() if len(optional) else 1.0
    weights = np.where(covering.mandatory, usual, covering.weights)
    worth = covering.columns @ weights
    if covering.p is not None:
        return np.r_[weights / 2, 0.15 * np.sort(worth[worth > 0])[-covering.p :][0]]
    return np.r_[weights / 2, 1] * np.median(covering.costs[worth > 0] / worth[worth > 0])


def _polished(covering: Covering, multipliers: Floats) -> Floats:
    """The rows' multipliers within their weights, with the best multiplier for the budget."""
    on_rows, on_budget = multipliers[:-1], multipliers[-1]
    if covering.p is not None:
        on_rows = np.minimum(on_rows, covering.weights)
        return np.r_[on_rows, np.sort(covering.columns @ on_rows)[-covering.p :][0]]
    most = on_budget * covering.optional_weights
    on_rows = np.where(covering.mandatory, on_rows, np.minimum(on_rows, most))
    # The best common factor makes the last site that a continuous knapsack takes break even.
    worth = covering.columns @ on_rows
    order = np.argsort(-worth / covering.costs, kind="stable")
    needed = on_rows.sum() - on_budget * covering.allowance
    last = order[min(np.searchsorted(worth[order].cumsum(), needed), len(order) - 1)]
    return np.r_[on_rows, on_budget] * (covering.costs[last] / worth[last] if worth[last] else 1)
