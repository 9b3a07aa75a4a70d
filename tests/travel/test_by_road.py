import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import shapely

import geoplan
from geoplan.analyses.declaration import Request
from geoplan.analyses.travel_options import travel_for
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads import load_roads
from geoplan.roads.graph import sphere_km
from geoplan.travel import Travel
from tests.roads.maps import Map, places
from tests.shared_data import ROOT


@pytest.fixture(scope="module")
def helsinki():
    return Travel("road", network=load_roads(ROOT / "data/roads/helsinki.osm.pbf"))


def in_helsinki(count, seed):
    return places(
        np.random.default_rng(seed).uniform((24.936, 60.165), (24.953, 60.178), (count, 2))
    )


@pytest.mark.usefixtures("at_the_limit")
def test_a_one_way_ring_is_driven_round(tmp_path):
    ring = Map(tmp_path).way((0, 0), (1, 0), (1, 1), (0, 1), (0, 0), junction="roundabout")
    customer, site = ring.table((0.2, 0)), ring.table((0.7, 0))
    travel = ring.travel()
    assert travel.matrix(customer, site) == pytest.approx(3.5, rel=1e-4)
    assert travel.km_and_minutes(customer, site, [0], [0])[1] == pytest.approx(7, rel=1e-4)
    assert ring.travel(towards_site=True).matrix(customer, site) == pytest.approx(0.5, rel=1e-4)
    assert travel.matrix(site, site) == 0


@pytest.mark.usefixtures("at_the_limit")
def test_the_shortest_way_is_not_the_fastest(tmp_path):
    town = Map(tmp_path).way((0, 0), (2, 0)).way((0, 0), (0, 1), (2, 1), (2, 0), maxspeed="120")
    pair = town.table((0, 0)), town.table((2, 0)), [0], [0]
    travel = town.travel()
    assert np.ravel(travel.km_and_minutes(*pair)) == pytest.approx([2, 4], rel=1e-4)
    fastest = travel.measured_in("minutes").km_and_minutes(*pair)
    assert np.ravel(fastest) == pytest.approx([4, 2], rel=1e-4)


@pytest.mark.parametrize("towards_site", [False, True])
def test_lines_are_as_long_as_the_matrix_says(helsinki, towards_site):
    travel = replace(helsinki, towards_site=towards_site)
    customers, sites = in_helsinki(60, 0), in_helsinki(5, 0)
    rows, columns = np.indices((60, 5)).reshape(2, -1)
    matrix = travel.matrix(customers, sites)
    lines = [shapely.get_coordinates(x) for x in travel.lines(customers, sites, rows, columns)]
    drawn = [sphere_km(line[:-1], line[1:]).sum() for line in lines]
    snaps = travel.snap_km(customers)[rows] + travel.snap_km(sites)[columns]
    np.testing.assert_allclose(drawn - snaps, matrix.ravel(), atol=2e-4)
    km, _ = travel.km_and_minutes(customers, sites, rows, columns)
    np.testing.assert_allclose(km, matrix.ravel(), atol=2e-4)
    starts = customers.geometry[rows] if towards_site else sites.geometry[columns]
    np.testing.assert_array_equal([line[0] for line in lines], shapely.get_coordinates(starts))


def test_the_source_works_in_other_threads_and_processes(helsinki):
    customers, sites = in_helsinki(4, 1), in_helsinki(30, 2)
    source = helsinki.distances(customers, sites)
    expected = np.sort(helsinki.matrix(customers, sites), axis=1)
    for copy in (source, pickle.loads(pickle.dumps(source))):
        with ThreadPoolExecutor(1) as pool:
            _, near, floor = pool.submit(copy.nearest, np.arange(4), 3).result()
        np.testing.assert_allclose(np.column_stack([near, floor]), expected[:, :4])


def test_an_unreachable_pair_has_no_line(tmp_path):
    town = Map(tmp_path).grid(3).grid(2, 1, (20, 0))
    pair = town.table((20, 0)), town.table((0, 0)), [0], [0]
    assert town.travel().lines(*pair)[0] is None
    assert np.isinf(town.travel().km_and_minutes(*pair)).all()


def test_a_road_line_is_cut_at_the_antimeridian(tmp_path):
    town = Map(tmp_path, (179.99, 0)).way((0, 0), (1, 0), (3, 0))
    line = town.travel().lines(town.table((3, 0)), town.table((0, 0)), [0], [0])[0]
    assert (len(line.geoms), line.length) == (2, pytest.approx(3 / 111.195, rel=1e-3))


@pytest.mark.usefixtures("at_the_limit")
def test_service_areas_follow_travel_time(tmp_path):
    town = Map(tmp_path).way((0, 0), (8, 0), maxspeed="120").way((8, 0), (10, 0), maxspeed="10")
    sites, travel = town.table((0, 0), (10, 0)), town.travel("minutes")

    def owners(radius, *points):
        areas = travel.service_areas(sites, sites, [0, 1], radius)
        return [list(np.flatnonzero(areas.contains(p))) for p in town.table(*points).geometry]

    # Both take 8 minutes to km 8.67, though the first is far further away.
    assert owners(None, (8.5, 0), (8.8, 0)) == [[0], [1]]
    assert owners(3, (5.8, 0), (6.2, 0), (9.3, 0), (9.7, 0), (3, 0.7)) == [[0], [], [], [1], []]


def test_service_areas_hold_their_own_customers(helsinki):
    customers, sites = in_helsinki(40, 3), in_helsinki(3, 4)
    owners = np.arange(40) % 3
    areas = helsinki.service_areas(customers, sites, owners)
    inside = shapely.intersects(areas.to_numpy(), customers.geometry.to_numpy()[:, None])
    assert (inside == np.eye(3, dtype=bool)[owners]).all()


def test_options_choose_the_way_to_measure(tmp_path):
    roads, monitor = str(Map(tmp_path).grid(2).write()), Monitor(quiet=True)

    def chosen(**options):
        return travel_for(Request({}, options, monitor))

    assert chosen().mode == "geodesic"
    by_truck = chosen(roads=roads, vehicle="truck", vehicle_weight=12, max_snap=1)
    assert (by_truck.mode, by_truck.max_snap) == ("road", 1)
    assert "OpenStreetMap" in by_truck.credits[0]
    assert "a truck of 12 t" in monitor.notes[1]
    assert chosen(roads=roads, distance="projected").network is None
    assert "no effect: --roads" in monitor.warnings[0]
    with pytest.raises(InputError, match="--roads FILE"):
        chosen(distance="road")


def test_factors_and_paces_scale_the_distances(tmp_path):
    town = Map(tmp_path).way((0, 0), (2, 0))
    pair, roads = (town.table((0, 0)), town.table((2, 0))), str(town.write())

    def between(**options):
        request = Request({}, {"speed": 60, **options}, Monitor(quiet=True))
        return travel_for(request).matrix(*pair).item()

    assert between(detour=1.3) == pytest.approx(1.3 * between())
    assert between(measure="minutes", vehicle="foot") == pytest.approx(12 * between())
    assert between(measure="minutes", vehicle="bike", detour=2) == pytest.approx(8 * between())
    usual = between(roads=roads, measure="minutes")
    assert between(roads=roads, measure="minutes", speed_factor=0.5) == pytest.approx(
        2 * usual, 1e-4
    )


def test_a_sites_reach_is_drawn_for_each_time(tmp_path):
    town = Map(tmp_path).way((0, 0), (3, 0))
    options = {"roads": town.write(), "vehicle": "foot", "measure": "minutes", "reach": [6, 12]}
    reach = geoplan.locate(town.table((0, 0)), open=1, **options).layer("reach")
    points = town.table((0.45, 0), (0.55, 0), (0.95, 0), (1.05, 0)).geometry
    assert [sorted(reach["within"][reach.contains(p)]) for p in points] == [[6, 12], [12], [12], []]
