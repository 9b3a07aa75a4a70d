"""Units change no network, and no tolerance lets a flow past a capacity."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest

from geoplan.network import (
    DistributionProblem,
    Facilities,
    Goal,
    WasteProblem,
    best_plan,
    goal_plan,
    pareto_front,
    shortfalls,
)
from tests.network import enumerated
from tests.network.test_waste import random_waste
from tests.solver.hard_numbers import (
    UNITS,
    exact_sum,
    hard_loads,
    least_transport,
    seeds,
    tight_limits,
)


def assert_optimum(problem, least, unit=1.0, objective="cost"):
    found = best_plan(problem, objective, gap=0)
    assert found.proof.status == ("infeasible" if np.isinf(least) else "optimal")
    if np.isinf(least):
        assert shortfalls(problem)
        return None
    assert found.proof.objective / unit == pytest.approx(least, rel=1e-9)
    return found.candidate


def times(arrays, factor):
    return {key: array * factor for key, array in arrays.items()}


def dearer(facilities, money):
    return replace(facilities, fixed_costs=facilities.fixed_costs * money)


def distribution_in(p, load, money, time):
    rates = ("inbound_costs", "outbound_costs", "handling_costs", "capital_costs")
    return replace(
        p,
        sites=dearer(p.sites, money),
        min_capital_costs=p.min_capital_costs * money,
        minutes=p.minutes * time,
        **{name: getattr(p, name) * load for name in ("quantities", "capacities", "truck_load")},
        **{name: getattr(p, name) * money / load for name in rates},
    )


def returns_in(p, load, money, time):
    return replace(
        p,
        unit_costs=times(p.unit_costs, money / load),
        hours=times(p.hours, time),
        **{name: getattr(p, name) * load for name in ("deliveries", "returns", "capacities")},
    )


def waste_in(p, load, money):
    return replace(
        p,
        facilities={tier: dearer(own, money) for tier, own in p.facilities.items()},
        demand=p.demand * load,
        max_waste=p.max_waste * load,
        capacities=times(p.capacities, load),
        unit_costs=times(p.unit_costs, money / load),
    )


NETWORKS = {
    "distribution": (
        enumerated.tiny_distribution,
        enumerated.every_distribution_plan,
        distribution_in,
    ),
    "returns": (enumerated.tiny_returns, enumerated.every_returns_plan, returns_in),
}


@pytest.mark.parametrize("seed", seeds(4))
@pytest.mark.parametrize("network", NETWORKS)
def test_other_units_give_the_same_optimum_front_and_goal(network, seed):
    tiny, every_plan, restated = NETWORKS[network]
    load, money, time = np.random.default_rng(seed).choice(UNITS, 3)
    every, changed = every_plan(tiny(seed)), restated(tiny(seed), load, money, time)
    if not assert_optimum(changed, every[:, 0].min(initial=np.inf), money):
        return
    front = pareto_front(changed)
    found = np.array([(point.first / money, point.second / time) for point in front.points])
    assert front.complete and found == pytest.approx(enumerated.front(every[:, :2]))
    cost, hours = every[:, :2].mean(axis=0)
    deviations = [
        goal_plan(problem, [Goal("cost", 1, (cost * a,)), Goal("time", 2, (hours * b,))], gap=0)
        for problem, a, b in ((tiny(seed), 1, 1), (changed, money, time))
    ]
    assert deviations[1].proof.objective == pytest.approx(deviations[0].proof.objective, abs=1e-6)


@pytest.mark.parametrize("seed", seeds(6))
def test_hard_numbers_in_distribution_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    loads = hard_loads(random, 5)
    problem = replace(
        enumerated.tiny_distribution(seed),
        quantities=np.c_[loads // 2, loads - loads // 2],
        capacities=tight_limits(random, loads, 3),
    )
    every = enumerated.every_distribution_plan(problem)
    for objective, values in zip(("cost", "time"), every.T, strict=True):
        if best := assert_optimum(problem, values.min(initial=np.inf), objective=objective):
            assert all(np.array([*map(exact_sum, best.plan.volumes)]) <= problem.capacities)


@pytest.mark.parametrize("seed", seeds(6))
def test_hard_numbers_in_returns_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    loads = hard_loads(random, 3)
    problem = replace(
        enumerated.tiny_returns(seed),
        returns=[loads, loads[::-1]],
        capacities=tight_limits(random, loads, 3),
    )
    every = enumerated.every_returns_plan(problem)
    for objective, values in zip(("cost", "time"), every.T, strict=False):
        best = assert_optimum(problem, values.min(initial=np.inf), objective=objective)
        for plan in best.plans if best else ():
            taken = np.array([*map(exact_sum, plan.flows["customers-points"].T)])
            assert all(taken <= problem.capacities)


def landfills(loads, capacities, costs=1.0, fixed_costs=0.0):
    return WasteProblem(
        facilities={"landfills": Facilities(range(len(capacities)), fixed_costs=fixed_costs)},
        demand=np.c_[loads],
        waste_shares=1,
        unit_costs={"customers-landfills": np.array(costs)[..., None]},
        capacities={"landfills": np.c_[capacities]},
    )


@pytest.mark.parametrize("seed", [*seeds(8), 37, 115])
def test_hard_numbers_in_waste_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    loads, costs = hard_loads(random, 5), random.integers(1, 99, (5, 3))
    capacities = tight_limits(random, loads, 3)
    fixed = random.integers(1, 9, 3) * 10 ** random.choice([2, 10])
    least = np.inf
    for flags in map(np.array, itertools.product([False, True], repeat=3)):
        transport = least_transport(loads, capacities[flags], costs[:, flags])
        least = min(least, (transport or np.inf) + fixed[flags].sum())
    if best := assert_optimum(landfills(loads, capacities, costs, fixed), least):
        flows = best.plan.flows["customers-landfills"][..., 0]
        assert all(np.array([*map(exact_sum, flows.T)]) <= capacities)
        assert flows.sum(axis=1) == pytest.approx(loads, rel=1e-6)


@pytest.mark.parametrize("seed", seeds(6))
def test_waste_in_other_units_costs_the_same_and_keeps_its_limits(seed):
    random, problem = np.random.default_rng(seed), random_waste(seed)
    if seed % 2:
        spread = np.c_[[1, 1e-9, 1e-4]]
        problem = replace(problem, demand=problem.demand * spread)
    least, (load, money) = best_plan(problem, gap=0).proof.objective, random.choice(UNITS, 2)
    changed = waste_in(problem, load, money)
    if best := assert_optimum(changed, np.inf if least is None else least, money):
        made = best.plan.flows["plants-customers"]
        for plant, product in np.ndindex(2, 2):
            assert (
                exact_sum(made[plant, :, product]) <= changed.capacities["plants"][plant, product]
            )


def one_warehouse(loads, capacities, **more):
    ways = {"inbound_costs": 0, "outbound_costs": 0, "minutes": 1, "capacities": capacities}
    return DistributionProblem(sites=Facilities("A"), quantities=np.c_[loads], **ways, **more)


@pytest.mark.parametrize("loads", [[7, 123456.4], [5, 1 / 3], [10**9 + 20, 1], [1e-6, 1e-6 / 3]])
@pytest.mark.parametrize("network", [one_warehouse, landfills])
def test_adding_the_stated_shortfall_is_enough(network, loads):
    message = shortfalls(network(loads, loads[:1]))[0].message
    stated = re.search(r"(?:shortfall of|1:) ([\d,.]*\d)", message)[1]
    enough = loads[0] + float(stated.replace(",", ""))
    assert best_plan(network(loads, [enough])).proof.status == "optimal"


def test_a_year_has_250_working_days_as_in_the_command():
    problem = one_warehouse([10], np.inf, capital_costs=1, truck_load=2)
    assert best_plan(problem).proof.objective == 2 * 250
