"""The flow charts hold every load once, and lead from left to right."""

import pytest

from geoplan.network.general import flow_charts
from geoplan.network.general.echelons import echelons
from geoplan.results import FlowChart
from tests.network.general.studies import case, design, random_study, small_study


def charts_of(result):
    return [chart for chart in result.charts if isinstance(chart, FlowChart)]


def test_a_small_study_by_hand():
    (chart,) = charts_of(design(small_study()))
    assert (chart.nodes, chart.stages) == (("Works", "West", "customers"), (0, 1, 2))
    assert sorted(chart.links) == [(0, 1, 60, "goods"), (1, 2, 60, "goods")]


def test_returns_have_a_chart_of_their_own_and_small_sites_are_merged(monkeypatch):
    monkeypatch.setattr(flow_charts, "MOST_SITES", 3)
    result = design(case("network-loop"))
    _, back = charts_of(result)
    assert back.nodes[0] == "customers"
    assert sum(name.startswith("3 other") for name in back.nodes) == 1
    returned = sum(load for start, _, load, _ in back.links if start == 0)
    assert returned == pytest.approx(
        result.table("flows").query("product == 'bottle'")["load"].sum()
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_charts_hold_the_plans_whole_load(seed):
    result = design(random_study(seed))
    links = [(chart.stages, *link) for chart in charts_of(result) for link in chart.links]
    assert all(stages[start] < stages[end] for stages, start, end, *_ in links)
    moved = result.table("group_flows")["load"].sum() if result.has_answer else 0
    assert sum(link[3] for link in links) == pytest.approx(moved)


def test_echelons_follow_the_longest_way_and_pass_over_a_loop():
    links = ["ab", "bc", "cd", "db", "cc", "ad"]
    assert echelons(dict.fromkeys("abcd", 0), links) == {"a": 0, "b": 1, "c": 2, "d": 3}
