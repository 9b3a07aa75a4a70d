import math
from unittest import mock

import numpy as np
import pytest

from geoplan.location.lagrangian import branch_and_bound as tree
from geoplan.location.lagrangian import closing_the_gap as closing
from geoplan.location.lagrangian import first_plan
from geoplan.location.lagrangian import radius_formulation as radius
from geoplan.location.lagrangian.bound import Node
from geoplan.location.lagrangian.distance_sources import MatrixSource
from geoplan.location.lagrangian.search_state import Job
from geoplan.solver import Search
from tests.location import instances
from tests.location.lagrangian.cases import Case, LooseSource, awkward_case, hard_case


def assert_true_to(case, found, optimum, gap=0.0):
    assert found.infeasible == math.isinf(optimum)
    if not found.infeasible:
        assert found.objective == pytest.approx(case.cost_of(found.open_sites), rel=1e-12, abs=0)
        assert found.objective * (1 - gap - 1e-9) <= found.bound <= optimum * (1 + 1e-12)


def assert_every_way_agrees(case, optimum):
    assert_true_to(case, case.solve(), optimum)
    with mock.patch.object(first_plan, "first_width", return_value=1):
        assert_true_to(case, case.solve(distances=LooseSource(case.distances)), optimum)
    assert_true_to(case, case.solve(Search(gap=0.05, seed=1)), optimum, 0.05)


@pytest.mark.parametrize("seeds", np.arange(300).reshape(-1, 30), ids=min)
def test_awkward_problems_equal_brute_force(seeds):
    for seed in seeds:
        case = awkward_case(seed, 12, 8)
        assert_every_way_agrees(case, case.by_brute_force())


@pytest.mark.parametrize("seed", range(40))
def test_larger_awkward_problems_equal_the_plain_milp(seed):
    case = awkward_case(seed, 40, 40)
    assert_every_way_agrees(case, case.by_milp())


def job_with_a_poor_plan(case):
    """A bound can pass the optimum only while the best plan is dearer, so start from one."""
    job = Job(
        MatrixSource(case.distances),
        case.weights,
        case.fixed_costs,
        case.p,
        math.inf,
        Search(gap=0),
    )
    customers, sites = case.distances.shape
    job.widen(np.arange(customers), sites)
    job.offer(np.arange(sites) < (case.p or 1))
    root = Node(np.zeros(sites, np.int8), np.zeros(customers), 0.0)
    return job, tree.Tree(job, root, is_whole_problem=True)


HARD = [(seed, 13, p) for seed in range(4) for p in (3, None)]


@pytest.mark.parametrize("shape", HARD)
@pytest.mark.parametrize("node_memory", [0, 10**6], ids=["depth first", "best first"])
def test_branching_alone_finds_the_optimum(shape, node_memory, monkeypatch):
    monkeypatch.setattr(tree, "NODE_MEMORY", node_memory)
    monkeypatch.setattr(Job, "improve", lambda self, core, is_open: is_open)
    case = hard_case(*shape)
    optimum, (job, search) = case.by_milp(), job_with_a_poor_plan(case)
    search.tighten_root()
    while not search.is_solved:
        assert job.bound <= optimum + 1e-9
        search.search(1)
    assert job.objective == pytest.approx(optimum, rel=1e-12)


@pytest.mark.parametrize("shape", HARD)
def test_no_reduced_problem_passes_the_optimum_and_the_largest_reaches_it(shape, monkeypatch):
    case = hard_case(*shape)
    optimum, (job, search) = case.by_milp(), job_with_a_poor_plan(case)
    monkeypatch.setattr(Job, "consider", lambda *_: None)
    search.tighten_root()
    assert job.objective > optimum
    bounds = [radius.solve_near_bound(search, effort) for effort in (1e3, 5e3, 2e4, 1e9)]
    assert [max(bounds), bounds[-1]] == pytest.approx([optimum] * 2, rel=1e-9)


@pytest.mark.parametrize("p", [4, None])
def test_all_the_methods_in_turn_reach_the_optimum(p, monkeypatch):
    monkeypatch.setattr(closing, "FIRST_EFFORT", 50_000)
    case = hard_case(1, 22, p)
    assert_true_to(case, case.solve(), case.by_milp())


@pytest.mark.parametrize("number", [1, 2, 5, 6, 12, 16, 25, 31, 40])
def test_published_medians(number):
    graph = instances.pmed(number)
    found = Case.plain(graph.distances, graph.p).solve()
    assert found.objective == found.bound == graph.median


@pytest.mark.parametrize("name", ["cap71", "cap103", "cap131", "capc"])
def test_published_fixed_costs(name):
    known = instances.uncap(name)
    found = Case.plain(known.costs, None, known.fixed_costs).solve()
    assert [found.objective, found.bound] == pytest.approx([known.optimum] * 2, abs=0.02)


@pytest.mark.parametrize("p", [300, 500])
def test_published_medians_with_many_sites_need_few_of_the_distances(p):
    source = LooseSource(instances.rounded_down(instances.tsplib("rl1304")))
    found = Case.plain(source.matrix, p).solve(distances=source)
    assert found.objective == instances.tsplib_optima("rl1304")[p] == pytest.approx(found.bound)
    assert source.pairs_read < source.matrix.size / 10


def test_a_plan_that_only_an_exact_cover_reaches():
    """Each site reaches three of 30 customers, so ten sites must split them with no overlap."""
    random = np.random.default_rng(0)
    reached = [*np.arange(30).reshape(10, 3), *(random.choice(30, 3, False) for _ in range(40))]
    distances = np.full((30, 50), np.inf)
    for site, customers in enumerate(reached):
        distances[customers, site] = 9 if site < 10 else 1
    case = Case.plain(distances, 10)
    assert_true_to(case, case.solve(), case.by_milp())
    assert case.solve(p=9).infeasible
