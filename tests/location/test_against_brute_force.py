from dataclasses import replace

import numpy as np
import pytest

from geoplan.location import cost_distance_front, curve_over_p, make_problem, next_best, solve
from geoplan.location.models.by_name import MODELS
from geoplan.solver import Search
from tests.location.brute_force import assignments, every_plan, optimum, random_problem

KINDS = {"free": {}, "whole": {"capacitated": True}, "split": {"capacitated": True, "split": True}}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("model", "partial"),
    [(name, False) for name in MODELS] + [(n, True) for n, m in MODELS.items() if m.takes_cover],
)
def test_both_methods_reach_the_optimum_or_explain_why_there_is_none(model, partial, kind):
    solved = 0
    for seed in range(10 if partial else 20):
        problem = random_problem(model, seed, **KINDS[kind], partial=partial)
        expected = optimum(problem)
        for method in ("auto", "milp"):
            plan = solve(problem, Search(0.0), method)
            if expected is None:
                assert plan.status == "infeasible", seed
                assert plan.causes, seed
            else:
                assert plan.status == "optimal", seed
                assert (plan.objective, plan.bound) == pytest.approx((expected, expected)), seed
                solved += 1
    assert solved >= (4 if partial else 10)


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("capacity", [None, 14])
def test_p_center_breaks_ties_by_weighted_distance(capacity, method):
    for seed in range(8):
        random = np.random.default_rng(seed)
        costs = random.integers(0, 12, (5, 5))
        costs[0] = 10  # One remote customer makes many pairs of sites tie.
        weights = random.integers(1, 6, 5)
        problem = make_problem("p-center", costs, p=2, weights=weights, capacities=capacity)
        tied = {
            weights @ distances
            for chosen in every_plan(problem)
            for distances in assignments(problem, list(chosen))
            if distances.max() == 10
        }
        assert len(tied) > 1, seed
        plan = solve(problem, Search(0.0), method)
        assert plan.objective == 10, seed
        assert plan.served(problem.demand) @ plan.distances == min(tied), seed


@pytest.mark.parametrize("model", ["p-median", "p-center", "max-cover"])
def test_the_next_best_are_the_next_best(model):
    for seed in range(12):
        problem = random_problem(model, seed, capacitated=seed % 2 == 1)
        expected = sorted(every_plan(problem).values(), reverse=model == "max-cover")
        best = solve(problem, Search(0.0))
        plans = next_best(best, 3, Search(0.0))
        assert [plan.objective for plan in plans] == pytest.approx(expected[1:4]), seed
        assert len({tuple(plan.open_sites) for plan in [best, *plans]}) == len(plans) + 1


def test_next_best_plans_with_a_free_count_are_distinct_and_have_no_idle_site():
    for seed in range(25):
        problem = replace(random_problem("fixed-cost", seed), p=None)
        values = every_plan(problem)
        best = solve(problem, Search(0.0))
        plans = [best, *next_best(best, 4, Search(0.0))] if values else []
        chosen = [tuple(plan.open_sites) for plan in plans]
        assert len(set(chosen)) == len(chosen), seed
        assert [plan.objective for plan in plans] == pytest.approx([values[c] for c in chosen])
        assert [plan.objective for plan in plans] == sorted(plan.objective for plan in plans)
        assert all(problem.required[plan.idle_sites].all() for plan in plans)


def test_the_curve_has_the_optimum_of_each_count():
    for seed in range(8):
        problem = random_problem("p-median", seed)
        curve = curve_over_p(problem, range(1, len(problem.site_ids) + 1), Search(0.0))
        for p, plan in curve.items():
            assert plan.objective == optimum(replace(problem, p=p)), seed


@pytest.mark.parametrize("capacitated", [False, True])
def test_the_front_is_every_undominated_pair(capacitated):
    for seed in range(20):
        problem = random_problem("p-median", seed, capacitated=capacitated)
        pairs = {
            (problem.weights @ distances, distances.max())
            for chosen in every_plan(problem)
            for distances in assignments(problem, list(chosen))
        }
        expected = sorted(
            a for a in pairs if not any(b != a and np.less_equal(b, a).all() for b in pairs)
        )
        front = cost_distance_front(problem, Search(0.0))
        assert [(point.first, point.second) for point in front.points] == expected, seed
        assert front.complete or not expected
