"""Tours against the best known of CVRPLIB, with the default effort and a minute at most."""

from geoplan.routing import plan_tours
from tests.benchmarks.measure import Row, timed
from tests.routing.instances import BEST_KNOWN, read_cvrp
from tests.shared_data import shared_file


def run():
    for name, best in BEST_KNOWN.items():
        instance = read_cvrp(shared_file(f"cvrplib/{name}.vrp"))
        plan, seconds = timed(plan_tours, *instance, time_limit=55)
        assert plan.proof.bound <= best
        yield Row(f"{name}: above the best known", 100 * (plan.proof.objective / best - 1), "%", 1)
        yield Row(f"{name}: proven gap", 100 * plan.proof.gap, "%")
        yield Row(f"{name}: time", seconds, "s", 60)
