"""One period's plan, checked and costed from the original formulas, without the solver."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.arrays import NOWHERE, priced, require
from geoplan.network.returns.problem import LEGS, ReturnsProblem
from geoplan.solver.limits import fits


@dataclass(frozen=True, eq=False)
class PeriodPlan:
    """`flows` holds each leg's quantities, origins × destinations.

    `values` is what the period adds to each objective.
    """

    period: int
    flows: Mapping[str, Floats]
    values: Mapping[str, float]

    @property
    def open(self) -> Flags:
        return np.asarray(self.flows["points-depots"].any(axis=1))


def evaluate(
    problem: ReturnsProblem, period: int, supplier: Indices, point: Indices, onward: Indices
) -> PeriodPlan:
    """`supplier` and `point` are each customer's depot and point; `onward`, each point's depot."""
    depots, points = len(problem.depots), len(problem.points)
    delivered = _flows(problem.deliveries[period], supplier, depots).T
    returned = _flows(problem.returns[period], point, points)
    loads = returned.sum(axis=0)
    flows = dict(zip(LEGS, (delivered, returned, _flows(loads, onward, depots)), strict=True))
    opened = loads > 0
    require(fits(loads, problem.capacities), "a point is over its capacity")
    require(opened.sum() <= problem.max_points[period], "too many points are open")
    require(problem.points.allowed[opened], "a forbidden point is open")
    if opened.any():
        require(opened[problem.points.required], "a required point is closed")
        receives = flows["points-depots"].any(axis=0)
        require(receives.all() or not problem.every_depot, "a depot receives nothing")
    cost = sum(priced(flows[leg], problem.unit_costs[leg][period]).sum() for leg in LEGS)
    time = sum(problem.hours[leg][period][flows[leg] > 0].sum() for leg in LEGS)
    require(np.isfinite(cost + time), "it uses a missing way")
    service = problem.service_shares(period) @ ((returned > 0) & problem.near).any(axis=1)
    values = {"cost": float(cost), "time": float(time), "service": float(service)}
    return PeriodPlan(period, flows, values)


def _flows(quantities: Floats, targets: Indices, count: int) -> Floats:
    require(targets[quantities > 0] != NOWHERE, "a load has nowhere to go")
    return np.asarray(quantities[:, None] * (targets[:, None] == np.arange(count)))
