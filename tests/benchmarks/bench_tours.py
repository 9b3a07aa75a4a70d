"""Tours against the best known of CVRPLIB, with the default effort and a minute at most.

With time windows and a mixed fleet, made-up towns against plain PyVRP.
"""

import time

import pyvrp

from geoplan.routing import plan_tours
from geoplan.routing.tours.fleet.solving import solve_fleet
from geoplan.solver.proof import Search
from tests.benchmarks.measure import Row, timed
from tests.routing.fleet_cases import town_with_windows
from tests.routing.instances import BEST_KNOWN, read_cvrp
from tests.shared_data import shared_file


def plain_pyvrp(problem, seconds):
    """Its cost with its default settings, after so many seconds of CPU."""
    columns = problem.loads, problem.stop_minutes, problem.earliest, problem.latest
    clients = [
        pyvrp.Client(place, [int(load)], [], int(stay), int(early), int(late))
        for place, (load, stay, early, late) in enumerate(zip(*columns, strict=True), 1)
    ]
    types = [
        pyvrp.VehicleType(
            kind.count,
            [kind.capacity],
            fixed_cost=kind.fixed_cost,
            tw_early=int(kind.earliest),
            tw_late=int(kind.latest),
            unit_distance_cost=kind.distance_cost,
        )
        for kind in problem.types
    ]
    legs = [problem.distances.astype(int)]
    places = [pyvrp.Location(0, 0) for _ in problem.distances]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], types, legs, legs)
    end = time.process_time() + seconds
    return pyvrp.solve(data, lambda _: time.process_time() > end, collect_stats=False).cost()


def against_plain_pyvrp(cases=((1, 60), (2, 100), (3, 200))):
    for seed, customers in cases:
        problem = town_with_windows(seed, customers)
        start = time.process_time()
        plan = solve_fleet(problem, Search(time_limit=30))
        seconds = time.process_time() - start
        above = 100 * (plan.proof.objective / plain_pyvrp(problem, seconds) - 1)
        name = f"{customers} customers, windows and a mixed fleet"
        yield Row(f"{name}: above plain PyVRP in the same time", above, "%", 0.3)
        yield Row(f"{name}: proven gap", 100 * plan.proof.gap, "%")
        yield Row(f"{name}: CPU time", seconds, "s")


def run():
    yield from against_plain_pyvrp()
    for name, best in BEST_KNOWN.items():
        instance = read_cvrp(shared_file(f"cvrplib/{name}.vrp"))
        plan, seconds = timed(plan_tours, *instance, time_limit=55)
        assert plan.proof.bound <= best
        yield Row(f"{name}: above the best known", 100 * (plan.proof.objective / best - 1), "%", 1)
        yield Row(f"{name}: proven gap", 100 * plan.proof.gap, "%")
        yield Row(f"{name}: time", seconds, "s", 60)
