import itertools

import numpy as np
import pytest

from geoplan.monitor import Monitor
from geoplan.solver import Proof, Search
from geoplan.solver.milp import solve_milp
from geoplan.solver.programme import Programme
from tests.solver.hard_numbers import seeds


def knapsack():
    model = Programme(maximise=True, offset=5)
    take = model.add_columns([10, 13, 7, 8], 0, 1, integer=True)
    model.add_rows([[3, 4, 2, 3]], upper=7)
    return model, take


def market_split():
    """Easy to find a plan for, and very hard to prove."""
    rows, model = np.random.default_rng(0).integers(0, 100, (6, 50)), Programme()
    model.add_columns(np.zeros(50), 0, 1, integer=True)
    model.add_columns(np.ones(6))
    model.add_rows(np.hstack([rows, np.eye(6)]), *[rows.sum(axis=1) // 2] * 2)
    return model


def test_a_maximum_comes_with_its_bound_and_constant():
    model, take = knapsack()
    solution = solve_milp(model, Search(gap=0))
    assert solution.status == "optimal"
    assert (solution.objective, solution.bound) == pytest.approx((28, 28))
    assert solution.levels[take] == pytest.approx([1, 1, 0, 0])


@pytest.mark.parametrize("size", [0, 4])
def test_an_impossible_row_is_infeasible(size):
    model, take = knapsack()
    model.add_sums(1, (0, take[:size], 1), lower=5)
    assert solve_milp(model, Search()).status == "infeasible"


@pytest.mark.parametrize(("worst", "status"), [(28, "optimal"), (28.5, "infeasible")])
def test_a_cutoff_counts_the_constant(worst, status):
    model, _ = knapsack()
    model.add_cutoff(worst)
    assert solve_milp(model, Search()).status == status


def test_a_time_limit_is_never_called_optimal():
    assert solve_milp(market_split(), Search(time_limit=0.3)).status in ("feasible", "no-solution")


def test_stop_keeps_the_best_plan():
    monitor = Monitor(lambda progress: progress.objective is not None and monitor.stop())
    solution = solve_milp(market_split(), Search(monitor=monitor))
    assert solution.status == "feasible"
    assert solution.bound < solution.objective


def test_a_proof_is_optimal_only_within_the_gap():
    assert Proof.of(100, 99.5, 0.01).status == "optimal"
    assert Proof.of(100, 98, 0.01).status == "feasible"
    assert Proof.of(100, None, 0.01).gap is None
    assert Proof.of(98, 100, 0.01, maximise=True).gap == pytest.approx(0.02)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_flows_from_arrays_keep_a_capacity_that_is_one_unit_short(unit):
    programme, sites = Programme(), np.arange(2)
    flows = programme.add_columns(np.array([[1, 3], [1, 2]]) / unit)
    opens = programme.add_columns([0, 10**9], upper=1, integer=True)
    demand, capacities = np.array([10**9, 21]) * unit, np.array([10**9 + 20, 50]) * unit
    programme.add_sums(2, (sites[:, None], flows, 1), lower=demand, upper=demand)
    programme.add_sums(2, (sites, flows, 1), (sites, opens, -capacities), upper=0)
    solution = solve_milp(programme, Search(gap=0))
    assert (solution.status, solution.levels[opens].tolist()) == ("optimal", [1, 1])
    assert solution.objective == pytest.approx(2 * 10**9 + 22, abs=1e-3)


@pytest.mark.parametrize("seed", seeds(4))
def test_many_small_items_beside_a_huge_one_fill_a_knapsack_exactly(seed):
    random = np.random.default_rng(seed)
    sizes, values = (
        np.r_[10**12, random.integers(1, 99, 11)],
        np.r_[999, random.integers(1, 99, 11)],
    )
    room = 10**12 + sizes[1:].sum() // 2
    programme = Programme(maximise=True)
    programme.add_columns(values, upper=1, integer=True)
    programme.add_rows([sizes], upper=room)
    every = np.array([*itertools.product((0, 1), repeat=12)])
    solution = solve_milp(programme, Search(gap=0))
    assert (solution.status, solution.objective) == (
        "optimal",
        (every @ values)[every @ sizes <= room].max(),
    )


@pytest.mark.parametrize("factor", [1e9, 1e12, 1e15, -1e15])
def test_a_row_holds_its_variables_at_zero_however_unlike_their_factors(factor):
    model = Programme()
    model.add_columns([0, 0, 1, 2], 0, 1, integer=[False, False, True, True])
    model.add_rows([[factor, np.sign(factor)]], **{"upper" if factor > 0 else "lower": 0})
    model.add_rows([[1, 0, 1, 0], [0, 1, 0, 1]], lower=1)
    assert solve_milp(model, Search()).objective == 3
