"""Independent ways to check road results, for tests and benchmarks."""

import itertools

import numpy as np
import shapely
from scipy.sparse import csr_array


def plain_graph(network, measure):
    """For SciPy, which would add up parallel moves: only the cheapest of them."""
    turns = network.turns
    costs, size = turns.costs(network.graph.arc_costs(measure)) + 1e-12, len(turns.junction)
    order = np.argsort(costs)
    pairs = np.column_stack([turns.tail, turns.head])[order]
    first = np.unique(pairs @ [size, 1], return_index=True)[1]
    return csr_array((costs[order][first], pairs[first].T), shape=(size, size))


def sample_junctions(network, count):
    """Connected junctions that no other shares a position with."""
    graph = network.graph
    _, which, uses = np.unique(graph.junctions @ [1, 1j], return_inverse=True, return_counts=True)
    sound = np.unique(graph.ends[network.sound])
    return np.random.default_rng(0).permutation(sound[uses[which][sound] == 1])[:count]


def largest_overlap(routes):
    """Measured on the drawn lines, in metres."""
    lines = routes.to_crs(routes.estimate_utm_crs()).geometry
    return max(
        shapely.intersection(a, b.buffer(0.01)).length / min(a.length, b.length)
        for a, b in itertools.combinations(lines, 2)
    )
