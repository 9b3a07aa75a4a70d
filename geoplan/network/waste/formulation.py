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

from geoplan.arrays import Floats, Indices
from geoplan.network.arrays import ends
from geoplan.network.waste.plan import WastePlan, evaluate
from geoplan.network.waste.problem import LEGS, TIERS, WasteProblem
from geoplan.solver.limits import trimmed
from geoplan.solver.programme import Term
from geoplan.solver.switched import SwitchedProgramme

_ORIGIN, _DESTINATION = 0, 1
# The implied rows are in shares, and their rounding must not cut off a plan.
_NEARLY_ALL = 1 - 1e-7


# The end of a leg, and the legs, that make up each tier's load.
_LOADS = {
    "plants": (_ORIGIN, ["plants-customers"]),
    "sorting": (_DESTINATION, ["customers-sorting"]),
    "landfills": (_DESTINATION, [leg for leg in LEGS if ends(leg)[1] == "landfills"]),
}


class WasteMilp:
    """An `elastic` model may leave demand `unmet` and waste `stranded`, to show what is short."""

    def __init__(self, problem: WasteProblem, *, elastic: bool = False) -> None:
        self.programme, self.problem, self.elastic = SwitchedProgramme(), problem, elastic
        self.opened = {
            tier: self.programme.add_columns(
                own.fixed_costs, own.allowed if elastic else own.required, own.allowed, integer=True
            )
            for tier, own in problem.facilities.items()
        }
        self.limits = {leg: self._largest_flows(leg) for leg in LEGS}
        self.flows = {leg: self._add_flows(leg) for leg in LEGS}
        self.unmet = self._balance(problem.supplied, self._sum("plants-customers", _DESTINATION))
        thrown = (self._sum(leg, _ORIGIN) for leg in ("customers-landfills", "customers-sorting"))
        stranded = self._balance(problem.waste, *thrown)
        self.stranded = np.vstack([stranded, *self._balance_facilities()])
        if not elastic:
            self._open_enough()

    def read(self, levels: Floats) -> WastePlan:
        flows = {leg: np.zeros(limits.shape) for leg, limits in self.limits.items()}
        for leg in LEGS:
            flows[leg][self.limits[leg] > 0] = levels[self.flows[leg]].clip(0)
            for axis, tier in enumerate(ends(leg)):
                if tier in TIERS:
                    np.moveaxis(flows[leg], axis, 0)[levels[self.opened[tier]] < 0.5] = 0
        self._trim(flows)
        return evaluate(self.problem, flows)

    def _trim(self, flows: dict[str, Floats]) -> None:
        """Rounding must not take the flows of a full facility past its limit."""
        for limits, side, legs in (
            *((self.problem.capacities[tier], *_LOADS[tier]) for tier in TIERS),
            (self.problem.max_waste, _ORIGIN, ["plants-landfills"]),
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

    def _add_flows(self, leg: str) -> Indices:
        at, side = np.nonzero(self.limits[leg]), _ORIGIN if leg == LEGS[0] else _DESTINATION
        flows = self.programme.add_flows(
            self.limits[leg][at], self.opened[ends(leg)[side]][at[side]]
        )
        self.programme.costs[flows] = self.problem.unit_costs[leg][at]
        return flows

    def _sum(self, leg: str, side: int, factors: Floats | None = None) -> Term:
        """A row for each place at this side of the leg and each product, times their factor."""
        at = np.nonzero(self.limits[leg])
        rows = at[side] * len(self.problem.products) + at[2]
        return rows, self.flows[leg], 1 if factors is None else factors.ravel()[rows]

    def _balance(self, amounts: Floats, *terms: Term) -> Indices:
        """The sums equal these amounts. Returns the slacks, which only an elastic model has."""
        slacks = self.programme.add_columns(np.zeros_like(amounts if self.elastic else amounts[:0]))
        sums = self.programme.sums(
            amounts.size, *terms, (np.arange(slacks.size), slacks.ravel(), 1)
        )
        self.programme.add_rows(sums, amounts.ravel(), amounts.ravel())
        return slacks

    def _balance_facilities(self) -> list[Indices]:
        problem, slacks = self.problem, []
        for tier, room in problem.room.items():
            side, legs = _LOADS[tier]
            rows = np.arange(room.size).reshape(room.shape)
            opening = rows, self.opened[tier][:, None], -room
            loads = (self._sum(leg, side) for leg in legs)
            self.programme.add_rows(
                self.programme.sums(room.size, *loads, opening)[rows[room > 0]], upper=0
            )
        passed_on = {"plants": problem.plant_waste_shares, "sorting": 1 - problem.recovered_shares}
        for tier, shares in passed_on.items():
            side, (leg,) = _LOADS[tier]
            sent, due = self._sum(f"{tier}-landfills", _ORIGIN), self._sum(leg, side, -shares)
            slacks.append(self._balance(np.zeros(shares.shape), sent, due))
        return slacks

    def _open_enough(self) -> None:
        problem, room = self.problem, self.problem.room
        recoverable = room["sorting"] * problem.recovered_shares
        disposers = np.r_[self.opened["landfills"], self.opened["sorting"]]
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
                    shares = np.minimum(sizes / need, 1)
                    self.programme.add_sums(1, (0, opened, shares), lower=_NEARLY_ALL)
