import numpy as np
import pytest

from geoplan.network import (
    Facilities,
    Goal,
    ReturnsProblem,
    best_plan,
    goal_plan,
    pareto_front,
    shortfalls,
    weight_sweep,
)
from geoplan.network.returns.problem import LEGS
from tests.network import enumerated

NAMES, SIGNS = ("cost", "time", "service"), np.array([1, 1, -1])


def losses(candidate):
    return SIGNS * [candidate.values[name] for name in NAMES]


@pytest.mark.parametrize("seed", range(8))
def test_the_payoff_table_and_goals_agree_with_brute_force(seed):
    problem, random = enumerated.tiny_returns(seed), np.random.default_rng(seed)
    every = enumerated.every_returns_plan(problem)
    if not len(every):
        assert best_plan(problem).proof.status == "infeasible"
        assert shortfalls(problem)[0].message.startswith("Period ")
        return
    weights = random.integers(1, 4, 3)
    levels = [random.uniform(column.min(), column.mean(), 2) for column in every.T]
    goals = map(Goal, NAMES, weights, map(tuple, SIGNS[:, None] * levels))
    found = goal_plan(problem, list(goals), gap=0)
    rows = np.array([losses(row) for row in found.payoff.rows.values()])
    assert rows == pytest.approx(enumerated.payoff(every))
    least = enumerated.least_deviation(every, weights, levels)
    assert (found.proof.status, found.proof.objective) == ("optimal", pytest.approx(least))
    assert found.undominated and not enumerated.dominated(losses(found.candidate), every)
    for plan in found.candidate.plans:
        delivered, returned, onward = (plan.flows[leg] for leg in LEGS)
        assert delivered.sum(axis=0) == pytest.approx(problem.deliveries[plan.period])
        assert returned.sum(axis=1) == pytest.approx(problem.returns[plan.period])
        assert onward.sum(axis=1) == pytest.approx(returned.sum(axis=0))


@pytest.mark.parametrize("seed", range(2))
def test_a_front_over_all_periods_is_complete_and_undominated(seed):
    problem = enumerated.tiny_returns(seed + 1)
    every, found = enumerated.every_returns_plan(problem), pareto_front(problem, "service", "time")
    pairs = np.array([(point.first, point.second) for point in found.points])
    assert found.complete and pairs == pytest.approx(enumerated.front(every[:, [2, 1]]))
    assert not any(enumerated.dominated(losses(point.plan), every) for point in found.points)


def test_no_plan_of_a_sweep_is_dominated():
    problem = enumerated.tiny_returns(1)
    every, sweep = enumerated.every_returns_plan(problem), weight_sweep(problem)
    assert (sweep.status, sweep.solved) == ("optimal", 171) and len(sweep.plans) > 1
    assert not any(enumerated.dominated(losses(plan.candidate), every) for plan in sweep.plans)


@pytest.mark.parametrize(
    ("changes", "words", "amount"),
    [
        ({"max_points": 1}, "Period May: The load is 12, but max_points is 1", 2),
        ({"capacities": [7, 5.5]}, 'raise "B" by 0.5', 0.5),
        ({"every_depot": True, "depots": "DEF"}, "3 points must be in use for every_depot", 1),
        (
            {
                "max_points": 1,
                "capacities": np.inf,
                "hours": {**dict.fromkeys(LEGS, 1), LEGS[1]: [[1, np.inf], [np.inf, 1]]},
            },
            "need 2 points, but max_points is 1",
            1,
        ),
    ],
)
def test_the_period_that_falls_short_is_named(changes, words, amount):
    fields = {
        "points": Facilities("AB"),
        "depots": "D",
        "periods": ("April", "May"),
        "deliveries": 1,
        "returns": [[0, 0], [6, 6]],
        "unit_costs": dict.fromkeys(LEGS, 1),
        "hours": dict.fromkeys(LEGS, 1),
        "near": True,
        "capacities": 10,
    }
    problem = ReturnsProblem(**fields | changes)
    assert best_plan(problem).proof.status == "infeasible"
    (cause,) = shortfalls(problem)
    assert words in cause.message and cause.amount == pytest.approx(amount)
