"""The checks of how sure a ranking is, against ranking afresh."""

import numpy as np
import pytest
from pytest import approx

from geoplan.errors import Stopped
from geoplan.monitor import Monitor
from geoplan.ranking import (
    Criterion,
    Problem,
    compare_methods,
    muz,
    rank,
    rank_frequencies,
    stability_intervals,
)
from geoplan.ranking.methods.by_name import METHODS
from tests.ranking.problems import random_problem

TWO = [Criterion("a", "max", weight=3), Criterion("b", "max", weight=1)]


def winners_at(problem, method, j, weight):
    weights = problem.weights * (1 - weight) / (1 - problem.weights[j])
    weights[j] = weight
    return rank(problem.with_weights(weights), method).winners


@pytest.mark.parametrize("method", METHODS)
def test_the_winner_holds_inside_each_interval_and_not_outside(method):
    edges = 0
    for seed in range(3):
        problem = random_problem(seed, 5, 3)
        ranking = rank(problem, method)
        for j, found in enumerate(stability_intervals(ranking)):
            assert found.low <= found.weight <= found.high
            for weight in np.linspace(found.low + 1e-6, found.high - 1e-6, 7):
                assert winners_at(problem, method, j, weight) == ranking.winners
            for weight, rivals in (
                (found.low - 1e-5, found.below),
                (found.high + 1e-5, found.above),
            ):
                if 0 <= weight <= 1:
                    assert winners_at(problem, method, j, weight) == rivals != ranking.winners
                    edges += 1
    assert edges


def test_an_interval_by_hand():
    first, second = stability_intervals(muz(Problem.of([[1, 0], [0, 1]], TWO, ids="AB")))
    assert (first.low, first.high, second.low, second.high) == approx((0.5, 1, 0, 0.5))
    assert (first.below, first.above, second.above) == (("B",), (), ("B",))


def test_frequencies_are_the_shares_of_all_weights():
    # With weights w and 1 − w, the third is first for w from 0.3 to 0.7, and never last.
    ranking = muz(Problem.of([[1, 0], [0, 1], [0.7, 0.7]], TWO))
    expected = [[0.3, 0.2, 0.5], [0.3, 0.2, 0.5], [0.4, 0.6, 0]]
    assert rank_frequencies(ranking, samples=20_000) == approx(np.array(expected), abs=0.012)
    assert rank_frequencies(ranking, spread=0.05)[0, 0] == 1


def test_the_seed_alone_decides_the_draws():
    problem = random_problem(1)
    reversed_columns = Problem.of(problem.values[:, ::-1], problem.criteria[::-1])
    once = rank_frequencies(muz(problem), seed=7)
    assert (rank_frequencies(muz(reversed_columns), seed=7) == once).all()
    assert (rank_frequencies(muz(problem), seed=8) != once).any()


def test_a_method_that_refuses_leaves_the_others_standing():
    compared = compare_methods(Problem.of([[0], [5]], [Criterion("cost", "min")]))
    assert set(compared.refusals) == {"ahp", "fuzzy-saw"}
    assert [each.winners for each in compared.rankings.values()] == [("1",)] * 4


def test_stop_ends_the_draws():
    monitor = Monitor()
    monitor.stop()
    with pytest.raises(Stopped):
        rank_frequencies(muz(random_problem(1)), monitor=monitor)
