import json

import pandas as pd
import pytest
import shapely
from pyproj import Geod

from geoplan.analyses import get_analysis
from geoplan.errors import InputError
from geoplan.report import write_outputs
from geoplan.study import load_example, run_scenario
from tests.shared_data import ROOT

DEPOTS = pd.DataFrame({"id": ["west", "east"], "x": [0, 100], "y": 0})
SHOPS = pd.DataFrame({"id": ["007", "B", "C"], "x": [3, 3, 97], "y": [4, -4, 4], "demand": 2})
STREETS = str(ROOT / "data" / "roads" / "helsinki.osm.pbf")


def run(name, tables, **options):
    return get_analysis(name).run(tables, options)


def on_a_plane(customers=SHOPS, sites=DEPOTS, name="tours", **options):
    tables = {"customers": customers, "sites": sites}
    return run(name, tables, **{"capacity": 6, "distance": "plane", **options})


def test_one_customer_a_km_east_and_north_makes_a_tour_of_2_83_km():
    lon, lat, _ = Geod(ellps="WGS84").fwd(21, 52, 45, 1000 * 2**0.5)
    tables = {
        "customers": pd.DataFrame({"lon": [lon], "lat": [lat]}),
        "sites": pd.DataFrame({"lon": [21], "lat": [52]}),
    }
    result = run("tours", tables, capacity=1)
    assert result.proof.status == "optimal"
    assert result.proof.objective == pytest.approx(2.828427)
    assert "2.828 km" in result.summary


def test_tours_stops_and_lines_agree():
    result = on_a_plane(speed=30, stop_minutes=10, distance_cost=2, vehicle_cost=7)
    west, east = json.loads(json.dumps(result.to_dict()))["tours"]
    assert sorted(west["customers"]) == ["007", "B"]
    assert (west["distance"], west["minutes"], west["cost"], east["site"]) == (18, 56, 43, "east")
    assert result.table("stops")["arrival"].tolist() == [10, 36, 10]
    assert shapely.length(result.layer("tours").geometry.array).tolist() == [18, 10]
    assert result.layer("customers")["tour"].tolist() == ["Tour 1", "Tour 1", "Tour 2"]


def test_a_shift_splits_a_tour():
    assert on_a_plane(max_shift=17).proof.objective == 30


def test_customers_keep_the_site_of_a_plan_unless_reassigned():
    planned = SHOPS.assign(site=["west", "east", None])
    assert on_a_plane(planned).layer("customers")["site"].tolist() == ["west", "east", "east"]
    assert on_a_plane(planned, reassign=True).proof.objective == 28
    with pytest.raises(InputError, match=r'row 2.*"south".*--reassign'):
        on_a_plane(SHOPS.assign(site=["west", "south", "east"]))


def test_a_full_site_is_a_warning_in_tours_and_a_limit_in_the_selection():
    sites = DEPOTS.assign(capacity=[3, 5])
    assert 'The tours of "west" carry 4' in on_a_plane(sites=sites).warnings[0]
    assert on_a_plane(sites=sites, name="select-routes").table("sites")["load"].tolist() == [2, 4]


def test_pooled_tours_choose_sites_and_can_be_given_back_as_candidates():
    sites = DEPOTS.assign(fixed_cost=[10, 500])
    pooled = on_a_plane(sites=sites, name="select-routes")
    assert pooled.layer("sites")["id"].tolist() == ["west"]
    again = run(
        "select-routes",
        {"candidates": pooled.table("candidates"), "sites": sites},
        distance="plane",
    )
    assert again.proof.objective == pytest.approx(pooled.proof.objective)
    assert again.table("routes")["id"].tolist() == pooled.table("tours")["id"].tolist()


def test_on_one_way_streets_the_shift_holds_for_the_ways_that_are_driven(tmp_path):
    folder = ROOT / "data" / "examples" / "collection-points"
    tables = {
        "customers": pd.read_csv(folder / "customers.csv").iloc[::20].assign(demand=1),
        "sites": pd.read_csv(folder / "sites.csv").iloc[[10]],
    }
    free = run("tours", tables, capacity=99, roads=STREETS)
    shift = free.table("tours")["minutes"].max() - 0.01
    held = run("tours", tables, capacity=99, roads=STREETS, max_shift=shift)
    assert held.table("tours")["minutes"].max() <= shift
    assert free.proof.objective < held.proof.objective
    assert held.proof.objective == pytest.approx(held.table("tours")["km"].sum(), rel=1e-3)
    write_outputs(held, tmp_path)
    assert 'class="road"' in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_tour_across_the_antimeridian_goes_the_short_way():
    tables = {
        "customers": pd.DataFrame({"lon": [-179.5], "lat": [-17.0]}),
        "sites": pd.DataFrame({"lon": [179.5], "lat": [-17.0]}),
    }
    assert run("tours", tables, capacity=1).layer("tours").geometry[0].length == pytest.approx(2)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"capacity": None}, "no routes to choose from"),
        ({"capacity": 0}, "--capacity.*more than 0"),
        ({"budget": "km"}, "like km=900"),
        ({"budget": "km=far"}, "not a number"),
        ({"budget": "co2=1"}, "Use cost or km"),
    ],
)
def test_bad_options_name_the_remedy(options, words):
    with pytest.raises(InputError, match=words):
        on_a_plane(name="select-routes", **options)


def test_the_example_s_cap_on_co2_holds_and_costs_more():
    study = load_example("select-routes")
    free, capped = (run_scenario(study, scenario) for scenario in study.scenarios[:2])
    assert capped.table("routes")["co2_kg"].sum() <= 1100 < free.table("routes")["co2_kg"].sum()
    assert capped.proof.objective > free.proof.objective
    assert len(capped.layer("routes")) == len(capped.to_dict()["routes"])
