import pickle

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

from geoplan.errors import InputError, Stopped
from geoplan.geo.distances import geodesic_km, geodesic_table_km
from geoplan.monitor import Monitor
from geoplan.travel import Travel


def table(points, crs=4326):
    return gpd.GeoDataFrame(geometry=shapely.points(np.array(points, dtype=float)), crs=crs)


def scattered(count, middle, spread, seed=0):
    points = middle + np.random.default_rng(seed).uniform(-1, 1, (count, 2)) * spread
    return np.column_stack([(points[:, 0] + 180) % 360 - 180, points[:, 1].clip(-90, 90)])


@pytest.mark.parametrize("spread", [0.001, 5, (180, 95)])
@pytest.mark.parametrize("middle", [(20, 52), (180, 0), (0, 88)])
def test_the_quick_geodesics_agree_with_karneys(middle, spread):
    points = scattered(150, middle, spread)
    points = np.vstack([points, [(0, 0), (180, 0), (179.7, 0.1), (0, 90), (0, -90)]])
    quick = geodesic_table_km(points, points)
    np.testing.assert_allclose(quick, geodesic_km(points[:, None], points), rtol=1e-7, atol=1e-9)
    assert (np.diag(quick) == 0).all()


def test_each_mode_measures_in_its_unit():
    warsaw, krakow = table([(21.0122, 52.2297)]), table([(19.945, 50.0647)])
    km = Geod(ellps="WGS84").inv(21.0122, 52.2297, 19.945, 50.0647)[2] / 1000
    assert Travel().matrix(warsaw, krakow.to_crs(2180)) == pytest.approx(km)
    assert Travel("projected").matrix(warsaw, krakow) == pytest.approx(km, rel=1e-4)
    timed = Travel(measure="minutes", speed=30)
    assert (timed.unit, timed.matrix(warsaw, krakow)) == ("min", pytest.approx(2 * km))
    assert np.ravel(timed.km_and_minutes(warsaw, krakow, [0], [0])) == pytest.approx([km, 2 * km])
    assert Travel("plane").matrix(table([(300, 400)], None), table([(0, 0)], None)) == 500


@pytest.mark.parametrize("mode", ["geodesic", "projected", "plane"])
@pytest.mark.parametrize("k", [1, 7, 44, 50, 60])
@pytest.mark.parametrize("area", [((179, 60), 9), ((0, 0), (180, 80))])
def test_nearest_sites_come_with_a_true_floor(mode, k, area):
    customers, sites = table(scattered(80, *area)), table(scattered(60, *area, seed=1))
    travel = Travel(mode, "minutes", speed=45)
    matrix = travel.matrix(customers, sites)
    source = pickle.loads(pickle.dumps(travel.distances(customers, sites)))
    rows = np.arange(5, 70)
    near, distances, floor = source.nearest(rows, k)
    others = matrix[rows]
    np.testing.assert_allclose(distances, np.take_along_axis(others, near, axis=1), rtol=1e-13)
    np.put_along_axis(others, near, np.inf, axis=1)
    assert (floor <= others.min(axis=1)).all()
    assert (floor >= 0.99 * others.min(axis=1)).all()


def test_a_line_is_cut_at_the_antimeridian():
    lines = Travel().lines(table([(-179, 12), (170, 0)]), table([(179, 10)]), [0, 1], [0, 0])
    assert lines[0].wkt == "MULTILINESTRING ((179 10, 180 11), (-180 11, -179 12))"
    assert lines[1].wkt == "LINESTRING (179 10, 170 0)"
    assert len(Travel().lines(table([(0, 0)]), table([(1, 1)]), [], [])) == 0


@pytest.mark.parametrize("nearest", [True, False])
@pytest.mark.parametrize(
    ("mode", "middle", "spread"),
    [
        ("geodesic", (20, 52), 3),
        ("geodesic", (180, -17), 3),
        ("geodesic", (0, 80), (180, 8)),
        ("geodesic", (0, 10), (170, 55)),
        ("plane", (0, 0), 50),
    ],
)
def test_service_areas_hold_their_own_customers(mode, middle, spread, nearest):
    customers, sites = table(scattered(90, middle, spread)), table(scattered(4, middle, spread, 1))
    travel = Travel(mode)
    owners = travel.matrix(customers, sites).argsort(axis=1)[:, 0 if nearest else 1]
    areas = travel.service_areas(customers, sites, owners)
    inside = shapely.intersects(areas.to_numpy(), customers.geometry.to_numpy()[:, None])
    assert (inside == np.eye(4, dtype=bool)[owners]).all()
    assert areas.is_valid.all()
    assert np.abs(areas.total_bounds).max() <= 180


def test_a_radius_in_minutes_draws_a_true_circle():
    site = table([(25, 70)])
    area = Travel(measure="minutes", speed=30).service_areas(site, site, [0], 200)[0]
    square_metres = abs(Geod(ellps="WGS84").geometry_area_perimeter(area)[0])
    assert square_metres / 1e6 == pytest.approx(np.pi * 100**2, rel=1e-3)


@pytest.mark.parametrize("mode", ["geodesic", "plane"])
@pytest.mark.parametrize(("radius", "drawn"), [(None, 1), (0, 0), (1e6, 1)])
def test_sites_on_one_spot_share_no_land(mode, radius, drawn):
    twins = table([(10, 10), (10, 10)])
    assert Travel(mode).service_areas(twins, twins, [1, 1], radius).notna().sum() == drawn


def test_rows_with_no_usable_place_are_named():
    good = table([(0, 0)])
    with pytest.raises(InputError, match="no place"):
        Travel().matrix(pd.DataFrame({"id": ["a"]}), good)
    with pytest.raises(InputError, match='"metres"'):
        Travel().matrix(table([(1, 1), (5e5, 4e5)], None).assign(id=["a", "metres"]), good)
    with pytest.raises(InputError, match="geodesic"):
        Travel("crow")


def test_a_large_matrix_can_be_stopped():
    monitor = Monitor(lambda progress: monitor.stop())
    points = table(scattered(1500, (0, 0), 5))
    with pytest.raises(Stopped):
        Travel("plane").matrix(points, points, monitor=monitor)
