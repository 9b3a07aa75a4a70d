"""Each customer's cost to serve, by tracing average costs along the flows.

A cost travels on with the goods, shared by quantity, until they reach a customer. The cost of goods
that are disposed of travels back instead: to the customers who returned them, or to the product
whose by-product they are. That is an absorbing Markov chain with two states for each node.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from geoplan.arrays import Floats, Indices
from geoplan.network.general.plan import NetworkPlan

# Goods that only circle would keep their cost for ever, unless each step loses a trace of it.
_KEPT = 1 - 1e-12


def cost_to_serve(plan: NetworkPlan) -> Floats:
    """Expected and discounted. No customer bears opening, closing, or an idle site's cost."""
    problem, lanes, recipes, loads = (
        plan.problem,
        plan.lanes,
        plan.problem.recipes,
        plan.problem.loads,
    )
    sites, weights = len(problem.sites), problem.weights
    forward = np.arange(np.prod(problem.shape)).reshape(problem.shape)
    back, first_customer = forward + forward.size, 2 * forward.size
    nobody = first_customer + len(problem.customers)
    customers = np.arange(first_customer, nobody)[:, None, None, None]
    customers = np.broadcast_to(customers, problem.demand.quantities.shape)
    onward, backward = (np.concatenate([own, customers]) for own in (forward, back))
    starts, ends = (lanes.origin, lanes.product), (lanes.destination, lanes.product)
    inputs, outputs = (recipes.site, recipes.input), (recipes.site, recipes.product)
    used = plan.made[outputs] * recipes.quantities[:, None, None]
    consumed = used.clip(0) * loads[recipes.input, None, None]
    all_consumed = np.zeros(problem.shape)
    np.add.at(all_consumed, outputs, consumed)
    kept_on = np.concatenate([forward[:, :, 1:], back[:, :, -1:]], axis=2)
    steps: list[tuple[Any, Any, Floats]] = [
        (onward[starts], onward[ends], plan.flows),
        (forward[inputs], forward[outputs], used.clip(0)),
        (forward, kept_on, plan.stock),
        (forward, back, plan.disposed),
        (backward[ends], backward[starts], plan.flows),
        (back[outputs], back[inputs], plan.made[outputs] * _share(consumed, all_consumed[outputs])),
        (back, nobody, plan.made * (all_consumed == 0)),
        (back[inputs], forward[outputs], (-used).clip(0)),
        (back[:, :, 1:], back[:, :, :-1], plan.stock[:, :, :-1]),
    ]
    flat = [[part.ravel() for part in np.broadcast_arrays(*step)] for step in steps]
    source, target, amount = (np.concatenate(parts) for parts in zip(*flat, strict=True))
    moving = (amount > 0) & (source < first_customer)
    source, target, amount = source[moving], target[moving], amount[moving]
    shares = _KEPT * amount / np.bincount(source, amount)[source]
    passed = sparse.csc_array((shares, (target, source)), shape=(nobody + 1, nobody + 1))

    overhead = _share(plan.site_costs["fixed"] + plan.site_costs["handling"], plan.throughput)
    at_origin = np.concatenate([overhead, np.zeros((len(problem.customers), *weights.shape))])[
        lanes.origin
    ]
    moved = plan.transport_costs + plan.emissions * problem.co2_price + plan.lane_loads * at_origin
    disposal = problem.disposal.unit_costs[..., None] + overhead[:, None] * loads[:, None, None]
    holding = np.outer(problem.sites.holding_costs, loads)[..., None, None]
    arising: list[tuple[Indices, Floats]] = [
        (np.where(lanes.origin[:, None, None] < sites, onward[ends], onward[starts]), moved),
        (forward, plan.made * problem.supply.unit_costs[..., None]),
        (back, plan.disposed * disposal),
        (kept_on, plan.stock * holding),
        (customers[:, 0], plan.penalties),
    ]
    costs = sum(np.bincount(at.ravel(), (own * weights).ravel(), nobody + 1) for at, own in arising)
    borne = spsolve(sparse.eye_array(nobody + 1, format="csc") - passed, costs)
    return np.asarray(borne[first_customer:nobody])


def _share(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0)
