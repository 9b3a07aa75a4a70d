"""A share to cover: how exactly it holds, and what is said when it cannot."""

import numpy as np
import pytest

from geoplan.errors import PlanCheckError
from geoplan.location import cost_distance_front, make_problem, p_median, set_cover
from geoplan.location.capacitated import share
from geoplan.location.check import recheck
from geoplan.location.plan import UncheckedPlan
from geoplan.location.solving import find_plan
from geoplan.solver import Search
from tests.location.brute_force import optimum, random_problem

# Three towns on a road, at 0, 10 and 20, each of them a candidate.
ROAD = np.abs(np.subtract.outer([0, 10, 20], [0, 10, 20]))


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(
    ("weights", "cover", "count"),
    [
        ([9, 1, 0], 0.9, 1),
        ([0.7, 0.2, 0.1], 0.9, 2),
        ([9e9, 1e9, 0], 0.9, 1),
        ([9e9 - 1, 1e9, 1], 0.9, 2),
        ([1e12, 1, 0], 1, 2),
    ],
)
def test_the_share_holds_to_the_last_unit(weights, cover, count, method):
    assert set_cover(ROAD, 1, weights, cover=cover, method=method).objective == count


def test_the_cheapest_plan_gives_way_to_one_that_covers_enough():
    assert p_median(ROAD, 1, [4, 3, 3]).open_sites == [1]
    plan = p_median(ROAD, 1, [4, 3, 3], radius=1, cover=0.4)
    assert (plan.status, plan.open_sites, plan.objective) == ("optimal", [0], 90)


def test_the_front_keeps_the_share():
    problem = make_problem("p-median", ROAD, p=1, weights=[4, 3, 3], radius=1, cover=0.4)
    front = cost_distance_front(problem, Search())
    assert [(point.first, point.second) for point in front.points] == [(90, 20)]


def test_with_capacities_no_one_who_fits_is_left_out():
    plan = set_cover(ROAD, 10, [4, 3, 3], cover=0.4, capacities=7, fixed_costs=[9, 1, 9])
    assert (plan.open_sites, plan.demand_within(10)) == ([1], 7)


def test_the_recheck_withholds_a_plan_that_covers_too_little():
    problem = make_problem("p-median", ROAD, p=1, weights=[4, 3, 3], radius=1, cover=0.4)
    with pytest.raises(PlanCheckError, match="too little demand"):
        recheck(problem, UncheckedPlan(np.array([False, True, False])), 0.0)


def messages(plan):
    assert plan.status == "infeasible"
    return " ".join(cause.message for cause in plan.causes)


def test_too_few_sites_are_told_the_best_share_and_the_sites_needed():
    text = messages(p_median(ROAD, 2, radius=1, cover=0.9))
    assert "The best share that can be reached is 66.66%" in text
    assert "Open 3 sites instead of 2" in text
    assert p_median(ROAD, 2, radius=1, cover=0.6666).status == "optimal"


def test_a_short_radius_is_told_the_best_share_and_the_radius_needed():
    text = messages(set_cover(ROAD[:, :1], 1, [4, 3, 3], cover=0.7))
    assert "only 40% of the demand" in text
    assert "radius to at least 10." in text


def test_small_capacities_are_told_the_best_share():
    text = messages(set_cover(ROAD, 1, [4, 3, 3], cover=0.7, capacities=3))
    assert "The best share that can be reached is 60%" in text


def test_the_best_share_counts_only_plans_that_serve_everyone():
    costs = [[0, 5], [np.nan, 0]]
    assert "reached is 25%" in messages(p_median(costs, 1, [3, 1], radius=1, cover=0.5))


def test_another_limit_at_fault_is_named_instead():
    text = messages(p_median(ROAD, 1, radius=1, cover=0.3, max_distance=5))
    assert "Raise the longest distance from 5 to 10" in text


def test_the_fewest_sites_are_those_that_cover_most():
    # The greedy choice starts with the middle site, and two such sites cover just enough.
    costs = [[0, 0, 9], [9, 0, 0], [0, 9, 9], [9, 9, 0]]
    plan = set_cover(costs, 1, [3, 3, 2, 2], cover=0.8)
    assert (plan.objective, plan.open_sites) == (2, [0, 2])


@pytest.mark.parametrize("model", ["p-median", "fixed-cost", "set-cover"])
def test_the_brief_searches_with_capacities_keep_the_optimum_and_a_true_bound(model, monkeypatch):
    monkeypatch.setattr(share, "FEW_PAIRS", 0)
    solved = 0
    for seed in range(12):
        problem = random_problem(model, seed, capacitated=True, split=seed % 2, partial=True)
        expected, plan = optimum(problem), find_plan(problem, Search(0.0))
        assert plan.status == ("infeasible" if expected is None else "optimal"), seed
        if expected is not None:
            assert plan.objective == pytest.approx(expected), seed
            solved += 1
    assert solved >= 4
