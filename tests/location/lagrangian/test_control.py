"""Stop, the time limit, seeds, starting plans, limits and bad arguments."""

import queue
import threading

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from geoplan import limits
from geoplan.errors import InputError, PlanCheckError
from geoplan.location.lagrangian import closing_the_gap as closing
from geoplan.location.lagrangian import first_plan
from geoplan.location.lagrangian import radius_formulation as radius
from geoplan.location.lagrangian import search_state as job
from geoplan.monitor import Monitor
from geoplan.solver import Search
from geoplan.solver.waiting import wait_for
from tests.location.lagrangian.cases import Case, LooseSource, hard_case


def stopping_at(count, reports):
    def listen(progress):
        if progress.objective is not None:
            reports.append(progress)
        if len(reports) == count:
            monitor.stop()

    monitor = Monitor(listen)
    return Search(gap=0, monitor=monitor)


def test_stop_at_any_moment_keeps_the_best_plan_and_a_true_bound(monkeypatch):
    monkeypatch.setattr(job, "PROGRESS_SECONDS", 0)
    case = hard_case(1, 50, 5)
    optimum, gaps = case.solve().objective, []
    for count in range(1, 60, 3):
        reports = []
        found = case.solve(stopping_at(count, reports))
        assert len(reports) <= count + 2
        assert found.objective == pytest.approx(case.cost_of(found.open_sites))
        assert found.objective <= min(r.objective for r in reports)
        assert found.bound <= optimum
        gaps.append(found.objective - found.bound)
    assert gaps[0] > gaps[-1] > 0


def test_the_time_limit_ends_a_search_that_would_take_hours():
    case = hard_case(0, 300, 20)
    found = case.solve(Search(gap=0, time_limit=1))
    assert 0 < found.bound < found.objective == case.cost_of(found.open_sites)


def test_no_time_at_all_is_not_called_infeasible():
    found = hard_case(0, 10, 3).solve(Search(time_limit=0))
    assert (found.open_sites, found.bound, found.infeasible) == (None, 0, False)


def test_stop_does_not_wait_for_work_that_ignores_it():
    release, search = threading.Event(), Search()
    assert wait_for(lambda _: release.wait(), search, search.monitor.stop) is None
    release.set()


def test_ctrl_c_stops_the_work_that_was_waited_for():
    given = queue.Queue()

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wait_for(given.put, Search(), interrupt)
    assert given.get().over


def test_a_seed_gives_one_answer_among_many_equal_plans():
    ring = np.abs(np.arange(60)[:, None] - np.arange(60))
    case = Case.plain(np.minimum(ring, 60 - ring).astype(float), 7)

    def plans():
        return [tuple(case.solve(Search(seed=seed)).open_sites) for seed in range(5)]

    assert plans() == plans()
    assert len(set(plans())) > 1


def test_a_starting_plan_is_kept_unless_it_is_beaten_or_breaks_a_rule():
    case = Case.plain(np.ones((5, 9)), 2)
    assert case.solve(start=[3, 7]).open_sites.tolist() == [3, 7]
    assert len(case.solve(start=[1, 3, 7]).open_sites) == 2
    assert 7 not in case.solve(start=[3, 7], allowed=np.arange(9) != 7).open_sites


def test_branching_finishes_what_highs_fails_on(monkeypatch):
    failures = []

    def fail(*_, **__):
        failures.append(1)
        raise PlanCheckError

    case = hard_case(1, 50, 5)
    optimum = case.solve().objective
    monkeypatch.setattr(closing, "FIRST_EFFORT", 100_000)
    monkeypatch.setattr(radius, "solve_milp", fail)
    assert case.solve().bound == pytest.approx(optimum)
    assert failures


def test_lists_that_outgrow_the_limit_end_the_search_but_keep_the_plan(monkeypatch):
    def allow(pairs):
        limit = limits.LIMITS["matrix_cells"]._replace(most=pairs)
        monkeypatch.setitem(limits.LIMITS, "matrix_cells", limit)

    points = np.random.default_rng(0).exponential(size=200) ** 3
    case = Case.plain(np.abs(points[:, None] - points), 8)
    optimum, search = case.solve().objective, Search(gap=0)
    allow(200 * 47)
    found = case.solve(search)
    assert found.bound < optimum <= found.objective == pytest.approx(case.cost_of(found.open_sites))
    assert "fewer candidate sites" in search.monitor.warnings[0]
    allow(200)
    with pytest.raises(InputError, match="Too large"):
        case.solve()


@pytest.mark.parametrize(
    "change",
    [
        {"weights": [1, -1]},
        {"weights": [1, np.nan]},
        {"weights": [1]},
        {"fixed_costs": [np.inf, 0]},
    ],
)
def test_bad_numbers_are_refused(change):
    with pytest.raises(ValueError, match="eight"):
        Case.plain(np.ones((2, 2)), 1).solve(**change)


@pytest.mark.parametrize("p", [3, None])
def test_a_large_study_has_a_good_plan_before_it_has_read_its_distances(p, monkeypatch):
    monkeypatch.setattr(job, "PROGRESS_SECONDS", 0)
    monkeypatch.setattr(first_plan, "SAMPLE", 200)
    points = np.random.default_rng(0).random((3000, 2))
    case = Case.plain(cdist(points, points[:60]), p, np.full(60, 150.0))
    source = LooseSource(case.distances)
    monitor = Monitor(lambda progress: progress.objective and monitor.stop())
    early = case.solve(Search(monitor=monitor), distances=source)
    assert source.pairs_read < case.distances.size / 5
    assert early.objective == pytest.approx(case.cost_of(early.open_sites))
    assert early.objective < 1.1 * case.solve().bound
