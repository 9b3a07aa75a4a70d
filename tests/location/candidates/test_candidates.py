import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.distance import cdist

import geoplan as library
from geoplan.errors import InputError
from geoplan.geo.gazetteer import find_towns
from geoplan.location.candidates.names import site_names
from geoplan.location.candidates.spreading import spread_by_demand
from geoplan.monitor import Monitor
from tests.cli.conftest import geoplan  # noqa: F401 (a fixture)
from tests.shared_data import CASES

ORDERS = CASES / "orders" / "true_places.csv"


def test_suggested_towns_serve_as_sites_nearly_as_well_as_every_customer(geoplan):  # noqa: F811
    sites = geoplan("candidates -o out --json", ORDERS).json["sites"]
    assert len({site["id"] for site in sites}) == 50
    for site in sites:
        assert site["x"] in find_towns(f"{site['name']}, PL")["lon"].tolist()
    plan = geoplan("locate --sites out/sites.geojson --open 3 --json", ORDERS).json
    assert plan["objective"] == pytest.approx(351_479_556, rel=0.02)
    assert plan["warnings"] == [] and "Warszawa" in {site["id"] for site in sites}
    told = geoplan("locate --sites out/sites.geojson --open 3", ORDERS).out
    assert "Proven optimal among these 50 candidate sites." in told


@pytest.mark.parametrize("source", ["towns", "grid", "customers"])
def test_sites_keep_within_and_away_as_a_national_grid_measures_it(source, tmp_path):
    within = shapely.box(350e3, 300e3, 750e3, 600e3) - shapely.box(400e3, 350e3, 450e3, 400e3)
    avoided = [
        shapely.box(600e3, 450e3, 680e3, 530e3),
        shapely.LineString([(300e3, 250e3), (520e3, 650e3)]),
        shapely.Point(700e3, 350e3),
    ]
    gpd.GeoSeries([within], crs=2180).to_file(tmp_path / "within.shp")
    found = library.candidates(
        ORDERS,
        source=source,
        count=40,
        within=tmp_path / "within.shp",
        outside=gpd.GeoDataFrame(geometry=avoided, crs=2180),
        keep_away=20,
    )
    sites = found.sites.to_crs(2180)
    assert len(sites) == 40
    assert sites.within(within.buffer(1)).all()
    # The grid's scale is off by up to 0.07%.
    assert 19_980 < sites.distance(shapely.union_all(avoided)).min() < 25_000


def test_sites_are_denser_where_the_demand_is():
    chance = np.random.default_rng(1)
    points = chance.uniform(0, 100, (3000, 2))
    customers = pd.DataFrame(points, columns=["x", "y"])
    customers["demand"] = np.where(points[:, 0] < 50, 10, 1)
    sites = library.candidates(customers, distance="plane", count=30).sites
    assert 20 <= (sites["x"] < 50).sum() < 30


@pytest.mark.parametrize("seed", range(5))
def test_each_pick_is_the_best_next_one(seed):
    chance = np.random.default_rng(seed)
    customers, pool, demand = chance.random((60, 2)), chance.random((25, 2)), chance.random(60)
    costs, expected = cdist(pool, customers) * demand, []
    for _ in range(8):
        expected.append(min(range(25), key=lambda row: costs[[*expected, row]].min(axis=0).sum()))
    assert spread_by_demand(customers, demand, pool, 8, Monitor()).tolist() == expected
    assert sorted(spread_by_demand(customers[:2], demand[:2], pool, 99, Monitor())) == [*range(25)]


def test_within_one_town_a_grid_stands_in_and_is_named_after_it():
    customers = pd.DataFrame({"lon": [19.44, 19.47, 19.46], "lat": [51.75, 51.76, 51.78]})
    found = library.candidates(customers, count=5)
    assert found.data["source"] == "grid"
    assert found.sites["id"].str.fullmatch(r"[^(]+( \([\d.]+ km [NESW]+\))?").all()


def test_a_point_is_named_by_its_way_from_the_nearest_town_or_district():
    lon, lat = find_towns("Płock")[["lon", "lat"]].iloc[0]
    spots = pd.DataFrame({"x": [lon, lon - 0.01, lon], "y": [lat + 0.009, lat - 0.006, lat]})
    assert site_names(spots, True) == ["Płock (1 km N)", "Płock (1 km SW)", "Płock"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep_away": 1}, "nothing to keep away"),
        ({"within": ORDERS}, "no polygon"),
        ({"outside": ORDERS, "source": "customers"}, "No place qualifies"),
    ],
)
def test_what_cannot_be_met_is_explained(options, message):
    with pytest.raises(InputError, match=message):
        library.candidates(ORDERS, **options)
