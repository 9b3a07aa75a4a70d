"""Made-up problems with a fleet, and their best plans by trying everything."""

import itertools
import math

import numpy as np

from geoplan.routing.tours.fleet.problem import FleetProblem, VehicleType
from geoplan.routing.tours.from_arrays import make_problem
from tests.routing.brute_force import partitions, random_case


def with_fleet(plain, types, **arrays):
    nothing = np.zeros(plain.customers)
    defaults = {"pickups": nothing, "earliest": nothing, "latest": nothing + np.inf}
    defaults["unload_minutes"] = np.zeros(plain.sites)
    return FleetProblem(**vars(plain), types=tuple(types), **defaults | arrays)


def random_fleet(seed, customers):
    """Two sites, one-way legs with gaps, and a random mix of every kind of limit."""
    random = np.random.default_rng([seed, 1])
    plain = make_problem(**random_case(seed, 2, customers))
    types = [
        VehicleType(
            f"type {row}",
            site=int(random.integers(2)),
            capacity=float(random.choice([8, 11, 20])),
            count=float(random.choice([1, 2, np.inf])),
            fixed_cost=float(random.choice([0, 60, 200])),
            distance_cost=float(random.choice([1, 1.7])),
            earliest=float(random.choice([0, 400])),
            latest=float(random.choice([900, np.inf])),
            unload_at=[(), (), (1,), (0, 1)][random.integers(4)],
        )
        for row in range(2)
    ]
    earliest = random.uniform(400, 700, customers) * (random.random(customers) < 0.7)
    latest = np.maximum(earliest, 450) + random.choice([20, 150, np.inf], customers)
    return with_fleet(
        plain,
        types,
        pickups=random.integers(0, 9, customers) * float(seed % 5 > 0),
        earliest=earliest,
        latest=latest,
        unload_minutes=np.array([10.0, 25.0]),
    )


def tour_cost(problem, kind, stops):
    """Infinite if the tour breaks a limit. Uses the problem's numbers and none of its methods."""
    path = [kind.site, *stops, kind.site]
    for is_customer, trip in itertools.groupby(stops, lambda place: place >= problem.sites):
        rows = [place - problem.sites for place in trip] if is_customer else []
        changes = [problem.pickups[row] - problem.loads[row] for row in rows]
        loads = itertools.accumulate(changes, initial=sum(problem.loads[row] for row in rows))
        if max(loads) > kind.capacity + 1e-9:
            return math.inf
    distance = sum(problem.distances[leg] for leg in itertools.pairwise(path))
    if math.isinf(distance):
        return math.inf
    # Leaving as late as possible gives the shortest shift, so work backwards first.
    times = [(0, math.inf, stay) for stay in problem.unload_minutes]
    times += zip(problem.earliest, problem.latest, problem.stop_minutes, strict=True)
    leave = min(kind.latest, 1e5)
    for here, there in reversed(list(itertools.pairwise(path))[1:]):
        leave = min(leave - problem.minutes[here, there] - times[here][2], times[here][1])
    now = leave = leave - problem.minutes[path[0], path[1]]
    for here, there in itertools.pairwise(path[:-1]):
        now = max(now + problem.minutes[here, there], times[there][0])
        if now > times[there][1] + 1e-9:
            return math.inf
        now += times[there][2]
    now += problem.minutes[path[-2], path[-1]]
    if leave < kind.earliest or now > min(kind.latest, leave + problem.max_shift) + 1e-9:
        return math.inf
    return kind.fixed_cost + kind.distance_cost * distance


def least_cost(problem):
    best, everyone = {}, range(problem.sites, problem.sites + problem.customers)
    for kind, size in itertools.product(problem.types, range(1, problem.customers + 1)):
        for order in itertools.permutations(everyone, size):
            for breaks in itertools.product([None, *kind.unload_at], repeat=size - 1):
                pairs = zip((None, *breaks), order, strict=True)
                stops = [place for pair in pairs for place in pair if place is not None]
                key = kind, frozenset(order)
                best[key] = min(best.get(key, math.inf), tour_cost(problem, kind, stops))
    routes, least = [(*key, cost) for key, cost in best.items() if cost < math.inf], math.inf
    for plan in partitions(routes, frozenset(everyone)):
        kinds, homes = [route[0] for route in plan], [route[0].site for route in plan]
        if all(
            kinds.count(kind) <= kind.count
            and homes.count(kind.site) <= problem.vehicles[kind.site]
            for kind in kinds
        ):
            least = min(least, sum(route[2] for route in plan))
    return least


def town_with_windows(seed, customers):
    """Whole numbers, so that plain PyVRP solves the very same problem. Times are in seconds."""
    random = np.random.default_rng(seed)
    points = np.vstack([[2500, 2500], random.uniform(0, 5000, (customers, 2))])
    legs = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    loads = random.integers(1, 20, customers)
    plain = make_problem(legs, loads, 200, minutes=legs, stop_minutes=600)
    earliest = random.integers(7, 14, customers) * 3600.0
    hours = {"earliest": 6 * 3600.0, "latest": 18 * 3600.0}
    types = [
        VehicleType("van", 0, 60, customers // 8, 4000, 2, **hours),
        VehicleType("truck", 0, 120, customers // 16, 8000, 3, **hours),
        VehicleType("lorry", 0, 200, customers // 30, 10_000, 4, **hours),
    ]
    latest = earliest + random.integers(1, 4, customers) * 3600
    return with_fleet(plain, types, earliest=earliest, latest=latest)
