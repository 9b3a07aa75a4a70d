import highspy
import numpy as np
import pandas as pd
import pytest

from geoplan.errors import InputError, PlanCheckError
from geoplan.location import make_problem, p_median, set_cover, write_mps
from geoplan.location.check import recheck
from geoplan.location.plan import Service, UncheckedPlan
from geoplan.monitor import Monitor


def hard_capacitated(**settings):
    random = np.random.default_rng(3)
    points = random.random((120, 2))
    loads = random.integers(1, 20, 120)
    costs = np.hypot(*(points[:, None] - points).T)
    return p_median(costs, 12, capacities=loads.sum() / 11.7, loads=loads, **settings)


def test_set_cover_names_the_far_customer_and_the_radius_that_works():
    plan = set_cover(pd.DataFrame({"depot": [1, 9]}, index=["near", "far"]), 5)
    (cause,) = plan.causes
    assert (plan.status, cause.ids, cause.amount) == ("infeasible", ("far",), 9)
    assert "smallest radius that works is 9" in cause.message


def test_a_capacity_shortfall_is_stated():
    plan = p_median(np.ones((3, 2)), 2, [10, 10, 10], capacities=[15, 10])
    assert (plan.status, plan.causes[0].amount) == ("infeasible", 5)
    assert "shortfall of 5" in plan.causes[0].message


def test_each_remedy_for_a_hidden_conflict_works():
    costs = [[1, 8], [9, 1]]
    plan = p_median(costs, 1, max_distance=5)
    longer, more = plan.causes
    assert (longer.amount, more.amount) == (8, 1)
    assert p_median(costs, 1, max_distance=8).status == "optimal"
    assert p_median(costs, 2, max_distance=5).status == "optimal"


def test_loads_that_do_not_pack_ask_for_capacity_or_splitting():
    plan = p_median(np.ones((3, 2)), 2, [4, 4, 4], capacities=[6, 6])
    assert plan.causes[0].amount == 2
    assert "--split" in plan.causes[1].message


def test_a_site_with_no_customer_is_idle():
    plan = p_median([[0, 5, 6]] * 3, 2)
    assert (len(plan.open_sites), len(plan.idle_sites)) == (2, 1)
    assert plan.assignments["site"].tolist() == [0, 0, 0]


def test_the_required_site_0_opens_though_it_is_the_worst():
    assert p_median([[9, 1, 2], [9, 2, 1]], 1, statuses={0: "required"}).open_sites == [0]


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_tiny_time_limit_is_never_optimal(method):
    plan = hard_capacitated(time_limit=0.3, method=method)
    assert plan.status in ("feasible", "no-solution")
    assert plan.status == "no-solution" or plan.gap is None or plan.gap > 0


def test_stop_keeps_the_best_plan():
    monitor = Monitor(lambda progress: progress.objective and monitor.stop())
    plan = hard_capacitated(monitor=monitor)
    assert plan.status == "feasible"
    assert 0 < plan.bound < plan.objective


def test_a_series_is_joined_by_label():
    costs = pd.DataFrame([[1, 5], [5, 1]], index=["a", "b"], columns=["A", "B"])
    assert p_median(costs, 1, pd.Series({"b": 9, "a": 1})).open_sites == ["B"]
    with pytest.raises(InputError, match="labels"):
        p_median(costs, 1, pd.Series([9, 1]))


@pytest.mark.parametrize(
    ("costs", "p", "weights", "message"),
    [
        ([[1, -2]], 1, None, r"\[0, 1\] is negative"),
        ([[1, 2]], 3, None, "from 1 to 2"),
        ([[1, 2]], 1, [np.nan], "missing"),
        ([1, 2], 1, None, "shape"),
        ([["a", 2]], 1, None, "not all numbers"),
    ],
)
def test_bad_arrays_are_refused(costs, p, weights, message):
    with pytest.raises(InputError, match=message):
        p_median(costs, p, weights)


@pytest.mark.parametrize(
    ("draft", "fault"),
    [
        (UncheckedPlan(np.array([True, False])), "wrong number"),
        (UncheckedPlan(np.ones(2, bool)), "capacity is exceeded"),
        (
            UncheckedPlan(np.ones(2, bool), 1, 1, Service(np.arange(2), np.arange(2), np.ones(2))),
            "not 1",
        ),
        (
            UncheckedPlan(np.ones(2, bool), 9, 7, Service(np.arange(2), np.arange(2), np.ones(2))),
            "passes",
        ),
    ],
)
def test_the_recheck_withholds_a_false_claim(draft, fault):
    problem = make_problem("p-median", [[1, 5], [1, 5]], p=2, capacities=1)
    with pytest.raises(PlanCheckError, match=fault):
        recheck(problem, draft, 0.0)


@pytest.mark.parametrize(("model", "expected"), [("p-median", 7), ("max-cover", 3)])
def test_another_solver_reads_the_mps_file(tmp_path, model, expected):
    problem = make_problem(model, [[1, 4], [3, 1], [9, 1]], p=1, weights=[1, 1, 2], radius=3)
    write_mps(problem, tmp_path / "model.mps")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(expected)


def test_the_distance_that_p_sites_need_is_named_beside_the_evident_one():
    plan = p_median([[3, 8], [9, 1]], 1, max_distance=2)
    assert [cause.amount for cause in plan.causes] == [3, 8]
