"""Whole numbers that lie inside a solver's tolerances, and exact answers for them."""

import os
from fractions import Fraction

import networkx as nx
import numpy as np

UNITS = (1e-6, 1e-3, 1e3, 1e6, 1e9)


def seeds(count):
    """GEOPLAN_MORE_SEEDS=20 tries twenty times as many."""
    return range(count * int(os.environ.get("GEOPLAN_MORE_SEEDS", "1")))


def hard_loads(random, count):
    """Either all in the millions or billions, or nine orders of magnitude apart."""
    if random.random() < 0.4:
        size = 10 ** int(random.choice([6, 9]))
        return random.integers(1, 4, count) * size + random.integers(0, 3, count)
    loads = random.integers(1, 30, count)
    loads[random.integers(count, size=random.integers(1, 3))] = 10**9
    return loads


def tight_limits(random, loads, count):
    """Each is the sum of some loads, or one unit less."""
    some = random.random((count, len(loads))) < 0.65
    return np.maximum(some @ loads - random.integers(0, 2, count), 1)


def exact_sum(amounts, uses=1):
    pairs = zip(np.ravel(amounts), np.broadcast_to(uses, np.size(amounts)), strict=True)
    return sum(Fraction(float(amount)) * Fraction(float(use)) for amount, use in pairs)


def least_transport(loads, capacities, costs):
    """The transportation problem in Python's integers; None if the loads do not fit."""
    graph = nx.DiGraph()
    graph.add_node("sink", demand=int(sum(loads)))
    graph.add_nodes_from((i, {"demand": -int(load)}) for i, load in enumerate(loads))
    for j, capacity in enumerate(capacities):
        graph.add_edge(f"site {j}", "sink", capacity=int(capacity))
    for i, j in np.argwhere(np.isfinite(costs)).tolist():
        graph.add_edge(i, f"site {j}", weight=int(costs[i, j]))
    try:
        return nx.network_simplex(graph)[0]
    except nx.NetworkXUnfeasible:
        return None
