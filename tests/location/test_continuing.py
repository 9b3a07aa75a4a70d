"""Previews, searches that go on, time that is shared, and prices while a site moves."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from geoplan import monitor as monitoring
from geoplan.location import alternatives, continuing, make_problem, next_best
from geoplan.location.analysis import ANALYSIS
from geoplan.location.interactive import Pricer, keep_searching, score_picked
from geoplan.location.lagrangian import search_state
from geoplan.location.solving import find_plan
from geoplan.location.starts import start_near
from geoplan.monitor import Monitor
from geoplan.solver.proof import Proof, Search
from geoplan.travel import Travel

PLACES = pd.DataFrame(np.random.default_rng(3).uniform(0, 100, (40, 2)), columns=["x", "y"])
TABLES = {"customers": PLACES, "sites": PLACES.head(12).assign(id=list("abcdefghijkl"))}
OPTIONS = {"distance": "plane", "open": 3}
NO_TIME = {**OPTIONS, "time_limit": 0}


def unproven(sites, tables=TABLES):
    """What a search would give that was cut short at these sites."""
    result = score_picked(tables, {"distance": "plane"}, list(sites))
    return replace(result, proof=Proof("feasible", result.proof.objective, 1.0))


def test_previews_get_better_and_claim_nothing(monkeypatch):
    monkeypatch.setattr(monitoring, "_PREVIEW_SECONDS", 0)
    monkeypatch.setattr(monitoring, "_PREVIEW_SHARE", np.inf)
    monkeypatch.setattr(search_state, "PROGRESS_SECONDS", 0)
    shown, earlier = [], unproven("abc")
    result = keep_searching(TABLES, OPTIONS, earlier, Monitor(on_preview=shown.append))
    objectives = [each.proof.objective for each in shown]
    assert objectives == sorted(set(objectives), reverse=True)
    assert (objectives[0], objectives[-1]) == (earlier.proof.objective, result.proof.objective)
    assert {(each.proof.status, each.proof.bound) for each in shown} == {("feasible", None)}
    assert list(shown[-1].layer("sites")["id"]) == list(result.table("sites")["id"])
    assert result.proof == ANALYSIS.run(TABLES, OPTIONS).proof


def test_a_search_with_no_time_keeps_the_plan_and_the_bound_in_hand():
    tables = {**TABLES, "sites": TABLES["sites"].assign(capacity=14)}
    earlier = unproven("abc", tables)
    again = keep_searching(tables, NO_TIME, earlier)
    assert again.proof == earlier.proof
    assert again.data["assignments"] == earlier.data["assignments"]


def test_a_result_of_other_data_lends_no_bound():
    heavier = {**TABLES, "customers": PLACES.assign(demand=2)}
    assert keep_searching(heavier, NO_TIME, unproven("abc")).proof.bound is None
    assert keep_searching(TABLES, NO_TIME, unproven("ab")).proof.status == "no-solution"


def test_the_main_plan_leaves_time_for_the_curve(monkeypatch):
    allowed = []

    def spy(problem, search, *rest, **more):
        allowed.append((problem.p, round(search.seconds_left / 1000)))
        return find_plan(problem, search, *rest, **more)

    monkeypatch.setattr(continuing, "find_plan", spy)
    ANALYSIS.run(TABLES, {**OPTIONS, "curve": "1..4", "time_limit": 12_000})
    assert allowed == [(3, 4), (2, 4), (4, 6), (1, 12)]


def test_a_runner_up_that_beats_an_unproven_plan_takes_its_place(monkeypatch):
    monkeypatch.setattr("geoplan.location.time_sharing.search_on", lambda plan, *_: plan)
    result = keep_searching(TABLES, {**OPTIONS, "next_best": 2}, unproven("abc"))
    assert result.proof == ANALYSIS.run(TABLES, OPTIONS).proof
    assert result.table("next_best")["objective"].is_monotonic_increasing


def test_parts_that_were_not_searched_keep_the_runners_up_unproven(monkeypatch):
    costs = np.random.default_rng(0).random((15, 8))
    best = find_plan(make_problem("p-median", costs, p=3), Search(0.0))
    second, search = next_best(best, 1, Search(0.0))[0], Search(0.0, monitor=Monitor(quiet=True))

    def once(*arguments):
        plan = continuing.find_in_share(*arguments)
        search.monitor.stop()
        return plan

    monkeypatch.setattr(alternatives, "find_in_share", once)
    (found,) = next_best(best, 3, search)
    assert found.status == "feasible" and found.bound <= second.objective <= found.objective
    assert search.monitor.warnings == ["The search ended after 1 next-best plans."]


def test_a_start_keeps_the_count_and_the_statuses():
    line = np.array([0.0, 1, 2, 50, 51, 52, 53, 54])
    problem = make_problem("p-median", np.abs(line[:, None] - line), p=2)
    plan = find_plan(problem, Search(0.0))
    starts = [
        np.flatnonzero(start_near(plan, replace(problem, **change))).tolist()
        for change in ({"p": 1}, {"p": 3}, {"allowed": line != 1})
    ]
    assert starts == [[5], [1, 3, 5], [0, 5]]


def test_a_price_measures_only_the_site_that_moved(monkeypatch):
    measured, matrix, price = [], Travel.matrix, Pricer()
    moved = {**TABLES, "sites": TABLES["sites"].replace({"x": {PLACES["x"][0]: 50.0}})}
    studies = [TABLES, moved, {**moved, "customers": PLACES + 1}]
    expected = [unproven("abc", tables).proof.objective for tables in studies]

    def counting(self, customers, sites, **more):
        measured.append(len(sites))
        return matrix(self, customers, sites, **more)

    monkeypatch.setattr(Travel, "matrix", counting)
    prices = [price(tables, OPTIONS, list("abc"), Monitor(quiet=True)) for tables in studies]
    assert prices == pytest.approx(expected) and measured == [3, 1, 3]
