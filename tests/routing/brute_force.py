"""Tours and route selection by trying everything, with none of geoplan's code."""

import itertools
import math

import numpy as np


def random_case(seed, sites, customers):
    """One-way distances with shortcuts and gaps, and times that disagree with them."""
    random = np.random.default_rng(seed)
    size = sites + customers
    points = random.uniform(0, 100, (size, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2) * random.uniform(
        1, 1.6, (size, size)
    )
    minutes = distances * random.uniform(0.6, 1.6, (size, size))
    distances[random.random((size, size)) < 0.05] = np.inf
    return {
        "distances": distances,
        "loads": random.integers(0, 9, customers) * (1 if seed % 2 else 0.7),
        "capacity": float(random.choice([9, 14, 60])),
        "minutes": minutes,
        "stop_minutes": random.uniform(0, 15, customers),
        "max_shift": [None, 260.0, 400.0][seed % 3],
        "vehicles": [None, 2, 3, None][seed % 4],
        "vehicle_cost": float(random.choice([0, 80])),
    }


def every_tour(case):
    """(site, customers, cost, load) for the cheapest allowed order of each set."""
    count, shift = len(case["loads"]), case["max_shift"] or math.inf
    sites, best = len(case["distances"]) - count, {}
    for site, size in itertools.product(range(sites), range(1, count + 1)):
        for order in itertools.permutations(range(count), size):
            legs = list(itertools.pairwise([site, *(sites + stop for stop in order), site]))
            load = sum(case["loads"][stop] for stop in order)
            time = sum(case["minutes"][leg] for leg in legs) + sum(
                case["stop_minutes"][list(order)]
            )
            cost = case["vehicle_cost"] + sum(case["distances"][leg] for leg in legs)
            key = (site, frozenset(order))
            if (
                load <= case["capacity"] + 1e-9
                and time <= shift
                and cost < best.get(key, (math.inf,))[0]
            ):
                best[key] = (cost, load)
    return [(*key, *value) for key, value in best.items()]


def partitions(routes, customers):
    """Every list of routes whose second items cover the customers exactly once."""
    if not customers:
        yield []
        return
    first = min(customers)
    for route in routes:
        if first in route[1] and route[1] <= customers:
            yield from ([route, *rest] for rest in partitions(routes, customers - route[1]))


def cheapest(routes, count, *, vehicles=None, fixed_costs=None, keeps=lambda plan: True):
    best = math.inf
    for plan in partitions(routes, frozenset(range(count))):
        homes = [route[0] for route in plan]
        if max(map(homes.count, homes)) <= (vehicles or count) and keeps(plan):
            fixed = sum(fixed_costs[site] for site in set(homes)) if fixed_costs else 0
            best = min(best, fixed + sum(route[2] for route in plan))
    return best
