"""The covering searches and the Benders search against brute force and the plain MILP."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, sparse

from geoplan.location import solve
from geoplan.location.covering.greedy import greedy_cover
from geoplan.location.covering.incumbent import Incumbent
from geoplan.location.covering.instance import Covering
from geoplan.location.covering.lagrangian_bound import LagrangianBound
from geoplan.location.covering.local_search import LocalSearch
from geoplan.location.covering.milp import covering_programme, solve_exactly
from geoplan.location.solving import find_plan
from geoplan.solver import Search
from tests.location.covering.studies import (
    KINDS,
    lumpy_problem,
    nearest_for_every_plan,
    true_optimum,
)
from tests.location.lagrangian.cases import LooseSource

pytestmark = pytest.mark.usefixtures("without_shortcut")


@pytest.mark.parametrize(("model", "cover"), KINDS)
def test_the_optimum_is_that_of_brute_force_in_any_unit(model, cover):
    solved = 0
    for seed in range(12):
        money, load = 10.0 ** np.random.default_rng(seed).integers(-6, 10, 2)
        problem = lumpy_problem(model, seed, cover=cover, money=money, load=load ** (seed % 3 > 1))
        expected, plan = true_optimum(problem), find_plan(problem, Search(0.0))
        assert plan.status == ("infeasible" if expected is None else "optimal"), seed
        if expected is not None:
            assert plan.objective == pytest.approx(expected, rel=2e-9, abs=0), seed
            solved += 1
    assert solved >= 5


@pytest.mark.parametrize(("model", "cover"), KINDS)
def test_a_loose_gap_leaves_a_bound_that_does_not_pass_the_optimum(model, cover):
    sign = -1 if model == "max-cover" else 1
    for seed in range(20, 30):
        problem = lumpy_problem(model, seed, cover=cover)
        if (expected := true_optimum(problem)) is not None:
            plan = find_plan(problem, Search(0.2), break_ties=False)
            assert plan.status == "optimal", seed
            assert sign * (plan.bound - expected) <= 1e-12 * expected, seed


@pytest.mark.parametrize(("model", "cover"), KINDS)
def test_distances_on_demand_give_the_optimum_of_the_plain_milp(model, cover):
    problem = lumpy_problem(model, 4, customers=24, sites=20, cover=cover)
    expected = solve(problem, Search(0.0), "milp", break_ties=False).objective
    plan = solve(replace(problem, distances=LooseSource(problem.distances)), Search(0.0))
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(expected))


def test_p_center_takes_the_shortest_trips_among_ties():
    tied = 0
    for seed in range(0, 30, 3):
        problem = lumpy_problem("p-center", seed)
        plan, (_, nearest) = solve(problem, Search(0.0)), nearest_for_every_plan(problem)
        trips = nearest[nearest.max(axis=1) == plan.objective] @ problem.demand
        if len(trips):
            assert plan.distances @ problem.demand == pytest.approx(trips.min(), rel=2e-9), seed
            tied += trips.max() > trips.min()
    assert tied >= 4


def random_covering(kind, seed):
    random = np.random.default_rng(seed)
    covers = random.random((50, 30)) < 0.1
    covers[np.arange(50), random.integers(30, size=50)] = True
    weights, costs = random.pareto(1.5, 50) + 0.1, random.uniform(1, 3, 30)
    rows, sites = sparse.csr_array(covers, dtype=float), np.arange(30)
    return {
        "most": Covering(rows, weights, np.ones(30), sites, p=5),
        "all": Covering(rows, np.full(50, np.inf), costs, sites),
        "share": Covering(rows, weights, costs, sites, allowance=weights.sum() / 10),
    }[kind]


def first_and_best(covering):
    first = Incumbent(covering)
    first.offer(np.flatnonzero(greedy_cover(covering, np.zeros(30, bool))))
    best = replace(first)
    solve_exactly(covering, best, Search(0.0), None)
    return first, best


@pytest.mark.parametrize("kind", ["most", "all", "share"])
def test_the_bound_comes_near_the_linear_programmes_and_keeps_the_best_plan(kind):
    for seed in range(3):
        covering = random_covering(kind, seed)
        (first, best), lp = first_and_best(covering), covering_programme(covering)
        relaxed = optimize.linprog(lp.costs, -lp.matrix, -lp.row_lower, bounds=(0, 1)).fun
        bound = LagrangianBound(covering, covering.flags(first.sites))
        bound.raise_for(600, math.inf, Search())
        assert 0.995 * relaxed <= bound.value <= relaxed * (1 + 1e-9), seed
        part, rest = bound.undecided(best.objective, covering.flags(first.sites))
        assert part.objective(part.flags(best.sites)) == pytest.approx(best.objective), seed
        assert best.objective < rest < math.inf, seed


@pytest.mark.parametrize("kind", ["most", "all", "share"])
def test_local_search_finds_the_optima_that_greed_misses(kind):
    missed = still_missed = 0
    for seed in range(6):
        found, best = first_and_best(random_covering(kind, seed))
        missed += found.objective > best.objective * (1 + 1e-9)
        LocalSearch(seed, 0).improve(found, None, 3_000_000, Search())
        still_missed += found.objective > best.objective * (1 + 1e-9)
    assert still_missed <= missed / 3 > 0
