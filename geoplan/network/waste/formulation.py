"""The waste network as a MILP.

The binaries y open facilities, and f[leg][o,d,g] ≥ 0 moves product g. For each product:

    minimise  Σ unit_cost·f + Σ fixed_cost·y
    into a customer from plants       = its demand
    out of a customer                 = waste_share · demand
    out of a plant to landfills       = waste_share · its output ≤ max_waste
    out of a sorting point            = (1 − recovered_share) · its intake
    a facility's output or intake     ≤ capacity · y

Two implied kinds of rows tighten the relaxation: a single flow is at most its customer's amount
times y, and the open facilities can hold each product's whole demand and its least waste.
"""

from __future__ import annotations

import numpy as np
import pulp

from geoplan.arrays import Floats
from geoplan.network.arrays import ends, rows_of
from geoplan.network.assignment_variables import at_most, binaries
from geoplan.network.waste.plan import WastePlan, evaluate
from geoplan.network.waste.problem import LEGS, TIERS, WasteProblem
from geoplan.solver.limits import trimmed
from geoplan.solver.milp import Expression, Solution, weighted_sum

_ORIGIN, _DESTINATION = 0, 1
# The implied rows are in shares, and their rounding must not cut off a plan.
_NEARLY_ALL = 1 - 1e-7


def _arriving(tier: str) -> list[str]:
    return [leg for leg in LEGS if ends(leg)[1] == tier]


class WasteMilp:
    """An `elastic` model may leave demand `unmet` and waste `stranded`, to show what is short."""

    def __init__(
        self, model: pulp.LpProblem, problem: WasteProblem, *, elastic: bool = False
    ) -> None:
        self.model, self.problem, self.elastic = model, problem, elastic
        self.opened = {
            tier: binaries(
                model, f"y_{tier}", own.allowed if elastic else own.required, own.allowed
            )
            for tier, own in problem.facilities.items()
        }
        self.limits = {leg: self._largest_flows(leg) for leg in LEGS}
        self.flows = {leg: np.empty(self.limits[leg].shape, dtype=object) for leg in LEGS}
        for n, leg in enumerate(LEGS):
            for k, at in enumerate(map(tuple, np.argwhere(self.limits[leg] > 0))):
                self.flows[leg][at] = model.add_variable(f"f{n}_{k}", 0)
        self.unmet: dict[tuple[int, int], Expression] = {}
        self.stranded: dict[tuple[str, int, int], Expression] = {}
        for product in range(len(problem.products)):
            self._serve_customers(product)
            self._balance_facilities(product)
        if not elastic:
            self._open_enough()
            self._bound_single_flows()

    @property
    def cost(self) -> Expression:
        problem, terms = self.problem, []
        for leg in LEGS:
            used = self.limits[leg] > 0
            costs = problem.unit_costs[leg]
            terms.append(weighted_sum(self.flows[leg][used], costs[used]))
        terms += [weighted_sum(self.opened[t], problem.facilities[t].fixed_costs) for t in TIERS]
        return pulp.lpSum(terms)

    def read(self, solution: Solution) -> WastePlan:
        flows = {}
        for leg in LEGS:
            used = self.limits[leg] > 0
            levels = np.zeros(used.shape)
            levels[used] = solution.values(self.flows[leg][used])
            for axis, tier in enumerate(ends(leg)):
                if tier in TIERS:
                    np.moveaxis(levels, axis, 0)[solution.values(self.opened[tier]) < 0.5] = 0
            flows[leg] = levels.clip(0)
        self._trim(flows)
        return evaluate(self.problem, flows)

    def _trim(self, flows: dict[str, Floats]) -> None:
        """Rounding must not take the flows of a full facility past its limit."""
        problem = self.problem
        for limits, side, legs in (
            (problem.capacities["plants"], _ORIGIN, ["plants-customers"]),
            (problem.max_waste, _ORIGIN, ["plants-landfills"]),
            (problem.capacities["sorting"], _DESTINATION, ["customers-sorting"]),
            (problem.capacities["landfills"], _DESTINATION, _arriving("landfills")),
        ):
            for place, product in np.argwhere(np.isfinite(limits)):
                parts = [np.moveaxis(flows[leg], side, 0)[place, :, product] for leg in legs]
                kept = trimmed(np.concatenate(parts), 1.0, limits[place, product])
                for part in parts:
                    part[:], kept = kept[: len(part)], kept[len(part) :]

    def _largest_flows(self, leg: str) -> Floats:
        problem, room = self.problem, self.problem.room
        origin, destination = ends(leg)
        leaving = {
            "plants": room["plants"]
            * (1 if destination == "customers" else problem.plant_waste_shares),
            "customers": problem.waste,
            "sorting": room["sorting"] * (1 - problem.recovered_shares),
        }[origin]
        arriving = problem.supplied if destination == "customers" else room[destination]
        return np.minimum(leaving[:, None], arriving[None]) * np.isfinite(problem.unit_costs[leg])

    def _sum(self, leg: str, side: int, place: int, product: int) -> Expression:
        at = (place, slice(None), product) if side == _ORIGIN else (slice(None), place, product)
        variables = self.flows[leg][at][self.limits[leg][at] > 0]
        return weighted_sum(variables, np.ones(len(variables)))

    def _leftover(self, tier: str, place: int, product: int) -> Expression:
        if not self.elastic:
            return 0
        slack = self.model.add_variable(f"stranded_{tier}_{place}_{product}", 0)
        self.stranded[tier, place, product] = slack
        return slack

    def _serve_customers(self, product: int) -> None:
        problem = self.problem
        for n in rows_of(problem.supplied[:, product]):
            supply = self._sum("plants-customers", _DESTINATION, n, product)
            if self.elastic:
                self.unmet[n, product] = self.model.add_variable(f"unmet_{n}_{product}", 0)
                supply += self.unmet[n, product]
            self.model += supply == float(problem.supplied[n, product])
        for n in rows_of(problem.waste[:, product]):
            sent = self._sum("customers-landfills", _ORIGIN, n, product)
            sent += self._sum("customers-sorting", _ORIGIN, n, product)
            sent += self._leftover("customers", n, product)
            self.model += sent == float(problem.waste[n, product])

    def _balance_facilities(self, product: int) -> None:
        problem = self.problem
        passed_on = {"plants": problem.plant_waste_shares, "sorting": 1 - problem.recovered_shares}
        for tier in TIERS:
            for n in rows_of(problem.room[tier][:, product]):
                if tier == "plants":
                    load = self._sum("plants-customers", _ORIGIN, n, product)
                else:
                    arriving = _arriving(tier)
                    load = pulp.lpSum(self._sum(leg, _DESTINATION, n, product) for leg in arriving)
                room = float(problem.room[tier][n, product])
                self.model += load <= room * self.opened[tier][n]
                if tier in passed_on and (share := float(passed_on[tier][n, product])):
                    sent = self._sum(f"{tier}-landfills", _ORIGIN, n, product)
                    self.model += sent + self._leftover(tier, n, product) == share * load

    def _open_enough(self) -> None:
        problem, room = self.problem, self.problem.room
        recoverable = room["sorting"] * problem.recovered_shares
        disposers = [*self.opened["landfills"], *self.opened["sorting"]]
        for product, demand in enumerate(problem.supplied.sum(axis=0)):
            cleanest = np.argsort(problem.plant_waste_shares[:, product])
            made = np.diff(
                np.minimum(room["plants"][cleanest, product].cumsum(), demand), prepend=0
            )
            waste = problem.waste[:, product].sum()
            waste += made @ problem.plant_waste_shares[cleanest, product]
            disposal = np.r_[room["landfills"][:, product], recoverable[:, product]]
            for opened, sizes, need in (
                (self.opened["plants"], room["plants"][:, product], demand),
                (disposers, disposal, waste),
            ):
                if need > 0:
                    self.model += weighted_sum(opened, np.minimum(sizes / need, 1)) >= _NEARLY_ALL

    def _bound_single_flows(self) -> None:
        for leg in LEGS:
            side = _ORIGIN if leg == "plants-customers" else _DESTINATION
            tier, limits = ends(leg)[side], self.limits[leg]
            for at in map(tuple, np.argwhere(limits > 0)):
                at_most(self.model, self.flows[leg][at], self.opened[tier][at[side]], limits[at])
