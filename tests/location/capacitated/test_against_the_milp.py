"""With lumpy loads and tight capacities, the search agrees with the plain MILP."""

import functools
from dataclasses import replace
from fractions import Fraction

import pytest

from geoplan.location import fixed_cost, p_median
from geoplan.location.capacitated.milp import finish_with_milp
from geoplan.location.capacitated.parallel_search import ParallelSearch
from geoplan.location.check import recheck
from geoplan.location.solving import find_plan
from geoplan.solver.proof import Search
from tests.location import instances
from tests.location.capacitated.cases import lumpy_problem

MODELS = ["p-median", "fixed-cost", "max-cover", "set-cover"]


@functools.cache
def solved(model, seed, split):
    problem = lumpy_problem(model, seed, split=split)
    return problem, find_plan(problem, Search(0.0), "milp", break_ties=False)


def assert_same(plan, expected, factor=1.0):
    assert plan.status == expected.status
    if expected.objective is not None:
        assert plan.objective == pytest.approx(factor * expected.objective, rel=1e-7)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("model", [*MODELS, "p-center"])
def test_the_optimum_is_the_milps(model, split):
    for seed in range(2 if model == "p-center" else 5):
        problem, expected = solved(model, seed, split)
        assert_same(find_plan(problem, Search(0.0), break_ties=False), expected)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_no_bound_on_the_way_passes_the_optimum(model, split, monkeypatch):
    """With no plan to cap them, the open nodes' bounds must be true on their own."""
    monkeypatch.setattr("geoplan.location.capacitated.parallel_search._SHORTEST_TURN", 300_000)
    highest = 0.0
    for seed in range(5):
        problem, expected = solved(model, seed, split)
        if expected.objective is None:
            continue
        state = ParallelSearch(problem, Search(0.0), None)
        optimum = state.instance.objective(expected.objective)
        for tree in state.trees:
            tree.incumbent.offer = lambda solution: None
        for turns in range(1, 25):
            state.run(turns * 300_000)
            assert state.bound <= optimum + 1e-9 * expected.objective
        highest = max(highest, state.bound / optimum if optimum else 0)
    assert highest > 0.9


@pytest.mark.parametrize("work", [0, 1])
@pytest.mark.parametrize("model", MODELS)
def test_highs_finishes_an_unfinished_tree(model, work, monkeypatch):
    monkeypatch.setattr("geoplan.location.capacitated.parallel_search._SHORTEST_TURN", 3_000_000)
    for seed in range(2):
        problem, expected = solved(model, seed, False)
        state = ParallelSearch(problem, Search(0.0), None)
        state.run(work)
        finish_with_milp(state, most_pairs=1000)
        assert_same(recheck(problem, state.answer(), 0.0), expected)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize(("load", "length"), [(1e-6, 1e-6), (1e9, 1e9), (1e9, 1e-6)])
def test_any_unit_gives_the_same_optimum(load, length, split):
    for seed in range(3):
        problem, expected = solved("fixed-cost", seed, split)
        restated = replace(
            problem,
            distances=problem.distances * length,
            max_distance=problem.max_distance * length,
            demand=problem.demand * load,
            loads=problem.loads * load,
            capacities=problem.capacities * load,
            fixed_costs=problem.fixed_costs * load * length,
        )
        assert_same(find_plan(restated, Search(0.0)), expected, load * length)


@pytest.mark.parametrize("split", [False, True])
def test_capacities_hold_in_exact_arithmetic(split):
    problem = lumpy_problem("p-median", 0, split=split, customers=200, sites=20, p=6, plain=True)
    problem = replace(problem, loads=problem.loads * 10**7 + 1, capacities=problem.capacities * 1e7)
    plan = find_plan(problem, Search(0.01))
    service = plan.service
    taken = [Fraction(0)] * 20
    for customer, site, share in zip(service.customers, service.sites, service.shares, strict=True):
        taken[site] += Fraction(problem.loads[customer]) * Fraction(share)
    assert all(load <= room for load, room in zip(taken, problem.capacities.tolist(), strict=True))
    assert plan.bound > find_plan(problem.without_capacities(), Search()).objective


def test_decimal_loads_fill_a_capacity():
    plan = p_median([[1, 9], [1, 9], [9, 1]], 2, capacities=0.3, loads=[0.1, 0.2, 0.3])
    assert (plan.status, plan.objective) == ("optimal", 3)


def test_published_optima():
    case = instances.pmedcap(18)
    plan = p_median(case.distances, case.p, capacities=case.capacity, loads=case.demand)
    assert (plan.status, plan.objective) == ("optimal", case.optimum)
    case = instances.cap("capa-8000")
    limits = {"capacities": case.capacity, "loads": case.demand, "split": True}
    plan = fixed_cost(case.costs, case.fixed_costs, **limits)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(case.optimum, abs=0.01))
