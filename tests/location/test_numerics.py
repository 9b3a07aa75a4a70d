"""Units change no plan, and no tolerance lets a load past a capacity."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest

from geoplan.location import cost_distance_front, make_problem, next_best, solve, weber_points
from geoplan.location.models.by_name import MODELS
from geoplan.solver import Search
from tests.location import brute_force
from tests.solver.hard_numbers import (
    UNITS,
    exact_sum,
    hard_loads,
    least_transport,
    seeds,
    tight_limits,
)

METHODS = ("auto", "milp")


def hard_problem(model, seed, split=False, capacitated=True):
    random = np.random.default_rng([seed, list(MODELS).index(model)])
    loads = hard_loads(random, 5)
    return make_problem(
        model,
        random.integers(1, 100, (5, 3)),
        p=None if model in ("set-cover", "fixed-cost") else int(random.integers(2, 4)),
        weights=loads,
        fixed_costs=random.integers(1, 9, 3) * 10 ** random.choice([2, 10]),
        capacities=tight_limits(random, loads, 3) if capacitated else None,
        radius=80.0 if "cover" in model else None,
        split=split,
    )


def exact_optimum(p):
    if not p.split:
        return brute_force.optimum(p)
    values = []
    for size in [p.p] if p.p else (1, 2, 3):
        for sites in map(list, itertools.combinations(range(3), size)):
            values.append(exact_split(p, p.matrix[:, sites], p.capacities[sites], sites))
    return (max if p.maximises else min)((v for v in values if v is not None), default=None)


def exact_split(p, distances, capacities, sites):
    def within(radius):
        return least_transport(p.loads, capacities, np.where(distances > radius, np.inf, distances))

    if p.model == "p-center":
        return next((radius for radius in np.unique(distances) if within(radius)), None)
    if p.model == "max-cover":
        missed = np.c_[distances > p.radius, np.ones(5)]
        return p.loads.sum() - least_transport(p.loads, [*capacities, p.loads.sum()], missed)
    transport = within(p.reach)
    return transport and p.opening_costs[sites].sum() + transport * p.rules.minimises_cost


def assert_within_capacities(plan):
    service, p = plan.service, plan.problem
    for site in np.flatnonzero(np.isfinite(p.capacities)):
        own = service.sites == site
        assert exact_sum(service.shares[own], p.loads[service.customers[own]]) <= p.capacities[site]


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("kind", ["free", "whole", "split"])
@pytest.mark.parametrize("model", MODELS)
def test_hard_numbers_equal_brute_force_and_keep_every_capacity(model, kind, seed):
    problem = hard_problem(model, seed, kind == "split", kind != "free")
    best = exact_optimum(problem)
    for method in METHODS:
        plan = solve(problem, Search(gap=0), method)
        assert plan.status == ("infeasible" if best is None else "optimal")
        assert best is None or plan.objective == pytest.approx(best, rel=1e-9)
        assert_within_capacities(plan)
        assert best is not None or plan.causes


def restated(p, demand=1.0, money=1.0, distance=1.0):
    """The problem in other units, and what that multiplies its objective by."""
    changed = replace(
        p,
        distances=p.distances * distance,
        radius=p.radius and p.radius * distance,
        max_distance=p.max_distance * distance,
        demand=p.demand * demand,
        loads=p.loads * demand,
        capacities=p.capacities * demand,
        rates=p.rates * money / demand / distance,
        fixed_costs=p.fixed_costs * money,
    )
    counts_sites = p.model == "set-cover" and not p.fixed_costs.any()
    return changed, {"p-center": distance, "max-cover": demand}.get(p.model, counts_sites or money)


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("kind", ["free", "whole", "split"])
@pytest.mark.parametrize("model", MODELS)
def test_other_units_give_the_same_optimum(model, kind, seed):
    random = np.random.default_rng([seed, len(kind), list(MODELS).index(model)])
    split, capacitated = kind == "split", kind != "free"
    if seed % 2:
        problem = hard_problem(model, seed, split, capacitated)
        best = exact_optimum(problem)
    else:
        problem = brute_force.random_problem(model, seed, capacitated=capacitated, split=split)
        best = brute_force.optimum(problem)
    for method in METHODS:
        changed, factor = restated(problem, *random.choice(UNITS, 3))
        plan = solve(changed, Search(gap=0), method)
        assert plan.status == ("infeasible" if best is None else "optimal")
        assert best is None or plan.objective / factor == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("seed", seeds(2))
def test_next_best_plans_and_fronts_hold_for_hard_numbers(seed):
    problem, search = replace(hard_problem("p-median", seed), p=2), Search(gap=0)
    best = solve(problem, search)
    plans = [best, *next_best(best, 2, search)] if best.proof.has_plan else []
    every = sorted(brute_force.every_plan(problem).values())
    assert [plan.objective for plan in plans] == pytest.approx(every, rel=1e-9)
    for point in cost_distance_front(problem, search).points:
        least = brute_force.optimum(replace(problem, max_distance=point.second))
        assert point.first == pytest.approx(least, rel=1e-9)
        assert_within_capacities(point.plan)


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("count", [1, 3])
def test_free_centres_lie_at_the_same_places_in_any_unit(count, unit):
    random = np.random.default_rng(count)
    points, weights = random.uniform(0, 100, (12, 2)), random.uniform(1, 9, 12)
    cost = weber_points(points, weights, count=count).proof.objective
    for moved, weighed in ((points * unit, weights), (points, weights * unit)):
        found = weber_points(moved, weighed, count=count, geodesic=False)
        assert found.proof.objective / unit == pytest.approx(cost, rel=1e-4)


@pytest.mark.parametrize("split", [False, True])
def test_decimals_that_fill_a_site_still_fit(split):
    terms = {"weights": [0.1, 0.2], "capacities": [0.3, 9], "split": split}
    plan = solve(make_problem("p-median", [[1, 50], [1, 50]], p=1, **terms), Search())
    assert plan.open_sites == [0]


@pytest.mark.parametrize("loads", [[1234567.891, 1], [1e-9 / 3, 1e-9], [10**9 + 21, 10**9]])
def test_adding_the_stated_shortfall_is_enough(loads):
    def plan(capacity):
        problem = make_problem("p-median", [[1], [1]], p=1, weights=loads, capacities=[capacity])
        return solve(problem, Search())

    stated = re.search(r"shortfall of ([\d,.]*\d)", plan(max(loads)).causes[0].message)[1]
    assert plan(max(loads) + float(stated.replace(",", ""))).status == "optimal"
