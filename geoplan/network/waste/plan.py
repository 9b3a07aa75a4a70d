"""A waste plan, checked and costed without the solver."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.network.arrays import ends, priced, require
from geoplan.network.waste.problem import LEGS, TIERS, WasteProblem
from geoplan.solver.limits import SUM_ERROR, fits


@dataclass(frozen=True, eq=False)
class WastePlan:
    """`flows` is by leg, origins × destinations × products; `loads` and `open` are by tier.

    A load, facilities × products, is a plant's output or another facility's intake. `costs` holds
    each leg's transport and each tier's fixed costs.
    """

    flows: Mapping[str, Floats]
    loads: Mapping[str, Floats]
    open: Mapping[str, Flags]
    costs: Mapping[str, float]

    @property
    def values(self) -> dict[str, float]:
        return {"cost": sum(self.costs.values())}


def evaluate(problem: WasteProblem, flows: Mapping[str, Floats]) -> WastePlan:
    sent = {leg: flows[leg].sum(axis=1) for leg in LEGS}
    taken = {leg: flows[leg].sum(axis=0) for leg in LEGS}
    loads: dict[str, Any] = {
        "plants": sent["plants-customers"],
        "sorting": taken["customers-sorting"],
        "landfills": sum(taken[leg] for leg in LEGS if ends(leg)[1] == "landfills"),
    }
    slack = 10 * SUM_ERROR * problem.demand.sum(axis=0)
    balances = {
        "a demand is not met": taken["plants-customers"] - problem.supplied,
        "a customer's waste does not balance": sent["customers-landfills"]
        + sent["customers-sorting"]
        - problem.waste,
        "a plant's waste does not balance": sent["plants-landfills"]
        - problem.plant_waste_shares * loads["plants"],
        "a sorting point does not balance": sent["sorting-landfills"]
        - (1 - problem.recovered_shares) * loads["sorting"],
    }
    for fault, difference in balances.items():
        require(abs(difference) <= slack, fault)
    require(fits(sent["plants-landfills"], problem.max_waste), "a plant has too much waste")
    costs = {leg: float(priced(flows[leg], problem.unit_costs[leg]).sum()) for leg in LEGS}
    require(np.isfinite(list(costs.values())), "it uses a missing way")
    require([(flows[leg] >= 0).all() for leg in LEGS], "a flow is negative")
    opened = {}
    for tier in TIERS:
        own = problem.facilities[tier]
        require(fits(loads[tier], problem.capacities[tier]), "a facility is over its capacity")
        opened[tier] = loads[tier].any(axis=1) | own.required
        require(own.allowed[opened[tier]], "a forbidden facility is open")
        costs[tier] = float(own.fixed_costs @ opened[tier])
    return WastePlan(flows, loads, opened, costs)
