"""Once every site is fixed, the branching goes on with the customers that are still split."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.location.capacitated.flows import Flow, Work, solve_flow
from geoplan.location.capacitated.incumbent import SWEEPS, Incumbent
from geoplan.location.capacitated.instance import Instance
from geoplan.location.capacitated.kernels import OPEN
from geoplan.location.capacitated.relaxation import Decision, Node, Schedule, raise_bound
from geoplan.location.capacitated.single_source import most_split, serve_from

# With more customers a site than this, whole ones fill it nearly as well as parts of them.
_FEW_CUSTOMERS_A_SITE = 150
_LEAF, _CHILD = Schedule(200, 0.1, 10), Schedule(60, 0.02, 10)


def divide(node: Node, best: Incumbent) -> Work[list[Node] | None]:
    """The node's children with their bounds, or None if no customer is split."""
    own = _decided(best.instance, node)
    flow = yield from _flow(own, node, math.inf)
    yield from best.offer_single_source(own, flow, 5 * SWEEPS)
    customer, away = most_split(own, flow)
    if flow.bound(own) >= best.cutoff:
        return []
    if not away:
        return None
    site = int(flow.amounts[:-1, customer].argmax())
    fits = own.loads[customer] <= own.capacities[site]
    children = []
    for serves in (True, False) if fits else (False,):
        child = replace(node, decisions=(*node.decisions, Decision(customer, site, serves)))
        children.append((yield from bounded(child, best)))
    return children


def bounded(node: Node, best: Incumbent) -> Work[Node]:
    """The node with the bound of its transportation problem, and then of binary knapsacks."""
    own, opened = _decided(best.instance, node), node.states == OPEN
    flow = yield from _flow(own, node, best.target)
    prices = np.zeros(len(opened))
    prices[opened] = flow.prices[:-1]
    node = replace(node, bound=max(node.bound, flow.bound(own)), prices=prices)
    many = len(own.loads) > _FEW_CUSTOMERS_A_SITE * own.site_count
    if own.split or many or node.bound >= best.cutoff:
        return node
    # Short steps from the parent's multipliers stall in the end, so some levels start afresh.
    if len(node.decisions) > 1 and len(node.decisions) % 4:
        multipliers = np.clip(node.multipliers, own.cheapest, own.costs[-1])
        schedule = _CHILD
    else:
        # Anywhere from its best price to its second proves the same of split customers. Midway,
        # the knapsacks do not tie.
        first, second = np.partition(flow.priced_costs(own), 1, axis=0)[:2]
        multipliers = first + np.minimum(second - first, 2 * (best.target - node.bound)) / 2
        multipliers = np.minimum(multipliers, own.costs[-1])
        schedule = _LEAF
    start = Node(own.states, node.limits[:0], multipliers, prices[opened], np.ones(own.site_count))
    raised = yield from raise_bound(own, start, best.target, best.cutoff, schedule, binary=True)
    return replace(node, bound=max(node.bound, raised.bound), multipliers=raised.multipliers)


def _decided(instance: Instance, node: Node) -> Instance:
    own = instance.with_sites(node.states == OPEN)
    for customer, site, serves in node.decisions:
        if serves:
            serve_from(own, customer, site)
        else:
            own.costs[site, customer] = np.inf
    return own


def _flow(own: Instance, node: Node, cutoff: float) -> Work[Flow]:
    prices = np.append(node.prices[node.states == OPEN], 0)
    return solve_flow(own, own.states == OPEN, prices, cutoff)
