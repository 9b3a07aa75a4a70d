"""Sites measured from their customers, and ranked with their own columns."""

import json

import geopandas as gpd
import pandas as pd
import pyproj
import pytest
from pytest import approx

from geoplan.analyses import get_analysis
from geoplan.cli import main
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.ranking import distance_criteria as measuring
from geoplan.ranking.from_results import rankable, starter_criteria
from geoplan.results import Layer, Result, Table
from geoplan.study import copy_example
from tests.ranking.problems import table
from tests.shared_data import ROOT

PLANE = {"distance": "plane", "samples": 0}


def rank(options=PLANE, monitor=None, **changes):
    tables = {
        "alternatives": "name,x,y,land; West,0,0,9; East,8,0,1",
        "criteria": "criterion,direction,weight; transport_cost,min,2; land,min,1",
        "customers": "name,x,y,demand,rate; Near,0,6,3,1; Far,8,6,1,10",
        **changes,
    }
    return get_analysis("rank").run({k: table(v) for k, v in tables.items()}, options, monitor)


def test_one_command_from_customers_and_sites_to_geojson_and_a_report(tmp_path, monkeypatch):
    copy_example("central-warehouse", tmp_path)
    monkeypatch.chdir(tmp_path)
    command = "rank sites.csv criteria.csv --customers partners.csv --rate rate -o out"
    assert main(command.split()) == 0
    features = json.loads((tmp_path / "out/sites.geojson").read_text())["features"]
    first, partners = features[0]["properties"], pd.read_csv("partners.csv")
    assert [feature["properties"]["rank"] for feature in features] == [1, 2, 3, 4]
    assert (first["id"], first["land_cost"]) == ("Fulda", 4_220_000)
    assert features[0]["geometry"]["coordinates"] == [9.68, 50.55]
    globe = pyproj.Geod(ellps="WGS84")
    km = globe.inv([9.68] * 16, [50.55] * 16, partners["lon"], partners["lat"])[2]
    assert first["transport_cost"] == approx(partners["demand"] * partners["rate"] @ km / 1000)
    report = (tmp_path / "out/report.html").read_text()
    for title in ("What each criterion adds to the score", "keep first place", "How often each"):
        assert title in report


@pytest.mark.parametrize("cells_at_once", [1, 1000])
def test_the_measures_by_hand(monkeypatch, cells_at_once):
    monkeypatch.setattr(measuring, "_CELLS_AT_ONCE", cells_at_once)
    sites = rank({**PLANE, "radius": 6, "rate": "rate"}).layer("sites").set_index("id")
    names = [*measuring.MEASURES, *measuring.RADIUS_MEASURES]
    assert sites.loc["West", names].tolist() == approx([3 * 6 + 100, 7, 10, 3, 0.75])
    assert sites.loc["East", names].tolist() == approx([3 * 10 + 60, 9, 10, 1, 0.25])
    assert sites["score"].to_dict() == approx({"East": 1, "West": 0})


def test_measures_in_minutes():
    result = rank({**PLANE, "measure": "minutes", "speed": 30})
    assert result.data["ranking"][0]["longest_distance"] == approx(20)


def test_measures_by_road():
    places = {
        "alternatives": "name,lon,lat,land; West,24.940,60.168,9; East,24.950,60.172,1",
        "customers": "name,lon,lat; Shop,24.945,60.170",
    }
    roads = {"roads": str(ROOT / "data/roads/helsinki.osm.pbf"), "samples": 0}
    by_road, straight = rank(roads, **places), rank({"samples": 0}, **places)
    km = [r.table("measures").set_index("id")["mean_distance"] for r in (by_road, straight)]
    assert (km[0] / km[1]).between(1.05, 5).all()
    assert any("OpenStreetMap" in credit for credit in by_road.credits)


def test_next_best_plans_can_be_ranked():
    customers = table("name,x,y,demand; A,0,0,9; B,4,0,1; C,10,0,1")
    options = {"distance": "plane", "open": 1, "next_best": 2}
    plans = rankable(get_analysis("locate").run({"customers": customers}, options))
    longest = table("criterion,direction; longest_distance,min")
    for criteria, site in ((plans["criteria"].head(1), "A"), (longest, "B")):
        first = get_analysis("rank").run({**plans, "criteria": criteria}).data["ranking"][0]
        assert plans["alternatives"].set_index("id").loc[first["id"], "sites"] == site


def test_the_summary_says_which_methods_disagree():
    tables = {
        "alternatives": table("name,cost,area; A,100,10; B,101,30"),
        "criteria": table("criterion,direction,weight; cost,min,3; area,max,2"),
    }
    summary = get_analysis("rank").run(tables).summary
    assert summary.startswith("A comes first")
    assert summary.endswith("put another first: B by AHP, Fuzzy SAW and TOPSIS.")


def test_a_site_that_cannot_reach_a_customer_is_dropped_with_the_reason():
    result = rank(matrix="customer,East,West; Far,2,; Near,4,1")
    assert result.data["ranking"][0]["transport_cost"] == 14
    assert result.layer("dropped")[["id", "reason"]].to_numpy().tolist() == [
        ["West", "it cannot reach Far"]
    ]


def test_a_forbidden_site_cannot_win():
    result = rank(alternatives="name,x,y,land,status; West,0,0,1,forbidden; East,8,0,9,")
    assert result.summary == "East is the only alternative left."


def test_the_users_columns_are_kept_beside_ours():
    result = rank(alternatives="name,x,y,land,Rank,Transport cost; West,0,0,9,7,5; East,8,0,1,8,6")
    first = result.layer("sites").iloc[0]
    assert first[["id", "rank", "input_Rank"]].tolist() == ["West", 1, 7]
    assert first[["transport_cost", "input_transport_cost"]].tolist() == [28, 5]
    assert "input_transport_cost" in result.warnings[0]


def test_names_are_for_reading_and_ids_for_joining():
    result = rank(alternatives="id,name,x,y,land; 007,West,0,0,9; B2,East,8,0,1")
    assert result.summary.startswith("West comes first")
    assert result.charts[0].categories == ("West", "East")
    assert result.layer("sites")["rank_label"].tolist() == ["1. West", "2. East"]
    assert [each["id"] for each in result.data["ranking"]] == ["007", "B2"]


def test_customers_that_no_criterion_uses_are_pointed_out():
    assert "play no part" in rank(criteria="criterion,direction; land,min").warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"criteria": "criterion,direction; covered_share,max"}, "Give --radius"),
        ({"alternatives": "name,land; West,9; East,1"}, "no place"),
        ({"alternatives": "name,x,y,land; West,0,0,9; East,,,1"}, "row 2: The row has no place"),
        ({"customers": "name,x,y,demand; Near,0,6,0"}, "no demand"),
    ],
)
def test_what_cannot_be_measured_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        rank(**changes)


def test_stop_keeps_the_ranking():
    monitor = Monitor(lambda step: "Varying" in step.stage and monitor.stop(), quiet=True)
    result = rank({"distance": "plane"}, monitor)
    assert result.data["ranking"][0]["id"] == "West"
    assert "methods" in result.data and "stability" not in result.data
    assert any("Stopped" in warning for warning in result.warnings)


def test_a_result_hands_over_its_alternatives_with_their_places():
    places = gpd.GeoDataFrame({"id": ["b", "a"]}, geometry=gpd.points_from_xy([2, 1], [0, 0]))
    tables = (
        Table("alternatives", "", table("id,km; a,5; b,7")),
        Table("criteria", "", table("criterion,direction; km,min")),
    )
    handed = rankable(Result("", tables=tables, layers=(Layer("routes", "", "routes", places),)))
    assert handed["alternatives"].geometry.x.tolist() == [1, 2]
    assert rankable(Result("", tables=tables[:1])) is None


def test_a_first_criteria_table_takes_the_full_columns_of_numbers():
    sites = table("id,name,lon,lat,Land price,area,gaps; 1,A,1,2,5,6,; 2,B,2,3,7,8,1")
    assert starter_criteria(sites)[["criterion", "direction"]].to_numpy().tolist() == [
        ["Land price", "min"],
        ["area", "max"],
    ]
