"""What a result explains, the distance modes, the trade-offs and the saved study."""

import json
from dataclasses import replace

import pandas as pd
import pytest

import geoplan
from geoplan.analyses import get_analysis
from geoplan.monitor import Monitor
from geoplan.network.general import solving
from geoplan.roads import load_roads
from geoplan.study import Scenario, Study, copy_example, open_study, save_study
from geoplan.travel import Travel
from tests.network.general.plain_milp import PlainMilp
from tests.network.general.studies import case, changed, design, random_study, small_study, table
from tests.network.tables.test_on_the_map import ROADS, in_helsinki


def test_a_small_study_by_hand():
    result = design(changed(small_study(), "sites", 2, status="existing"))
    assert result.summary.startswith("Depots: open West; close East.")
    assert result.data["costs"] == {
        "Transport: depots → customers": 1400,
        "Transport: plants → depots": 300,
        "Fixed costs": 120,
    }
    assert result.data["today"]["objectives"] == {
        "cost": 50 + 60 * 50 + 10 * 80 + 20 * 70 + 30 * 60
    }
    # Each unit bears 5 inbound, 2 of the rent, and its own way out.
    assert result.table("cost_to_serve")["cost_per_load"].tolist() == pytest.approx([17, 27, 37])
    assert result.table("group_flows")["load"].tolist() == [60, 60]


def test_returns_bear_the_cost_of_their_disposal():
    study = small_study() | {
        "demand": table("customer product quantity", ("A", "new", 10)),
        "returns": table("customer product quantity", ("B", "old", 30)),
        "supply": table("site product", ("Works", "new")),
        "disposal": table("site product unit_cost", ("Works", "old", 2)),
    }
    back = table("origin destination rate", ("customers", "depots", 1), ("depots", "plants", 0.1))
    study["lanes"] = pd.concat([study["lanes"], back])
    served = design(study).table("cost_to_serve")["cost_to_serve"]
    assert served.tolist() == pytest.approx([10 * (5 + 3 + 10), 30 * (20 + 3 + 1 + 2), 0])


@pytest.mark.parametrize("study", [case("network-loop"), random_study(11)])
def test_every_breakdown_adds_up_to_the_cost(study):
    result = design(study)
    cost, costs = result.proof.objective, result.data["costs"]
    names = {own.name for own in result.tables}
    outside = costs.get("Penalties", 0) + costs.get("CO₂", 0)
    assert sum(costs.values()) == pytest.approx(cost)
    assert result.table("site_costs")["total_cost"].sum() + outside == pytest.approx(cost)
    if "period_costs" in names:
        assert result.table("period_costs")["discounted_cost"].sum() == pytest.approx(cost)
    if "scenario_costs" in names:
        assert result.table("scenario_costs").eval("probability * cost").sum() == pytest.approx(
            cost
        )
    if "periods" not in study:
        assert result.table("cost_to_serve")["cost_to_serve"].sum() == pytest.approx(cost)
    json.dumps(result.to_dict(), allow_nan=False)


def test_a_free_candidate_that_nobody_uses_stays_shut():
    study = changed(small_study(), "sites", 2, fixed_cost=0)
    assert design(study).summary == "Depots: open West."
    assert "Idle, with no load: East" in design(study, set=["depots.min_open=2"]).summary


def test_legs_replace_distances_and_serve_without_places():
    study = {
        name: own.drop(columns=["x", "y"], errors="ignore") for name, own in small_study().items()
    }
    legs = [
        ("Works", "East", 4, None),
        ("East", "A", 1, None),
        ("East", "B", 2, None),
        ("East", "C", None, 7),
    ]
    result = design(study | {"legs": table("origin destination distance unit_cost", *legs)})
    assert result.proof.objective == 50 + 60 * 2 + 10 * 1 + 20 * 2 + 30 * 7
    assert result.layers == ()


def test_limits_count_in_minutes_while_rates_stay_by_the_km():
    study = changed(small_study(), "lanes", 1, max_distance=20)
    result = design(study, measure="minutes", set=["speed=90", "radius=14"])
    assert result.data["objectives"] == {"cost": 1820, "service": 0.5}


@pytest.mark.parametrize("mode", ["road", "projected"])
def test_each_flow_is_measured_in_its_own_direction(mode):
    tables, roads = in_helsinki(case("network-loop")), str(ROADS) if mode == "road" else None
    flows = design(tables, distance=mode, roads=roads).layer("flows")
    places = pd.concat([tables[name][["id", "geometry"]] for name in ("sites", "customers")])
    starts, stops = (
        pd.Index(places["id"]).get_indexer(flows[e]) for e in ("origin", "destination")
    )
    km, _ = Travel(mode, network=roads and load_roads(roads)).km_and_minutes(
        places, places, stops, starts
    )
    assert flows["distance"].to_numpy() == pytest.approx(km, abs=1e-3)


def with_rail():
    """Rail is dearer and cleaner, and takes any share of the 60 units over 10 km."""
    lanes = [
        ("plants", "depots", "truck", 0.5, 1),
        ("plants", "depots", "rail", 0.8, 0.25),
        ("depots", "customers", "truck", 1, 0),
    ]
    return small_study() | {"lanes": table("origin destination mode rate co2_rate", *lanes)}


def test_a_front_is_sampled_says_so_and_can_be_ranked():
    result = design(with_rail(), pareto=True, points=4)
    front = result.table("front")
    assert front["cost"].tolist() == pytest.approx([1820, 1880, 1940, 2000])
    assert front["co2"].tolist() == pytest.approx([600, 450, 300, 150])
    assert "sampled" in result.summary and not result.data["complete"]
    ranking = geoplan.rank(result.table("alternatives"), result.table("criteria"))
    assert len(ranking.data["ranking"]) == 4


def test_goals_and_sweeps():
    goals = table("objective weight level", ("cost", 1, 1900), ("co2", 1, 400))
    values = design(with_rail() | {"goals": goals}).data["objectives"]
    assert values == pytest.approx({"cost": 1900, "co2": 400})
    swept = design(with_rail(), sweep=True).data["front"]
    assert [swept[n]["objectives"]["co2"] for n in (0, -1)] == pytest.approx([600, 150])


@pytest.mark.parametrize("method", ["decomposed"], indirect=True)
def test_a_floor_agrees_with_the_plain_milp(method):
    study = random_study(7)
    plain = PlainMilp(study)
    most = (plain.optimum("co2") + design(study).data["objectives"]["co2"]) / 2
    result = design(study, floor=[f"co2={most}"], gap=0)
    assert result.proof.objective == pytest.approx(plain.optimum(co2=most), rel=1e-6)


def test_the_number_of_depots_can_vary():
    result = design(small_study(capacity=40), vary=["depots.max_open=1..2"])
    assert result.table("scenarios")["status"].tolist() == ["infeasible", "optimal"]


def test_stop_keeps_the_best_plan_with_a_true_bound(monkeypatch):
    monkeypatch.setattr(solving, "LARGE", 0)
    monitor = Monitor(lambda now: now.objective and monitor.stop(), quiet=True)
    proof = (
        get_analysis("design network")
        .run(case("network-simple"), {"distance": "plane"}, monitor)
        .proof
    )
    assert proof.status == "feasible"
    assert proof.bound <= 686_511.7378 <= proof.objective + 1e-4


def test_the_example_serves_as_a_workbook(tmp_path):
    copy_example("network", tmp_path / "study.xlsx")
    result = geoplan.design("network", tmp_path / "study.xlsx", gap=0.2)
    assert (result.status, result.warnings) == ("optimal", ())
    assert result.objective < result.data["today"]["objectives"]["cost"]
    assert {"product", "mode", "period"} <= set(result.frame("flows"))


def test_a_study_saves_and_opens_with_its_result(tmp_path):
    analysis, options = get_analysis("design network"), {"distance": "plane"}
    tables = analysis.request(random_study(2), options).tables
    result = analysis.run(tables, options)
    study = Study(dict(tables), (Scenario("Plan", analysis.name, options),))
    save_study(replace(study, results={"Plan": result}), tmp_path / "study.gpkg")
    opened = open_study(tmp_path / "study.gpkg")
    assert opened.results["Plan"].to_dict() == result.to_dict()
    assert analysis.run(opened.tables, options).proof == result.proof


def test_only_groups_with_a_choice_are_counted_and_suggested_sites_narrow_the_proof():
    study = small_study()
    assert design(study).scope == ""
    study["sites"]["suggested"] = [None, "yes", "yes"]
    result = design(study)
    assert [(f.label, f.value) for f in result.figures[1:]] == [("Depots open", 1)]
    assert result.scope == "among these 2 candidate sites"
