"""Seeds, Stop, the time limit, starts, and the trips of covering plans."""

import time
from dataclasses import replace

import numpy as np
import pytest

from geoplan.location.capacitated import center
from geoplan.location.capacitated.parallel_search import ParallelSearch
from geoplan.location.capacitated.solving import solve_capacitated
from geoplan.location.capacitated.trips import shorten_trips
from geoplan.location.check import recheck
from geoplan.location.plan import UncheckedPlan
from geoplan.location.solving import find_plan
from geoplan.monitor import Monitor
from geoplan.solver.proof import Search
from tests.location.capacitated.cases import lumpy_problem


def large(model):
    return lumpy_problem(model, 1, customers=1200, sites=60, p=10, plain=True)


def test_a_seed_gives_one_answer_however_the_threads_are_paced(monkeypatch):
    def answer():
        state = ParallelSearch(large("fixed-cost"), Search(0.0, seed=5), None)
        state.run(1e8)
        return state.best.cost, state.bound, state.best.solution.sites.tolist()

    first, advance = answer(), ParallelSearch._advance

    def late(self, work, amount):
        time.sleep(0.02 * (work is self._improving))
        advance(self, work, amount)

    monkeypatch.setattr(ParallelSearch, "_advance", late)
    assert answer() == first


@pytest.mark.parametrize("model", ["p-median", "max-cover", "p-center"])
def test_stop_keeps_the_plan_that_was_reported(model):
    shown = []

    def stop_at_a_plan(progress):
        if progress.objective:
            shown.append(progress.objective)
            monitor.stop()

    monitor = Monitor(stop_at_a_plan, quiet=True)
    plan = find_plan(large(model), Search(0.0, monitor=monitor))
    assert plan.status == "feasible"
    assert plan.objective == pytest.approx(shown[-1])


@pytest.mark.parametrize("model", ["p-median", "fixed-cost", "max-cover", "set-cover"])
def test_with_no_time_at_all_a_greedy_plan_is_given(model):
    plan = find_plan(large(model), Search(time_limit=0.0))
    assert plan.status == "feasible"


def test_a_start_is_used_and_one_of_the_wrong_size_is_mended():
    problem = large("p-median")
    best = find_plan(problem, Search(0.002))
    for start in (best.opened, np.arange(60) < 3, np.ones(60, dtype=bool)):
        plan = find_plan(problem, Search(1.0), start=start)
        assert plan.opened.sum() == 10
        assert start is not best.opened or (plan.opened == start).all()


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("model", ["max-cover", "set-cover"])
def test_a_covering_plan_gets_shorter_trips_at_the_same_objective(model, split):
    problem = replace(large(model), split=split)
    found = solve_capacitated(problem, Search(0.2))
    shorter = shorten_trips(problem, found, Search(time_limit=0.0))
    before, after = recheck(problem, found, 0.2), recheck(problem, shorter, 0.2)
    assert after.objective == pytest.approx(before.objective, rel=1e-12)
    assert after.mean_distance < 0.9 * before.mean_distance


def test_p_center_takes_long_steps_when_quick_tests_never_answer(monkeypatch):
    problem = lumpy_problem("p-center", 1, customers=80, sites=25, p=5, plain=True)
    optimum, asked = find_plan(problem, Search(0.0), break_ties=False).objective, []

    def barely_within(tests, radius, *, exact):
        if exact:
            asked.append(radius)
            feasible = radius >= optimum
            tests.radii = tests.radii[tests.radii < radius if feasible else tests.radii > radius]
            if feasible:
                tests.radius, tests.best = radius, UncheckedPlan(problem.allowed, objective=radius)
        return exact

    monkeypatch.setattr(center._RadiusTests, "test", barely_within)
    found = center.solve_capacitated_center(problem, Search(0.0), None, lambda *_: UncheckedPlan())
    assert found.objective == found.bound == optimum
    assert len(asked) < 100 < (problem.matrix > optimum).sum() / 10
