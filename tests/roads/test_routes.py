import numpy as np
import pytest

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads import find_routes, load_roads
from geoplan.travel import Travel
from tests.roads.maps import Map, places
from tests.roads.references import largest_overlap
from tests.shared_data import ROOT


def routes_in(town, start, end, **options):
    return find_routes(town.travel().network, town.degrees(start), town.degrees(end), **options)


@pytest.mark.usefixtures("at_the_limit")
def test_each_criterion_is_read_from_the_map(tmp_path):
    town = Map(tmp_path).way((0, 0), (5, 0), (5.02, 0), (6, 0), maxspeed="60", surface="asphalt")
    town.way((6, 0), (10, 0), maxspeed="120", toll="yes", surface="asphalt")
    town.way((0, 0), (0, 1), (3, 1), maxspeed="72", surface="gravel")
    town.way((3, 1), (10, 1), (10, 0), maxspeed="72", surface="concrete")
    for signal in ((5, 0), (5.02, 0), (6, 0)):
        town.node(signal, highway="traffic_signals")
    town.node((4, 1.05), amenity="fuel").node((4.03, 1.1), highway="services")
    town.node((8, 0.5), highway="rest_area")
    routes = routes_in(town, (0, 0), (10, 0), fuel_use=26, fuel_price=5, max_detour=0.6)
    expected = {
        "km": [10, 12],
        "minutes": [8, 12 + 2 / 3],
        "mean_speed": [75, 720 / (12 + 2 / 3)],
        "fuel_cost": [13, 15.6],
        "toll_km": [4, 0],
        "signals": [2, 0],
        "paved_share": [1, 2 / 3],
        "rest_stops": [0, 1],
        "detour_share": [0, 7 / 12],
        "overlap_share": [0, 0],
    }
    np.testing.assert_allclose(routes[list(expected)].T, list(expected.values()), rtol=1e-4)


def test_near_copies_and_long_ways_round_are_no_alternatives(tmp_path):
    town = Map(tmp_path).way((0, 0), (4, 0), (5, 0), (10, 0)).way((4, 0), (4.5, 0.1), (5, 0))
    town.way((0, 0), (0, -2.5), (10, -2.5), (10, 0)).way((5, 0), (5, 2))
    assert len(routes_in(town, (0, 0), (10, 0))) == 1
    assert routes_in(town, (0, 0), (10, 0), max_detour=0.6)["km"].round(2).tolist() == [10, 15]
    assert routes_in(town, (0, 0), (10, 0), max_overlap=1)["km"].round(2).tolist() == [10, 10.02]


def test_a_route_that_must_leave_the_best_three_times_is_found(tmp_path):
    town = Map(tmp_path).way(*[(x, 0) for x in range(9)])
    for x in (1, 3, 5):
        town.way((x, 0), (x + 0.5, 0.1), (x + 1, 0))
    assert routes_in(town, (0, 0), (8, 0))["overlap_share"].round(3).tolist() == [0.625] * 2


def test_both_ways_round_a_ring(tmp_path):
    ring = Map(tmp_path).way((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
    assert routes_in(ring, (0.5, 0), (0.6, 1))["km"].round(3).tolist() == [1.9, 2.1]


@pytest.mark.parametrize("measure", ["km", "minutes"])
def test_routes_on_real_streets_keep_their_limits(measure):
    network = load_roads(ROOT / "data/roads/helsinki.osm.pbf")
    pairs = np.random.default_rng(1).uniform((24.936, 60.165), (24.953, 60.178), (8, 2, 2))
    counts = []
    for start, end in pairs:
        routes = find_routes(network, start, end, count=4, measure=measure, max_overlap=0.6)
        best = Travel("road", measure, network=network).matrix(places([end]), places([start]))
        assert routes[measure][0] == pytest.approx(best[0, 0], rel=1e-3)
        assert routes[measure].max() <= 1.4 * routes[measure][0]
        assert len(routes) == 1 or largest_overlap(routes) <= 0.601
        counts.append(len(routes))
    assert max(counts) > 2


def test_stop_keeps_the_best_route_and_bad_limits_are_refused(tmp_path):
    town, monitor = Map(tmp_path).grid(3), Monitor()
    monitor.stop()
    assert len(routes_in(town, (0, 0), (2, 2), monitor=monitor)) == 1
    with pytest.raises(InputError, match="share from 0 to 1"):
        routes_in(town, (0, 0), (2, 2), max_overlap=70)


@pytest.mark.parametrize(("start", "end"), [(0, 9), (0, 8), (1, 9), (1, 8.5), (8.5, 1), (9, 1)])
def test_one_road_is_one_route_wherever_the_ends_lie_on_it(tmp_path, start, end):
    town = Map(tmp_path).way((0, 0), (9, 0)).way((9, 0), (10, 0)).way((0, 0), (-1, 0))
    assert list(routes_in(town, (start, 0), (end, 0))["km"]) == [
        pytest.approx(abs(end - start), 1e-4)
    ]
