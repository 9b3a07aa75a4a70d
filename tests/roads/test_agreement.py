"""Distances against networkx, on graphs that osmnx builds and on our own."""

import networkx as nx
import numpy as np
import osmium
import osmnx
import pandas as pd
import pytest
from scipy.sparse.csgraph import dijkstra

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads import load_roads
from geoplan.roads.road_classes import HIGHWAYS
from geoplan.travel import Travel
from tests.roads.maps import Map, places
from tests.roads.references import plain_graph, sample_junctions
from tests.shared_data import ROOT, shared_file

EXTRACTS = [
    "Delft.graphml",
    "West-Oakland.osm.bz2",
    "andorra.osm.pbf",
    "columbus.osm.pbf",
    "krems.osm.gz",
    "liechtenstein-latest.osm.pbf",
    "poa_osm.pbf",
    "porto_portugal.osm.pbf",
]


@pytest.mark.parametrize("name", EXTRACTS)
def test_every_extract_agrees_with_plain_dijkstra(name):
    network = load_roads(shared_file(f"osm/{name}"))
    chosen = sample_junctions(network, 60)
    points = places(network.graph.junctions[chosen])
    for measure in ("km", "minutes"):
        expected = dijkstra(plain_graph(network, measure), indices=chosen[:8])
        expected = expected[:, network.turns.arrived[chosen]]
        found = Travel("road", measure, network=network).matrix(points, points[:8])
        np.testing.assert_allclose(found.T, expected, rtol=1e-4, atol=1e-4)


def test_every_cell_of_porto_alegre_is_reachable_by_default():
    travel = Travel("road", network=load_roads(shared_file("osm/poa_osm.pbf")))
    cells, sites = (
        places(pd.read_csv(shared_file(f"osm/poa_{name}.csv"))[["lon", "lat"]].to_numpy())
        for name in ("hexgrid", "points_of_interest")
    )
    assert np.isfinite(travel.matrix(cells, sites)).all()
    assert 3 < travel.snap_km(cells).max() < 3.5


@pytest.fixture(scope="module")
def streets(tmp_path_factory):
    """Helsinki's plain streets, which osmnx reads as we do: the file, and osmnx's graph of it."""
    path = tmp_path_factory.mktemp("streets") / "streets.osm"
    source, placed = ROOT / "data/roads/helsinki.osm.pbf", set()
    with osmium.SimpleWriter(path) as writer:
        for item in osmium.FileProcessor(source):
            if item.is_node():
                placed.add(item.id)
                writer.add_node(item.replace(tags={}))
            elif (
                item.is_way()
                and item.tags.get("highway") in HIGHWAYS
                and all(node.ref in placed for node in item.nodes)
            ):
                tags = {"highway": "residential", "oneway": item.tags.get("oneway", "no")}
                writer.add_way(item.replace(tags=tags))
    return path, osmnx.truncate.largest_component(osmnx.graph_from_xml(path), strongly=True)


def saved(graph, folder):
    osmnx.save_graphml(graph, folder / "graph.graphml")
    return folder / "graph.graphml"


@pytest.mark.parametrize("form", ["file", "graph", "projected", "graphml"])
def test_junctions_agree_with_networkx(streets, tmp_path, form):
    path, graph = streets
    source = {
        "file": lambda: path,
        "graph": lambda: graph,
        "projected": lambda: osmnx.project_graph(graph),
        "graphml": lambda: saved(graph, tmp_path),
    }[form]()
    nodes = list(graph)[::3]
    points = places([(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in nodes])
    found = Travel("road", network=load_roads(source)).matrix(points, points[:12])
    for column, origin in enumerate(nodes[:12]):
        metres = nx.single_source_dijkstra_path_length(graph, origin, weight="length")
        np.testing.assert_allclose(found[:, column] * 1000, [metres[n] for n in nodes], rtol=1e-3)


@pytest.mark.parametrize("undirected", [False, True])
def test_a_graphs_two_way_street_is_left_either_way(tmp_path, undirected):
    town = (
        Map(tmp_path).way((0, 0), (1, 0), (4, 0)).way((4, 0), (4, 1), (0, 1), (0, 0), oneway="yes")
    )
    town.way((0, 0), (-1, 0)).way((4, 0), (5, 0)).way((4, 1), (4, 9), highway="footway")
    graph = osmnx.graph_from_xml(town.write())
    nx.set_edge_attributes(graph, 60.0, "speed_kph")
    network = load_roads(osmnx.convert.to_undirected(graph) if undirected else graph)
    travel = Travel("road", "minutes", network=network)
    customers = town.table((1, 0), (3, 0), (3, 1), (4, 2))
    minutes = travel.matrix(customers, town.table((2, 0)), monitor=Monitor(quiet=True))
    assert minutes.ravel() == pytest.approx([1, 1, 4, 3], rel=1e-3)


def test_a_graph_with_no_positions_is_refused():
    with pytest.raises(InputError, match="needs x and y"):
        load_roads(nx.path_graph(3))
