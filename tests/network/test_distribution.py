from dataclasses import replace

import numpy as np
import pytest

from geoplan.errors import InputError, PlanCheckError
from geoplan.monitor import Monitor
from geoplan.network import (
    DistributionProblem,
    Facilities,
    Goal,
    best_plan,
    goal_plan,
    pareto_front,
    shortfalls,
)
from geoplan.network.distribution.plan import evaluate
from tests.network import enumerated


def small(**changes):
    problem = DistributionProblem(
        sites=Facilities("AB", fixed_costs=100),
        customers=("x", "y", "z"),
        quantities=[[10], [10], [10]],
        inbound_costs=0,
        outbound_costs=[[1, 5], [2, 4], [5, 1]],
        minutes=[[10, 50], [20, 40], [60, 10]],
    )
    return replace(problem, **changes)


@pytest.mark.parametrize("seed", range(12))
def test_the_front_and_both_optima_agree_with_brute_force(seed):
    problem = enumerated.tiny_distribution(seed)
    every, found = enumerated.every_distribution_plan(problem), pareto_front(problem)
    if not len(every):
        assert found.status == best_plan(problem, "time").proof.status == "infeasible"
        assert shortfalls(problem)[0].amount > 0
        return
    expected = enumerated.front(every)
    assert found.complete
    assert np.array([(p.first, p.second) for p in found.points]) == pytest.approx(expected)
    for point in found.points:
        assert point.plan.plan.volumes.sum(axis=0) == pytest.approx(problem.quantities.sum(axis=0))
    for objective, row in (("cost", expected[0]), ("time", expected[-1])):
        best = best_plan(problem, objective)
        assert best.proof.status == "optimal"
        assert list(best.candidate.values.values()) == pytest.approx(row)


@pytest.mark.parametrize("seed", [0, 2, 3, 5])
def test_goals_take_true_values_and_end_undominated(seed):
    problem, random = enumerated.tiny_distribution(seed), np.random.default_rng(seed)
    every = enumerated.every_distribution_plan(problem)
    levels = [random.uniform(column.min(), column.max() * 1.1, 2) for column in every.T]
    goals = [Goal("cost", 2, tuple(levels[0])), Goal("time", 1, tuple(levels[1]))]
    found = goal_plan(problem, goals, gap=0)
    least = enumerated.least_deviation(every, [2, 1], levels)
    assert (found.proof.status, found.proof.objective) == ("optimal", pytest.approx(least))
    assert found.undominated
    assert not enumerated.dominated(np.array(list(found.candidate.values.values())), every)


def test_a_stopped_front_keeps_its_plans_and_is_not_called_complete():
    monitor = Monitor(lambda progress: progress.stage.endswith("plan 1") and monitor.stop())
    found = pareto_front(small(), monitor=monitor)
    assert (found.status, found.complete, len(found.points)) == ("feasible", False, 1)


def test_no_time_gives_no_plan():
    assert best_plan(small(), time_limit=0).proof.status == "no-solution"


@pytest.mark.parametrize(
    ("changes", "words", "amount"),
    [
        ({"capacities": [15, 10]}, "shortfall of 5", 5),
        ({"capacities": [18, 14]}, 'raise "A" by 2', 2),
        (
            {"capacities": 20, "quantities": [[25], [1], [1]]},
            'load of "x" goes to one warehouse',
            5,
        ),
        ({"minutes": [[1, 1], [np.inf, np.inf], [1, 1]]}, 'can reach "y"', 10),
    ],
)
def test_what_falls_short_is_named_with_its_amount(changes, words, amount):
    problem = small(**changes)
    assert best_plan(problem).proof.status == "infeasible"
    (cause,) = shortfalls(problem)
    assert words in cause.message and cause.amount == pytest.approx(amount)


@pytest.mark.parametrize("site_of", [[0, 0, 0], [0, 1, -1]])
def test_the_recheck_refuses_a_wrong_plan(site_of):
    with pytest.raises(PlanCheckError):
        evaluate(small(capacities=20), np.array(site_of))


@pytest.mark.parametrize(
    "changes", [{"quantities": [[-1], [1], [1]]}, {"minutes": [1, 2, 3]}, {"truck_load": np.nan}]
)
def test_bad_arrays_are_named(changes):
    with pytest.raises(InputError, match=next(iter(changes))):
        small(**changes)


def test_a_large_study_has_a_good_plan_before_the_solver_starts():
    random = np.random.default_rng(0)
    km = abs(random.uniform(0, 100, (260, 1)) - random.uniform(0, 100, 20))
    sites = Facilities(range(20), fixed_costs=200)
    problem = DistributionProblem(
        sites=sites, quantities=np.ones((260, 1)), inbound_costs=0, outbound_costs=km, minutes=km
    )
    monitor = Monitor(lambda _: monitor.stop())
    stopped, best = best_plan(problem, monitor=monitor).proof, best_plan(problem).proof
    assert (stopped.status, best.status) == ("feasible", "optimal")
    assert best.objective <= stopped.objective <= 1.2 * best.objective
