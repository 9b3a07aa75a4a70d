"""Where RoutingKit is missing or cannot run, plain Dijkstra gives the same distances."""

import sys

import numpy as np
import pytest

import geoplan
from geoplan.roads import contraction, load_roads
from geoplan.travel import Travel
from tests.roads.maps import Map, places
from tests.shared_data import ROOT

HELSINKI = ROOT / "data/roads/helsinki.osm.pbf"


@pytest.fixture
def uninstall(monkeypatch):
    def uninstall():
        monkeypatch.setitem(sys.modules, "routingkit_cch", None)
        contraction._routingkit.cache_clear()

    yield uninstall
    contraction._routingkit.cache_clear()


@pytest.mark.parametrize("measure", ["km", "minutes"])
@pytest.mark.parametrize("towards_site", [False, True])
def test_matrices_and_trips_are_the_same(uninstall, measure, towards_site):
    pytest.importorskip("routingkit_cch")
    fast = load_roads(HELSINKI, cache=False)
    anywhere = np.random.default_rng(0).uniform(*np.reshape(fast.bounds, (2, 2)), (30, 2))
    customers = places(np.vstack([anywhere, fast.graph.junctions[:10]]))

    def measured(network):
        travel = Travel("road", measure, network=network, towards_site=towards_site)
        trips = travel.km_and_minutes(customers, customers, range(40), np.arange(40) % 7)
        return travel.matrix(customers, customers[25:32]), trips[measure == "minutes"]

    matrix, trips = measured(fast)
    uninstall()
    slow = load_roads(HELSINKI, cache=False)
    assert len(fast.order) > len(slow.order) == 0
    assert np.array_equal(measured(slow)[0], matrix)
    assert measured(slow)[1] == pytest.approx(trips, rel=1e-5)


def test_a_study_says_so_and_an_island_stays_unreachable(uninstall, tmp_path):
    uninstall()
    town = Map(tmp_path).grid(4).grid(3, corner=(9, 0))
    path, ends = town.write(), town.table((3, 3), (10, 1))
    result = geoplan.locate(town.table((0, 0), (3, 3)), open=1, roads=path)
    assert any("The distances are the same, but take longer" in note for note in result.notes)
    km, _ = town.travel().km_and_minutes(ends, town.table((0, 0)), [0, 1], [0, 0])
    assert km == pytest.approx([6, np.inf], rel=1e-4)


def test_a_processor_without_avx2_never_loads_it(uninstall, monkeypatch):
    monkeypatch.setattr("platform.machine", lambda: "AMD64")
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_features", lambda: {"avx2": False})
    contraction._routingkit.cache_clear()
    assert not contraction.is_available()
