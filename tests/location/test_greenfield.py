import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from geoplan.errors import InputError
from geoplan.geo.distances import geodesic_km
from geoplan.location import centre_of_gravity, fuel_rate, weber_points
from tests.location import instances
from tests.shared_data import CASES

PRINTED = pd.read_csv(CASES / "central-warehouse" / "partners_as_printed.csv")
TRUE = pd.read_csv(CASES / "central-warehouse" / "partners.csv")


def near(*values):
    return pytest.approx(values, abs=6e-5)


def test_the_central_warehouse_as_printed():
    points, weights = PRINTED[["x", "y"]], PRINTED["demand"] * PRINTED["rate"]
    assert centre_of_gravity(points, PRINTED["demand"]) == near(10.2675, 50.5087)
    assert centre_of_gravity(points, weights) == near(8.5371, 50.0937)
    found = weber_points(points, weights)
    assert tuple(found.iterates[1, :2]) == near(8.1521, 49.9572)
    assert found.iterates[1, 2] == pytest.approx(16_527_352, abs=0.5)
    assert tuple(found.positions[0]) == near(6.9914, 49.8129)
    assert found.proof.objective == pytest.approx(16_421_264.07, abs=0.005)
    assert (found.proof.status, found.proof.gap) == ("optimal", 0)


def test_the_central_warehouse_on_the_globe():
    points, weights = TRUE[["lon", "lat"]], TRUE["demand"] * TRUE["rate"]
    by_demand = weber_points(points, TRUE["demand"], geodesic=True)
    assert tuple(by_demand.positions[0]) == near(9.5382, 50.7671)
    assert by_demand.proof.objective == pytest.approx(33_245_108, abs=0.5)
    assert centre_of_gravity(points, weights, geodesic=True) == near(7.3298, 50.5420)
    by_cost = weber_points(points, weights, geodesic=True)
    assert tuple(by_cost.positions[0]) == near(6.3341, 50.3866)
    assert by_cost.proof.objective == pytest.approx(1_533_194_603, abs=0.5)


def test_the_rate_from_fuel():
    assert fuel_rate(1279.3, 26, 4.66, 25) == pytest.approx(62.00, abs=0.005)


@pytest.mark.parametrize("weight", [1.4143, 1.5, 9])
def test_the_optimum_may_be_one_of_the_points(weight):
    found = weber_points([[0, 0], [1, 0], [0, 1]], [weight, 1, 1])
    assert (found.positions.tolist(), found.proof.status) == ([[0, 0]], "optimal")


def test_a_start_on_a_point_that_is_no_optimum_is_left():
    points, weights = [[0, 0], [1, 0], [-9, 0]], [0.1, 9, 1]
    assert centre_of_gravity(points, weights) == (0, 0)
    assert weber_points(points, weights).positions.tolist() == [[1, 0]]


def test_the_weber_point_agrees_with_a_general_minimiser():
    for seed in range(20):
        random = np.random.default_rng(seed)
        points, weights = random.integers(0, 9, (6, 2)), random.random(6) ** 3
        proof = weber_points(points, weights).proof
        other = minimize(
            lambda at, p=points, w=weights: w @ np.hypot(*(p - at).T), [4, 4], method="Nelder-Mead"
        )
        assert proof.bound <= proof.objective <= other.fun * (1 + 1e-9), seed
        assert proof.gap < 1e-6, seed


def test_the_antimeridian_and_the_pole_do_no_harm():
    fiji = [[179, -17], [-179, -17], [180, -16]]
    assert abs(centre_of_gravity(fiji, geodesic=True)[0]) == pytest.approx(180)
    assert abs(weber_points(fiji, geodesic=True).positions[0, 0]) == pytest.approx(180, abs=1e-4)
    ring = [[0, 85], [120, 85], [-120, 85]]
    assert weber_points(ring, geodesic=True).positions[0, 1] == pytest.approx(90, abs=1e-4)


def test_points_on_several_continents_get_no_proof_but_a_good_position():
    cities = np.array([[-74, 40.7], [2.3, 48.9], [139.7, 35.7], [151.2, -33.9], [-58.4, -34.6]])
    proof = weber_points(cities, geodesic=True).proof
    grid = np.array(list(itertools.product(range(-180, 180, 5), range(-85, 90, 5))), dtype=float)
    assert (proof.status, proof.bound) == ("feasible", None)
    assert proof.objective <= geodesic_km(grid[:, None], cities).sum(axis=1).min()


def test_two_centres_equal_the_best_of_every_division():
    for seed in range(3):
        random = np.random.default_rng(seed)
        points, weights = random.random((6, 2)), random.random(6)
        sides = (np.array([True, *side]) for side in itertools.product([True, False], repeat=5))
        best = min(
            sum(weber_points(points[s], weights[s]).proof.objective for s in (side, ~side))
            for side in sides
            if not side.all()
        )
        proof = weber_points(points, weights, count=2).proof
        assert (proof.status, proof.objective) == ("feasible", pytest.approx(best))
        assert proof.bound <= best


def test_a_fixed_centre_stays_and_the_free_one_takes_the_rest():
    points = [[0, 0], [0, 1], [10, 0], [10, 1], [10, 2]]
    found = weber_points(points, count=2, fixed=[[1, 0]])
    assert found.positions.ravel().tolist() == pytest.approx([1, 0, 10, 1])
    assert found.served_by.tolist() == [0, 0, 1, 1, 1]


def test_p654_with_three_centres():
    found = weber_points(instances.tsplib("p654"), count=3)
    assert found.proof.objective == pytest.approx(instances.p654_best()[3], rel=1e-4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"weights": [0, 0]}, "Every weight is 0"), ({"count": 3}, "from 1 to 2")],
)
def test_a_question_with_no_answer_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        weber_points([[0, 0], [1, 1]], **settings)
