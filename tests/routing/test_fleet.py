import math
from dataclasses import replace

import numpy as np
import pytest

from geoplan.errors import PlanCheckError
from geoplan.routing.tours.fleet.bound import fleet_bound
from geoplan.routing.tours.fleet.encoding import FleetEncoding
from geoplan.routing.tours.fleet.problem import VehicleType
from geoplan.routing.tours.fleet.solving import solve_fleet
from geoplan.routing.tours.from_arrays import make_problem
from geoplan.routing.tours.local_search import search_tours
from geoplan.routing.tours.problem import rechecked, total_cost
from geoplan.solver.proof import Search
from tests.routing.fleet_cases import (
    least_cost,
    random_fleet,
    tour_cost,
    town_with_windows,
    with_fleet,
)
from tests.routing.test_tours import on_a_line

VAN = VehicleType("van", 0, 10)


def cost_by_hand(problem, tours):
    return sum(
        tour_cost(problem, problem.types[t.vehicle_type], problem.path(t)[1:-1]) for t in tours
    )


def three_in_a_row(kind=VAN, loads=(3, 3, 3), max_shift=None, **arrays):
    legs = on_a_line(0, 10, 20, 30)
    plain = make_problem(legs, loads, 10, minutes=legs, stop_minutes=5, max_shift=max_shift)
    return with_fleet(plain, [kind], **{k: np.array(v, dtype=float) for k, v in arrays.items()})


@pytest.mark.parametrize("seed", range(20))
def test_plans_match_brute_force_and_no_bound_passes_them(seed, customers=4):
    problem = random_fleet(seed, customers)
    best, plan = least_cost(problem), solve_fleet(problem, Search(gap=0))
    if math.isinf(best):
        assert plan.proof.status == "infeasible" and plan.causes
        return
    assert (plan.proof.status, plan.proof.objective) == ("optimal", pytest.approx(best))
    assert cost_by_hand(problem, plan.tours) == pytest.approx(best)
    assert 0 < fleet_bound(problem, plan.tours, Search()) <= best * (1 + 1e-9)
    again = search_tours(problem, Search(), 1, start=plan.tours, encoding=FleetEncoding(problem))
    assert total_cost(again) == pytest.approx(best)


def test_a_searched_plan_keeps_every_limit_and_a_limit_that_types_share():
    problem = replace(town_with_windows(1, 40), vehicles=np.array([5.0]))
    plan = solve_fleet(problem, Search(), effort=0.05)
    assert plan.proof.status == "feasible" and len(plan.tours) <= 5
    assert cost_by_hand(problem, plan.tours) == pytest.approx(plan.proof.objective)


def test_the_search_unloads_on_the_way():
    legs = on_a_line(0, 50, *range(41, 61))
    plain = make_problem(legs, np.zeros(20), 5)
    truck = VehicleType("truck", 0, 5, count=1, unload_at=(1,))
    problem = with_fleet(plain, [truck], pickups=np.ones(20))
    (tour,) = solve_fleet(problem, Search(), effort=0.1).tours
    assert len(tour.unloads) >= 3 and cost_by_hand(problem, [tour]) == tour.cost


def test_a_problem_with_no_allowed_tour_names_everyone():
    legs = np.array([[0, 1, np.inf], [np.inf, 0, 1], [1, np.inf, 0]])
    plan = solve_fleet(with_fleet(make_problem(legs, [6, 6], 10), [VAN]), Search())
    assert (plan.proof.status, plan.causes[0].ids) == ("infeasible", ("0", "1"))


def test_a_failed_search_names_whom_it_left_out_and_proves_nothing():
    legs = on_a_line(*range(21))
    latest = np.r_[np.full(18, np.inf), 19, 20]
    plain = make_problem(legs, np.ones(20), 99, minutes=legs, stop_minutes=5)
    problem = with_fleet(plain, [VehicleType("van", 0, 99, count=1)], latest=latest)
    plan = solve_fleet(problem, Search(), effort=0.02)
    assert plan.proof.status == "no-solution" and plan.causes[-1].ids in (("18",), ("19",))


@pytest.mark.parametrize(
    ("limits", "words", "ids"),
    [
        ({"pickups": [0, 12, 0]}, "a capacity of 12, not 10", ("1",)),
        ({"latest": [99, 15, 20]}, "by 00:20, and cannot be before 00:30", ("2", "1")),
        ({"kind": replace(VAN, latest=60)}, "back by 01:00, and cannot be before 01:05", ("2",)),
        ({"max_shift": 50}, "takes at least 65", ("2",)),
        ({"kind": replace(VAN, count=1), "loads": [4, 4, 4]}, "2 more than all vehicles", ()),
        ({"kind": replace(VAN, count=1), "latest": [10, 25, 30]}, "without 1 customer", None),
    ],
)
def test_no_plan_names_the_customers_and_the_reason(limits, words, ids):
    plan = solve_fleet(three_in_a_row(**limits), Search())
    (cause,) = plan.causes
    assert plan.proof.status == "infeasible" and words in cause.message
    assert cause.ids == ids or (ids is None and len(cause.ids) == 1)


@pytest.mark.parametrize(
    ("limits", "stops"),
    [
        ({"pickups": [5, 0, 0]}, [[1, 2, 3]]),
        ({"latest": [99, 99, 39.999999]}, [[1, 2, 3]]),
        ({"earliest": [0, 0, 200], "latest": [20, 999, 999], "max_shift": 100}, [[1, 2, 3]]),
        ({"kind": replace(VAN, latest=74)}, [[1, 2, 3]]),
        ({"kind": replace(VAN, count=1)}, [[1], [2, 3]]),
        ({}, [[1, 0, 2, 3]]),
    ],
)
def test_the_recheck_withholds_wrong_tours(limits, stops):
    problem = three_in_a_row(**limits)
    with pytest.raises(PlanCheckError):
        rechecked(problem, [problem.tour_by(0, each) for each in stops])
