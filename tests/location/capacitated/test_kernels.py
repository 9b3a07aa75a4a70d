"""Each subproblem against brute force or SciPy."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from geoplan.location.capacitated.kernels import knapsack
from geoplan.location.capacitated.kernels.choosing_sites import choose
from geoplan.location.capacitated.kernels.transportation import transport

SUBSETS = np.array(list(itertools.product((0, 1), repeat=8)))


@pytest.mark.parametrize("seed", range(25))
def test_knapsacks(seed):
    random = np.random.default_rng(seed)
    profits, loads = random.integers(1, 9, (2, 8)).astype(float)
    room = float(random.integers(0, 40))
    items = np.column_stack([profits / loads, profits, loads, np.arange(8), np.zeros(8)])
    relaxed, price = knapsack.continuous_knapsack(items, 8, room, random.choice([0, 1, 99]))
    assert relaxed == pytest.approx(-linprog(-profits, [loads], [room], bounds=(0, 1)).fun)
    assert relaxed == pytest.approx(price * room + np.maximum(profits - price * loads, 0).sum())
    whole = knapsack.binary_knapsack(items, 8, room, relaxed, price)
    assert whole == pytest.approx((SUBSETS @ profits)[SUBSETS @ loads <= room].max())
    assert whole == pytest.approx(items[:, knapsack.SHARE] @ items[:, knapsack.PROFIT])


def test_the_choice_of_sites_within_nested_limits():
    for seed in range(200):
        random = np.random.default_rng(seed)
        values = random.normal(size=8)
        states = random.choice([-1, 0, 0, 0, 0, 1], 8).astype(np.int8)
        regions = [(0, 2), (5, 8), (0, 4), (0, 8)]
        limits = np.array([[a, b, *np.sort(random.integers(0, b - a + 1, 2))] for a, b in regions])
        kept = (states != 1 - 2 * SUBSETS).all(axis=1)
        for first, last, least, most in limits:
            count = SUBSETS[:, first:last].sum(axis=1)
            kept &= (least <= count) & (count <= most)
        found = choose(values, np.flatnonzero(states == 0), states, limits, states.copy())
        assert found == pytest.approx((SUBSETS @ values)[kept].min(initial=np.inf))


@pytest.mark.parametrize("seed", range(15))
def test_the_transportation_problem_from_any_prices(seed):
    random = np.random.default_rng(seed)
    loads = np.ceil(random.pareto(1, 20) * 5) * (random.random(20) < 0.9)
    costs = random.integers(0, 6, (5, 20)) * (loads + 1)
    costs[random.random((5, 20)) < 0.2], costs[-1] = np.inf, 30 * (loads + 1)
    capacities = np.append(random.uniform(0.1, 0.4, 4), 2) * loads.sum()
    prices, flows = np.append(random.integers(0, 4, 4), 0.0), np.zeros((5, 21))
    cost, _ = transport(costs, loads, capacities, np.arange(5), prices, flows, np.inf)
    expected = linprog(
        np.nan_to_num(costs, posinf=0).ravel(),
        *(np.kron(np.eye(5), loads), capacities, np.tile(np.eye(20), 5), np.ones(20)),
        bounds=[(0, usable) for usable in 1.0 * np.isfinite(costs).ravel()],
    )
    proven = (costs + prices[:, None] * loads).min(axis=0).sum() - prices @ capacities
    assert (cost, proven) == pytest.approx((expected.fun, expected.fun))
    assert flows[:, :-1].sum(axis=0) == pytest.approx(loads)
    assert flows.sum(axis=1) == pytest.approx(capacities)
