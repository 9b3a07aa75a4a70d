"""Units change no routes, and no tolerance lets a load past a limit."""

import math
import re

import numpy as np
import pandas as pd
import pytest

from geoplan.routing import plan_tours, select_routes
from tests.routing.brute_force import cheapest, every_tour, random_case
from tests.solver.hard_numbers import UNITS, hard_loads, seeds, tight_limits


def assert_optimum(proof, best, unit):
    assert proof.status == ("infeasible" if math.isinf(best) else "optimal")
    assert math.isinf(best) or proof.objective / unit == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", seeds(8))
def test_selection_with_hard_numbers_equals_brute_force_in_any_unit(seed):
    random = np.random.default_rng(seed)
    loads, km = hard_loads(random, 6), hard_loads(random, 25)
    served = [frozenset(random.choice(6, random.integers(1, 4)).tolist()) for _ in km]
    routes = [*zip(random.integers(0, 3, 25), served, random.integers(1, 50, 25), km, strict=True)]
    capacities, budget = tight_limits(random, loads, 3), tight_limits(random, km[:6], 1)[0]

    def keeps(plan):
        sent = np.bincount([r[0] for r in plan], [loads[list(r[1])].sum() for r in plan], 3)
        return (sent <= capacities).all() and sum(route[3] for route in plan) <= budget

    best = cheapest(routes, 6, keeps=keeps)
    offers = pd.DataFrame(routes, columns=["site", "customers", "cost", "km"])
    offers["customers"] = ["|".join(map(str, own)) for own in served]
    for load, money, distance in ((1, 1, 1), random.choice(UNITS, 3)):
        selected = select_routes(
            offers.assign(cost=offers["cost"] * money, km=km * distance),
            sites=pd.DataFrame({"id": range(3), "capacity": capacities * load}),
            customers=pd.DataFrame({"id": range(6), "demand": loads * load}),
            budgets={"km": budget * distance},
            gap=0,
        )
        assert_optimum(selected.proof, best, money)


@pytest.mark.parametrize("seed", seeds(6))
def test_tours_with_hard_numbers_equal_brute_force_in_any_unit(seed):
    random = np.random.default_rng(seed)
    loads = hard_loads(random, 5)
    capacity = max(loads.max(), tight_limits(random, loads, 1)[0])
    case = {**random_case(seed, 2, 5), "loads": loads, "capacity": capacity}
    best = cheapest(every_tour(case), 5, vehicles=case["vehicles"])
    for load, money, distance in ((1, 1, 1), random.choice(UNITS, 3)):
        changes = {
            "loads": loads * load,
            "capacity": capacity * load,
            "distances": case["distances"] * distance,
            "distance_cost": money / distance,
            "vehicle_cost": case["vehicle_cost"] * money,
        }
        plan = plan_tours(**{**case, **changes}, gap=0)
        assert_optimum(plan.proof, best, money)
        assert all(loads[list(tour.customers)].sum() <= capacity for tour in plan.tours)


@pytest.mark.parametrize("vehicles", [None, 11])
def test_the_search_fills_a_vehicle_to_its_last_digit(vehicles, monkeypatch):
    monkeypatch.setattr("geoplan.routing.tours.solving.all_tours", lambda *_: None)
    points = np.random.default_rng(0).uniform(0, 100, (22, 2))
    loads = [10**9 + 21] + [600_000_011, 400_000_010] * 10
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    plan = plan_tours(distances, loads, loads[0], vehicles=vehicles, effort=0.2)
    assert len(plan.tours) == 11 and all(tour.load == loads[0] for tour in plan.tours)


@pytest.mark.parametrize("load", [1e-6 / 3, 10 + 1e-10, 10**9 + 21])
def test_the_stated_capacity_is_enough_and_barely_more(load):
    message = plan_tours([[0, 1], [1, 0]], [load], load / 2).causes[0].message
    stated = float(re.search(r" to ([\d,.]*\d)", message)[1].replace(",", ""))
    assert plan_tours([[0, 1], [1, 0]], [load], stated).proof.status == "optimal"
    assert stated <= load * (1 + 2e-5)
