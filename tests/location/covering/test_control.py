"""Stop, the time limit, seeds, starting plans and the compiler."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from geoplan.location import make_problem
from geoplan.location.benders.solving import has_tight_reach
from geoplan.location.solving import find_plan
from geoplan.monitor import Monitor
from geoplan.solver import Search
from tests.location.covering.studies import KINDS
from tests.location.lagrangian.test_compiling import run_python

# Too narrow for the greedy plan, and wide enough for the first turns.
GAPS = {"max-cover": 0.03, "set-cover": 0.12, "p-center": 0.2}


def large_problem(model, cover):
    random = np.random.default_rng(1)
    points = random.random((700, 2))
    return make_problem(
        model,
        cdist(points, points[:400]),
        p=None if model in ("set-cover", "fixed-cost") else 22,
        weights=random.integers(1, 9, 700),
        fixed_costs=10 if model == "fixed-cost" else None,
        radius=0.11,
        cover=cover,
    )


@pytest.mark.parametrize(("model", "cover"), KINDS)
def test_stop_at_the_first_report_keeps_a_checked_plan(model, cover):
    monitor = Monitor(lambda step: step.objective is None or monitor.stop(), quiet=True)
    plan = find_plan(large_problem(model, cover), Search(0.0, monitor=monitor))
    assert plan.status == "feasible"
    assert plan.gap > 0


@pytest.mark.parametrize("model", GAPS)
def test_no_time_at_all_still_gives_a_plan_no_worse_than_the_start(model):
    problem = large_problem(model, None)
    first = find_plan(problem, Search(time_limit=0), break_ties=False)
    better = find_plan(problem, Search(GAPS[model]), break_ties=False)
    again = find_plan(problem, Search(time_limit=0), break_ties=False, start=better.opened)
    assert first.status == "feasible"
    assert again.objective == better.objective != first.objective


@pytest.mark.parametrize(("model", "gap"), GAPS.items())
def test_two_threads_give_one_answer_for_one_seed(model, gap):
    problem = large_problem(model, None)
    plans = [find_plan(problem, Search(gap, seed=3), break_ties=False) for _ in range(2)]
    assert len({(tuple(plan.open_sites), plan.bound) for plan in plans}) == 1


def test_small_problems_need_no_compiler(tmp_path):
    code = """
import json, sys
from geoplan.location import solve
from geoplan.solver import Search
from tests.location.covering.studies import KINDS, lumpy_problem
plans = [solve(lumpy_problem(model, 4, cover=cover), Search()) for model, cover in KINDS]
print(json.dumps([sorted({plan.status for plan in plans}), "numba" in sys.modules]))
"""
    assert run_python(code, NUMBA_CACHE_DIR=tmp_path) == [["optimal"], False]


def test_only_a_tight_longest_distance_goes_to_benders():
    problem = replace(large_problem("p-median", None), p=8)
    tight = [has_tight_reach(replace(problem, max_distance=d)) for d in (0.28, 0.6, np.inf)]
    assert tight == [True, False, False]
