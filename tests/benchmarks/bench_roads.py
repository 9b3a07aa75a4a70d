"""Road matrices against osmnx, networkx, pandana and SciPy; a million junctions; alternatives."""

import os
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import osmium
import osmnx
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from geoplan.monitor import Monitor
from geoplan.roads import Vehicle, find_routes, load_roads
from geoplan.roads.access import way_rule
from geoplan.travel import Travel
from tests.benchmarks.measure import Row, in_fresh_process, timed
from tests.roads.maps import places
from tests.roads.references import largest_overlap, plain_graph, sample_junctions
from tests.shared_data import SHARED_DATA
from tests.tools.make_region import write_region

CITIES = {"Columbus": "columbus.osm.pbf", "Porto": "porto_portugal.osm.pbf"}
SIZE = 1000
# The slow peers answer for this many origins, and their times are scaled up.
NETWORKX_ORIGINS, PANDANA_ORIGINS, SCIPY_ORIGINS = 15, 50, 250


def run():
    with tempfile.TemporaryDirectory() as folder:
        for city, name in CITIES.items():
            yield from against_peers(city, SHARED_DATA / "osm" / name, Path(folder))
        yield from across_porto()
        yield from a_million_junctions(Path(folder))


def matrix_of(network, customers, sites):
    return Travel("road", network=network).matrix(customers, sites, monitor=Monitor(quiet=True))


def against_peers(city, path, folder):
    network, loading = timed(load_roads, path, cache=False)
    chosen = sample_junctions(network, 2 * SIZE)
    origins, targets = chosen[:SIZE], chosen[SIZE:]
    tables = [places(network.graph.junctions[rows]) for rows in (targets, origins)]
    ours, first = timed(matrix_of, network, *tables)
    alone = min(timed(matrix_of, network, *tables)[1] for _ in range(3))
    yield Row(f"{city}: from the file to a 1,000 × 1,000 matrix, no cache", loading + first, "s")
    yield Row(f"{city}: the matrix alone, with snapping", alone, "s")

    graph, osmnx_loading = timed(osmnx.graph_from_xml, drivable_xml(path, folder))
    nodes = [node for node in network.graph.junction_ids[origins].tolist() if node in graph]
    _, seconds = timed(networkx_rows, graph, nodes[:NETWORKX_ORIGINS])
    networkx = seconds * SIZE / NETWORKX_ORIGINS
    whole = (osmnx_loading + networkx) / (loading + first)
    yield Row(f"{city}: from the file, against osmnx with networkx", whole, "×", at_least=20)
    yield Row(f"{city}: the matrix, against networkx", networkx / alone, "×", at_least=200)
    del graph

    plain, arrived = plain_graph(network, "km"), network.turns.arrived[targets]
    theirs, seconds = timed(lambda: dijkstra(plain, indices=origins[:SCIPY_ORIGINS])[:, arrived])
    ratio = seconds * SIZE / SCIPY_ORIGINS / alone
    yield Row(f"{city}: the matrix, against SciPy's Dijkstra", ratio, "×", at_least=4)
    error = np.abs(ours.T[:SCIPY_ORIGINS] / theirs - 1).max()
    yield Row(f"{city}: largest difference from SciPy", 100 * error, "%", at_most=0.1)
    try:
        ratio = in_fresh_process(pandana_seconds, network.graph, origins, targets)[0] / alone
    except ImportError:
        ratio = float("nan")
    yield Row(f"{city}: the matrix, against pandana", ratio, "×", at_least=20)


def drivable_xml(path, folder):
    """osmnx reads no PBF and filters nothing. Making its input is not counted against it."""
    target = folder / f"{path.name}.osm"
    with osmium.BackReferenceWriter(target, path) as writer:
        for way in osmium.FileProcessor(path).with_locations():
            whole = way.is_way() and all(node.location.valid() for node in way.nodes)
            if whole and way_rule(dict(way.tags), Vehicle()):
                writer.add_way(way)
    return target


def networkx_rows(graph, origins):
    return [len(nx.single_source_dijkstra_path_length(graph, o, weight="length")) for o in origins]


def pandana_seconds(graph, origins, targets):
    import pandana

    # Its C++ prints progress, which must stay out of the table.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    x, y = map(pd.Series, graph.junctions.T)
    metres = pd.DataFrame({"metres": graph.arc_costs("km") * 1000})
    peer = pandana.Network(x, y, *map(pd.Series, graph.arcs[:2]), metres, twoway=False)
    pairs = np.repeat(origins[:PANDANA_ORIGINS], SIZE), np.tile(targets, PANDANA_ORIGINS)
    return timed(peer.shortest_path_lengths, *pairs)[1] * SIZE / PANDANA_ORIGINS


def across_porto():
    network = load_roads(SHARED_DATA / "osm" / CITIES["Porto"], cache=False)
    ends = (-8.68, 41.165), (-8.57, 41.15)
    routes, seconds = timed(find_routes, network, *ends, monitor=Monitor(quiet=True))
    yield Row("Across Porto: routes found", len(routes), "routes", at_least=3)
    yield Row("Across Porto: the search", seconds, "s")
    yield Row("Across Porto: largest overlap", 100 * largest_overlap(routes), "%", at_most=70)
    slower = routes["minutes"].max() / routes["minutes"].min() - 1
    yield Row("Across Porto: the slowest is slower by", 100 * slower, "%", at_most=40)


def a_million_junctions(folder):
    path = folder / "region.osm.pbf"
    in_fresh_process(write_region, path, 1_000_000)
    (junctions, preparing, measuring), _, peak = in_fresh_process(prepare_and_measure, path)
    yield Row("Generated region", junctions, "junctions", at_least=1_000_000)
    yield Row("Generated region: from the file to ready", preparing, "s", at_most=300)
    yield Row("Generated region: a 10,000 × 500 matrix", measuring, "s", at_most=30)
    yield Row("Generated region: peak memory", peak, "MB", at_most=4000)


def prepare_and_measure(path):
    network, loading = timed(load_roads, path, cache=False)
    corners = np.reshape(network.bounds, (2, 2))
    points = places(np.random.default_rng(0).uniform(*corners, (10_500, 2)))
    _, warming = timed(matrix_of, network, points[:1], points[:1])
    matrix, measuring = timed(matrix_of, network, points[500:], points[:500])
    assert np.isfinite(matrix).all()
    return network.graph.junction_count, loading + warming, measuring
