"""The Lagrangian bound of one node of the branch and bound tree."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from geoplan.location.capacitated.flows import PYTHON_STEP, Work
from geoplan.location.capacitated.instance import Instance
from geoplan.location.capacitated.kernels import FREE, SHUT, Floats, Ints, States
from geoplan.location.capacitated.kernels import volume as v
from geoplan.location.capacitated.kernels.choosing_sites import reduced_costs
from geoplan.solver.limits import SUM_ERROR

_ROUNDS_AT_ONCE = 20
# In that many rounds a multiplier rises by at most this share of its scale.
_BOX = 0.1


class Schedule(NamedTuple):
    """The volume algorithm's least number of rounds, and its first step.

    The step shrinks after `patience` rounds without a higher bound.
    """

    rounds: int
    step: float
    patience: int


ROOT = Schedule(160, 0.2, 3)


class Decision(NamedTuple):
    """This site serves this customer, or does not."""

    customer: int
    site: int
    serves: bool


@dataclass(frozen=True, eq=False)
class Node:
    """The plans that keep `states`, `limits` and `decisions`. None costs less than `bound`.

    `usage` is how often each site opened in the subproblem: nearly the linear relaxation's answer.
    """

    states: States
    limits: Ints
    multipliers: Floats
    prices: Floats
    usage: Floats
    bound: float = 0.0
    decisions: tuple[Decision, ...] = ()

    def __lt__(self, other: Node) -> bool:
        return self.bound < other.bound

    def limited(self, first: int, last: int, least: int, most: int) -> Node:
        limits = np.vstack([self.limits, [first, last, least, most]])
        inner_first = np.argsort(limits[:, 1] - limits[:, 0], kind="stable")
        return replace(self, limits=limits[inner_first])


def root_node(instance: Instance) -> Node:
    """Its multipliers start near what each customer will pay."""
    m, capacities = instance.site_count, instance.capacities[:-1]
    if instance.serves_everyone and instance.highest:
        rank = min(m - 1, m // instance.count_limits[0] // 3)
        near = np.partition(instance.costs[:-1], rank, axis=0)[rank]
        rent = (instance.fixed_costs / np.maximum(capacities, 1e-9 * instance.total_load)).min()
        multipliers = np.where(np.isfinite(near), near, instance.cheapest) + rent * instance.loads
    else:
        multipliers = instance.costs[-1] / 2
    limits = np.array([[0, m, *instance.count_limits]])
    multipliers = np.clip(multipliers, instance.cheapest, instance.costs[-1])
    bound = float(instance.cheapest.sum()) * (1 - SUM_ERROR)
    return Node(instance.states, limits, multipliers, np.zeros(m), np.zeros(m), bound)


def raise_bound(
    instance: Instance, node: Node, target: float, enough: float, schedule: Schedule, binary: bool
) -> Work[Node]:
    """The node with a higher bound, and with the sites fixed that it rules in or out.

    Steps aim at `target`, and end at a bound that is `enough`. With `binary`, a site's knapsack
    takes only whole customers: slower, but stronger where it holds few.
    """
    states, loads = node.states.copy(), instance.loads
    customers, sites = np.zeros((6, len(loads))), np.zeros((5, len(states)))
    customers[v.MULTIPLIER], customers[v.FLOOR] = node.multipliers, instance.cheapest
    customers[v.LOADS], multipliers = loads, customers[v.MULTIPLIER]
    sites[v.PRICE], sites[v.CAPACITY] = node.prices, instance.capacities[:-1]
    sites[v.FIXED_COST] = instance.fixed_costs
    free = np.flatnonzero(states == FREE)
    pace = np.array([-math.inf, schedule.step, schedule.patience, 0, 0])
    sizes = loads / (instance.total_load or 1) + 0.1 / len(loads)
    bounds: list[float] = []
    while not _finished(bounds, enough, schedule):
        total = multipliers.sum() or target
        # Equal steps would stall on lumpy demand, so each is in proportion to its customer.
        customers[v.SCALE] = scale = multipliers + total * sizes
        # Capping the multipliers keeps the bound true and the lists of pairs short.
        np.minimum(multipliers + _BOX * scale, instance.costs[-1], out=customers[v.CEILING])
        pairs = v.list_pairs(instance.costs, customers[v.CEILING], states)
        reached = max(pace[v.BOUND], 0.0)
        aim = max(min(target, reached + 0.1 * total), 1.0005 * reached)
        work = v.ascend(
            *(*pairs, customers, sites, free, states, node.limits, binary),
            *(pace, aim, enough + 1e-11 * total, _ROUNDS_AT_ONCE),
        )
        yield 2 * work + int((states != SHUT).sum()) * len(loads) + 2 * PYTHON_STEP
        if pace[v.BOUND] == math.inf:
            return replace(node, bound=math.inf)
        magnitude = multipliers.sum() + np.abs(sites[v.VALUE] - sites[v.FIXED_COST]).sum()
        bounds.append(float(pace[v.BOUND] - SUM_ERROR * (magnitude + abs(pace[v.BOUND]))))
    if bounds[-1] < enough:
        chosen, rises = states.copy(), np.zeros(len(states))
        reduced_costs(sites[v.VALUE], free, states, node.limits, chosen, rises)
        states = np.where(bounds[-1] + rises * (1 - SUM_ERROR) >= enough, chosen, states)
        yield len(free) * len(states) * (4 + len(node.limits)) + PYTHON_STEP
    return replace(
        node,
        states=states,
        multipliers=multipliers.copy(),
        prices=sites[v.PRICE].copy(),
        usage=sites[v.USAGE].copy(),
        bound=max(bounds[-1], node.bound),
    )


def _finished(bounds: list[float], enough: float, schedule: Schedule) -> bool:
    """True once the bound is enough, or rises too slowly to get there."""
    rounds = len(bounds) * _ROUNDS_AT_ONCE
    if rounds <= schedule.rounds:
        return bool(bounds) and bounds[-1] >= enough
    missing = min(enough - bounds[-1], abs(bounds[-1]))
    stalled = bounds[-1] - bounds[-3] < 0.03 * missing
    return bounds[-1] >= enough or stalled or rounds > 5 * schedule.rounds
