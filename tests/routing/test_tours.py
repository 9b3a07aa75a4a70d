import math

import numpy as np
import pytest

from geoplan.errors import InputError, PlanCheckError
from geoplan.monitor import Monitor
from geoplan.routing import plan_tours
from geoplan.routing.tours.bounds import simple_bound
from geoplan.routing.tours.bounds.capacity_cuts import CutBound
from geoplan.routing.tours.bounds.q_routes import WalkBound
from geoplan.routing.tours.from_arrays import make_problem
from geoplan.routing.tours.local_search import search_tours
from geoplan.routing.tours.problem import rechecked, total_cost
from geoplan.solver.proof import Search
from tests.routing.brute_force import cheapest, every_tour, random_case
from tests.routing.instances import read_cvrp
from tests.shared_data import shared_file


def on_a_line(*places):
    return np.abs(np.subtract.outer(places, places)).astype(float)


@pytest.mark.parametrize("seed", range(24))
def test_plans_match_brute_force_and_no_bound_passes_them(seed):
    case = random_case(seed, sites=1 + seed % 5 % 2, customers=5 + seed % 7 % 2)
    best = cheapest(every_tour(case), len(case["loads"]), vehicles=case["vehicles"])
    plan = plan_tours(**case, gap=0)
    if math.isinf(best):
        assert plan.proof.status == "infeasible" and plan.causes
        return
    assert (plan.proof.status, plan.proof.objective) == ("optimal", pytest.approx(best))
    problem = make_problem(**case)
    bounds = [
        kind(problem, plan.tours).bound(problem, Search(), 40) for kind in (WalkBound, CutBound)
    ]
    assert max(simple_bound(problem), *bounds) <= best * (1 + 1e-9)
    assert min(bounds) > best / 3
    if found := search_tours(problem, Search(), 50):
        assert total_cost(rechecked(problem, found)) >= best * (1 - 1e-9)


def test_a_published_optimum_is_reached_and_lies_within_the_gap():
    plan = plan_tours(*read_cvrp(shared_file("cvrplib/A-n32-k5.vrp")), effort=0.3)
    assert plan.proof.objective == 784
    assert plan.proof.status == "feasible"
    assert 0.97 * 784 < plan.proof.bound < 784


def test_the_same_seed_gives_the_same_tours():
    case = random_case(0, sites=2, customers=16)
    first, second = (plan_tours(**case, effort=0.05, seed=3) for _ in range(2))
    assert first == second and first.tours


def test_decimal_loads_fill_a_vehicle_exactly():
    problem = make_problem(on_a_line(0, 10, 11, 12), [0.1, 0.1, 0.1], 0.3)
    assert len(search_tours(problem, Search(), 30)) == 1
    assert plan_tours(on_a_line(0, 10, 11, 12), [0.1, 0.1, 0.1000001], 0.3).proof.objective == 44


@pytest.mark.parametrize("halt", ["stop", "time"])
def test_stop_and_the_time_limit_keep_a_plan_with_its_gap(halt):
    monitor = Monitor()
    if halt == "stop":
        monitor.stop()
    distances = on_a_line(*np.random.default_rng(0).uniform(-50, 50, 41))
    plan = plan_tours(
        distances, [3] * 40, 20, monitor=monitor, time_limit=0 if halt == "time" else None
    )
    assert plan.proof.status == "feasible" and 0 < plan.proof.gap < 0.5


@pytest.mark.parametrize(
    ("limits", "words", "ids", "amount"),
    [
        ({"capacity": 5}, "from 5 to 6", ("1",), 1),
        ({"vehicles": 1}, "at least 2 vehicles", ("0",), 6),
        ({"max_shift": 50, "stop_minutes": 2}, "at least 62", ("2",), 12),
        ({"loads": [6, 6, 6], "vehicles": 2}, 'vehicles of "0" from 2 to 3', ("0",), 1),
    ],
)
def test_no_plan_names_the_cause_and_the_amount(limits, words, ids, amount):
    distances = on_a_line(0, 10, 20, 30)
    plan = plan_tours(
        distances, **{"loads": [5, 6, 5], "capacity": 10, **limits}, minutes=distances
    )
    (cause,) = plan.causes
    assert plan.proof.status == "infeasible" and words in cause.message
    assert (cause.ids, cause.amount) == (ids, amount)


def test_a_search_that_finds_nothing_does_not_claim_that_nothing_exists():
    distances = on_a_line(*range(31))
    plan = plan_tours(
        distances,
        [1] * 30,
        99,
        minutes=distances,
        stop_minutes=5,
        max_shift=120,
        vehicles=1,
        effort=0.01,
    )
    assert plan.proof.status == "no-solution" and "may exist" in plan.causes[0].message
    # One shift has time for 17 stops at most: 17 × (2 + 5) minutes.
    assert 13 <= len(plan.causes[1].ids) < 20 and "29" in plan.causes[1].ids


def test_the_recheck_withholds_wrong_tours():
    problem = make_problem(on_a_line(0, 1, 2, 3), [4, 4, 4], 8, vehicles=2)
    for stops in ([[0, 1]], [[0, 1, 2]], [[0], [1], [2]], [[0, 1], [1, 2]]):
        with pytest.raises(PlanCheckError):
            rechecked(problem, [problem.tour(0, each) for each in stops])


@pytest.mark.parametrize(
    "fault",
    [
        {"loads": [1, 1, 1]},
        {"loads": [1, np.nan]},
        {"capacity": 0},
        {"distances": -on_a_line(0, 1, 2)},
        {"distances": "far"},
        {"max_shift": 10},
        {"vehicles": [1, 2]},
    ],
)
def test_bad_arguments_are_input_errors(fault):
    with pytest.raises(InputError):
        plan_tours(**{"distances": on_a_line(0, 1, 2), "loads": [1, 1], "capacity": 2, **fault})
