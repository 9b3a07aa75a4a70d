import math

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads import Vehicle, load_roads
from geoplan.travel import Travel
from tests.roads.maps import Map, places
from tests.shared_data import ROOT


def from_the_origin(town, *points, **options):
    """Each point's distance and snap, and the warnings."""
    travel, monitor, customers = town.travel(**options), Monitor(quiet=True), town.table(*points)
    km = travel.matrix(customers, town.table((0, 0)), monitor=monitor)[:, 0]
    near = {"rel": 1e-3, "abs": 1e-4}
    snaps = pytest.approx(list(travel.snap_km(customers)), **near)
    return pytest.approx(list(km), **near), snaps, " ".join(monitor.warnings)


@pytest.mark.parametrize("mainland_step", [1, 0.05])
@pytest.mark.parametrize("shore", [3, 30])
def test_a_customer_on_an_island_is_unreachable_and_named(tmp_path, shore, mainland_step):
    town = Map(tmp_path).grid(41, -mainland_step).grid(2, 0.4, (shore, 0))
    km, snaps, warnings = from_the_origin(town, (-1, 0), (shore, 0.2))
    assert (km, snaps) == ([1, math.inf], [0, 0])
    assert 'Unreachable by road: 1 point ("b")' in warnings


def test_an_island_is_reached_by_its_ferry_unless_ferries_are_avoided(tmp_path):
    town = Map(tmp_path).way((0, 0), (2, 0)).way((2.2, 0), (2.5, 0))
    town.way((2, 0), (2.2, 0), route="ferry", motorcar="yes")
    assert from_the_origin(town, (2.5, 0), (2.05, 0))[:2] == ([2.5, 2], [0, 0.05])
    assert from_the_origin(town, (2.5, 0), vehicle=Vehicle(avoid_ferries=True))[0] == [math.inf]


def cut_by_the_border(town):
    town.grid(2, 1, (4, 2)).way((5, 3), (9, 9)).missing.add((9, 9))


def one_way_dead_end(town):
    town.way((0, 0), (0, 2), (4, 2), oneway="yes")


def behind_a_private_road(town):
    town.way((0, 0), (0, 0.1), access="private").way((0, 0.1), (0, 2), (4, 2))


def stray_way(town):
    town.way((4, 2), (4.5, 2))


@pytest.mark.parametrize(
    "add_fragment", [cut_by_the_border, one_way_dead_end, behind_a_private_road, stray_way]
)
def test_a_customer_beside_a_fragment_snaps_to_the_main_network(tmp_path, add_fragment):
    town = Map(tmp_path).way((0, 0), (10, 0))
    add_fragment(town)
    km, snaps, warnings = from_the_origin(town, (4, 2.01))
    assert (km, snaps) == ([4], [2.01])
    assert 'cut off from the rest: 1 point ("a" 2.0 km)' in warnings


@pytest.mark.parametrize(("rim_is_cut", "km"), [(True, 10), (False, math.inf)])
def test_a_small_piece_at_the_rim_is_a_fragment_only_if_the_rim_is_a_cut(tmp_path, rim_is_cut, km):
    town = Map(tmp_path).grid(11).grid(2, 0.4, (12, 0))
    if rim_is_cut:
        town.way((10, 10), (10.5, 10), oneway="yes")
    assert from_the_origin(town, (12, 0))[0] == [km]


def test_a_point_beside_a_motorway_gets_a_warning(tmp_path):
    town = Map(tmp_path).way((0, 0), (9, 0), highway="motorway", oneway="no")
    assert 'no entrance there: 1 point ("b" 80 m)' in from_the_origin(town, (2, 0), (3, 0.08))[2]


def test_with_the_main_network_out_of_reach_a_fragment_is_unreachable(tmp_path):
    town = Map(tmp_path).way((0, 0), (10, 0))
    stray_way(town)
    assert from_the_origin(town, (4, 2.01), max_snap=1)[:2] == ([math.inf], [0.01])


@pytest.mark.parametrize("origin", [(21, 52), (179.96, -17), (15, 78)])
def test_a_point_snaps_to_the_middle_of_a_long_road(tmp_path, origin):
    town = Map(tmp_path, origin).way((0, 0), (10, 0), (10, 3), (5, 3), (5, 0.13))
    town.way((5, 0.13), (4, 1))
    km, _, warnings = from_the_origin(town, (5, 0.03))
    assert km == [5]
    assert 0.019 < town.travel().snap_km(town.table((5, 0.03)))[0] < 0.032
    assert not warnings


def test_swapped_coordinates_are_refused_with_a_hint(tmp_path):
    warsaw = Map(tmp_path, (21.0, 52.2)).grid(3)
    customers = places([(21.0, 52.2), (52.2, 21.0)])
    customers.attrs["source"] = "shops.csv"
    with pytest.raises(InputError, match=r'shops.csv, value "52.2, 21".*any road.*"b".*swapped'):
        warsaw.travel().matrix(customers, warsaw.table((0, 0)))


def test_a_point_outside_the_extract_is_told_so(tmp_path):
    town = Map(tmp_path).grid(2, 20)
    with pytest.raises(InputError, match="outside the extract"):
        from_the_origin(town, (-6, 0))
    with pytest.raises(InputError, match="Check the position, or raise --max-snap"):
        from_the_origin(town, (10, 10))
    km, snaps, warnings = from_the_origin(town, (-6, 0), (-0.4, 0), max_snap=7)
    assert (km, snaps) == ([0, 0], [6, 0.4])
    assert 'more than 0.5 km away: 1 point ("a" 6.0 km)' in warnings


def test_snaps_agree_with_shapely():
    network = load_roads(ROOT / "data/roads/helsinki.osm.pbf")
    graph = network.graph
    open_to_entry = network.sound & ~graph.enclosed
    segments = network.segments()[0][open_to_entry[graph.link_of_point[graph.segment_starts()]]]
    points = np.random.default_rng(0).uniform((24.92, 60.16), (24.97, 60.19), (300, 2))
    sphere = "+proj=aeqd +lon_0=24.945 +lat_0=60.17 +R=6371009 +units=km"
    project = Transformer.from_crs("+proj=longlat +R=6371009", sphere).transform
    roads = shapely.multilinestrings(np.stack(project(segments[..., 0], segments[..., 1]), axis=-1))
    expected = shapely.distance(shapely.points(*project(*points.T)), roads)
    found = Travel("road", network=network).snap_km(places(points))
    np.testing.assert_allclose(found, expected, atol=1e-5)
