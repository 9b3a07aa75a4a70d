"""A large map keeps its small streets only near the points, and still gives the right distances."""

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

import geoplan
from geoplan.monitor import Monitor
from geoplan.roads import cache, contraction, load_roads, osm_file, pruning, through_links
from geoplan.travel import Travel
from tests.roads.maps import Map, places
from tests.roads.references import sample_junctions
from tests.shared_data import ROOT, shared_file

WEST, EAST = (0.5, 1), (40.5, 1)


@pytest.fixture(autouse=True)
def every_map_is_large(monkeypatch, tmp_path):
    monkeypatch.setattr(pruning, "MOST_LINKS", 0)
    monkeypatch.setattr(pruning, "RADII_KM", (3.0,))
    monkeypatch.setattr(through_links, "CELL_SIZES", (20, 500))
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache")


@pytest.fixture
def country(tmp_path):
    """Three villages along 42 km of main road."""
    country = Map(tmp_path).way(*[(east, 0) for east in range(43)], highway="primary")
    for east in (0, 20, 40):
        country.grid(3, corner=(east, 1)).way((east + 1, 0), (east + 1, 1))
    return country


def compared(country, *points, within=1e-5):
    """The pruned network, after checking its km and minutes against the whole one's."""
    table, path = country.table(*points), country.write()
    near = load_roads(path, around=table.get_coordinates(), cache=False)
    whole = load_roads(path, cache=False)
    for measure in ("km", "minutes"):
        found, true = (Travel("road", measure, network=each) for each in (near, whole))
        assert np.isfinite(true.matrix(table, table)).all()
        assert found.matrix(table, table) == pytest.approx(true.matrix(table, table), within)
    assert near.graph.km.sum() < whole.graph.km.sum() - 10
    return near


def test_a_village_far_from_the_points_is_left_out_and_its_junction_still_costs_time(country):
    graph = compared(country, WEST, EAST).graph
    assert graph.km.max() == pytest.approx(40, rel=1e-4)


def test_small_streets_that_lead_to_a_point_are_kept_however_long(country):
    """Each way is a piece of its own, and the way in is not the way out."""
    for north in range(3, 15):
        country.way((0, north), (0, north + 1), oneway="yes")
        country.way((2, north + 1), (2, north), oneway="yes")
    compared(country.grid(3, corner=(0, 15)), (1, 17), EAST, within=1e-3)


def test_a_small_street_that_joins_two_main_roads_is_kept(country):
    country.way((10, 0), (10, 5)).way((10, 5), (10, 30), highway="primary")
    compared(country, (10, 29), EAST)


def test_a_short_cut_is_kept_unless_it_is_only_for_residents(country):
    country.way((42, 0), (42, -20), highway="primary").way((10, 0), (30, -9), (42, -20))
    compared(country.way((9, 0), (42, -20), access="destination"), WEST, (42, -20))


def test_a_point_far_from_any_road_gets_its_nearest(country):
    compared(country.way((41, 3), (41, 4), (42, 4)), WEST, (42, 8.5))


def test_a_turn_into_a_far_small_street_stays_compulsory(tmp_path):
    country = Map(tmp_path).way((0, 0), (10, 0), highway="primary")
    country.way((10, 0), (12, 0), (30, 0), highway="primary").way((10, 0), (10, 1), (12, 0))
    country.restriction(1, (10, 0), 3, restriction="only_left_turn").grid(3, corner=(20, 9))
    compared(country, (0, 0), (30, 0))


def test_a_point_where_the_streets_were_left_out_is_named(country):
    network = load_roads(country.write(), around=[country.degrees(WEST)])
    monitor = Monitor(quiet=True)
    Travel("road", network=network).matrix(
        country.table(WEST, (21, 1)), country.table(WEST), monitor=monitor
    )
    (warning,) = [text for text in monitor.warnings if "small streets" in text]
    assert '1 point ("b"' in warning


def test_other_points_need_no_second_reading_and_the_same_points_no_work(country):
    country.restriction(1, (1, 0), 8, restriction="no_left_turn")
    path, stages, networks = country.write(), [], []
    for point in (WEST, EAST, EAST):
        seen = []
        around = [country.degrees(point)]
        networks.append(load_roads(path, around=around, monitor=Monitor(seen.append)))
        stages.append({each.stage.split()[0] for each in seen} & {"Reading", "Choosing"})
    assert stages == [{"Reading", "Choosing"}, {"Choosing"}, set()]
    fresh = load_roads(path, around=around, cache=False)
    for network in networks[1:]:
        assert np.array_equal(network.turns.head, fresh.turns.head)
        assert network.lacks_streets_at(np.array([country.degrees(WEST), *around])).tolist() == [
            1,
            0,
        ]
    assert load_roads(path).detail is None


def test_with_no_points_only_the_main_roads_are_drawn(country):
    assert set(load_roads(country.write(), around=()).segments()[1]) == {"primary"}


def test_a_study_says_what_was_left_out(country):
    result = geoplan.locate(country.table(WEST, EAST), open=1, roads=country.write())
    assert any("Further than 3 km from your points" in note for note in result.notes)


@pytest.mark.parametrize("seed", range(10))
def test_no_distance_between_terminals_changes(seed):
    chance, size = np.random.default_rng(seed), 400
    points = chance.random((size, 2)).round(2)
    ends = np.column_stack(
        [np.arange(size).repeat(3), KDTree(points).query(points, 4)[1][:, 1:].ravel()]
    )
    km = np.where(chance.random(ends.shape) < 0.3, np.inf, chance.integers(1, 9, ends.shape))
    terminals = chance.random(size) < 0.03
    kept = through_links.through_links(ends, km, points, terminals, np.zeros(len(km), bool), print)

    def distances(links):
        table = np.full((size, size), np.inf)
        for side in (0, 1):
            np.minimum.at(table, (ends[links, side], ends[links, 1 - side]), km[links, side])
        return dijkstra(table, indices=np.flatnonzero(terminals))[:, terminals]

    assert kept.mean() < 0.5
    assert np.array_equal(distances(kept), distances(slice(None)))


def test_the_nodes_of_a_large_file_wait_on_disk(monkeypatch):
    path = ROOT / "data/roads/helsinki.osm.pbf"
    in_memory = load_roads(path, cache=False).graph.points
    monkeypatch.setattr(osm_file, "_MOST_BYTES_IN_MEMORY", 0)
    assert np.array_equal(load_roads(path, cache=False).graph.points, in_memory)


@pytest.mark.parametrize("measure", ["km", "minutes"])
def test_real_trips_keep_their_length(measure, monkeypatch):
    path = shared_file("osm/liechtenstein-latest.osm.pbf")
    whole = load_roads(path, cache=False)
    points = whole.graph.junctions[sample_junctions(whole, 4)]
    monkeypatch.setattr(contraction, "_MANY_JUNCTIONS", 0)
    near = load_roads(path, around=points, cache=False)
    found, true = (
        Travel("road", measure, network=each).matrix(places(points), places(points))
        for each in (near, whole)
    )
    assert near.graph.junction_count < 0.9 * whole.graph.junction_count
    assert found == pytest.approx(true, rel=1e-3)
