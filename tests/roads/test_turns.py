"""Turn restrictions, and roads that only start or end a trip."""

import heapq
import itertools
import math

import numpy as np
import osmium
import pytest

from geoplan.monitor import Monitor
from geoplan.roads import Vehicle, find_routes, load_roads
from geoplan.roads.segment_index import Spots
from tests.roads.maps import Map
from tests.shared_data import shared_file

STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def crossing(folder, restriction="no_left_turn", **tags):
    """From the west to the north is 1 km, or 3 km if one has to turn round 1 km further on."""
    town = Map(folder).way((-1, 0), (0, 0)).way((0, 0), (0, 1)).way((0, 0), (1, 0))
    return town.restriction(1, (0, 0), 2, restriction=restriction, **tags)


@pytest.mark.parametrize(
    ("tags", "bound"),
    [
        ({}, "car truck bike"),
        ({"except": "bicycle;psv"}, "car truck"),
        ({"except": "motorcar"}, "truck bike"),
        ({"restriction": "", "restriction:hgv": "no_left_turn"}, "truck"),
        ({"type": "restriction:hgv"}, "truck"),
        ({"restriction": "no_right_turn_on_red"}, ""),
        ({"restriction": "only_left_turn"}, ""),
    ],
    ids=str,
)
def test_whom_a_restriction_binds(tmp_path, tags, bound):
    town = crossing(tmp_path, **tags)
    for kind in ("car", "truck", "bike", "foot"):
        km = town.between((-0.5, 0), (0, 0.5), vehicle=Vehicle(kind=kind))
        assert km == pytest.approx(3 if kind in bound else 1, rel=1e-4)


def test_lines_and_routes_keep_to_a_restriction(tmp_path):
    town = crossing(tmp_path)
    travel, ends = town.travel(), ((-0.5, 0), (0, 0.5))
    km = travel.km_and_minutes(town.table(ends[1]), town.table(ends[0]), [0], [0])[0]
    routes = find_routes(travel.network, *map(town.degrees, ends), monitor=Monitor(quiet=True))
    assert [*km, *routes["km"]] == pytest.approx([3, 3], rel=1e-4)


def test_nobody_turns_round_just_past_a_banned_turn(tmp_path):
    town = crossing(tmp_path).way((0, 0), (0, -0.02)).way((0, -0.02), (0, -2))
    assert town.between((-0.5, 0), (0, 0.5)) == pytest.approx(3, rel=1e-4)


def least_km(streets, is_lawful, start, memory=4):
    """Dijkstra over the last few junctions passed. Every street is 1 km long."""
    queue, seen, best = [(0, (start,))], set(), {}
    while queue:
        km, path = heapq.heappop(queue)
        if path not in seen:
            seen.add(path)
            best.setdefault(path[-1], km)
            for step in STEPS:
                ahead = (*path, (path[-1][0] + step[0], path[-1][1] + step[1]))
                if frozenset(ahead[-2:]) in streets and is_lawful(ahead):
                    heapq.heappush(queue, (km + 1, ahead[-memory:]))
    return best


@pytest.mark.parametrize("seed", range(12))
def test_random_restrictions_agree_with_a_search_over_histories(tmp_path, seed):
    rng, town = np.random.default_rng(seed), Map(tmp_path)
    corners = list(itertools.product(range(4), repeat=2))
    pairs = [pair for pair in itertools.combinations(corners, 2) if math.dist(*pair) == 1]
    streets = {frozenset(pair): number for number, pair in enumerate(pairs, 1)}
    for pair in pairs:
        town.way(*pair)
    rules = []
    while len(rules) < 7:
        path = [corners[rng.integers(16)]]
        for step in rng.integers(4, size=rng.integers(2, 5)):
            path.append((path[-1][0] + STEPS[step][0], path[-1][1] + STEPS[step][1]))
        ways = [streets.get(frozenset(pair)) for pair in itertools.pairwise(path)]
        if None not in ways and len(set(path)) == len(path):
            rules.append((tuple(path), only := rng.random() < 0.3))
            kind = "only_straight_on" if only else "no_left_turn"
            town.restriction(ways[0], ways[1:-1] or path[1], ways[-1], restriction=kind)
    deciding = {
        junction for path, only in rules for junction in (path[1:-1] if only else path[-2:-1])
    }

    def is_lawful(ahead):
        if len(ahead) > 2 and ahead[-1] == ahead[-3] and ahead[-2] in deciding:
            return False
        for path, only in rules:
            for n in range(2, len(path)) if only else [len(path) - 1]:
                if ahead[-n - 1 : -1] == path[:n] and (ahead[-1] == path[n]) != only:
                    return False
        return True

    table = town.table(*corners)
    found = town.travel().matrix(table, table, monitor=Monitor(quiet=True))
    for column, start in enumerate(corners):
        best = least_km(streets, is_lawful, start)
        assert found[:, column] == pytest.approx([best.get(c, np.inf) for c in corners], abs=1e-3)


@pytest.mark.parametrize(
    "name",
    [
        *("andorra.osm.pbf", "columbus.osm.pbf", "krems.osm.gz", "liechtenstein-latest.osm.pbf"),
        *("poa_osm.pbf", "porto_portugal.osm.pbf", "West-Oakland.osm.bz2"),
    ],
)
def test_no_trip_in_an_extract_takes_a_banned_turn(name):
    """Trips are sent from the middle of each restriction's way to each way beside it."""
    path, rules = shared_file(f"osm/{name}"), []
    for relation in osmium.FileProcessor(path, osmium.osm.RELATION):
        ids = {(m.role, m.type): m.ref for m in relation.members}
        kind, keys = (
            relation.tags.get("restriction", ""),
            [("from", "w"), ("via", "n"), ("to", "w")],
        )
        if kind.startswith(("no_", "only_")) and all(map(ids.get, keys)):
            rules.append((*map(ids.get, keys), kind.startswith("only_")))
    network = load_roads(path)
    graph, pairs = network.graph, [(0, 0)]
    banned = set()
    for start, via, end, only in rules:
        links = np.flatnonzero((graph.junction_ids[graph.ends] == via).any(axis=1))
        leaves = graph.speeds[links, (graph.junction_ids[graph.ends[links, 0]] != via) * 1] > 0
        ways = graph.way_ids[links]
        if start != end and end in ways[leaves]:
            banned |= {(start, via, way) for way in ways if (way == end) != only and way != start}
            pairs += itertools.product(links[ways == start], links)
    ends = (Spots(link, np.full(len(link), 0.5), link * 0.0) for link in np.transpose(pairs))
    taken = set()
    for trip in filter(None, network.hierarchy.trips(*ends, "km")):
        vias = graph.junction_ids[graph.ends[trip.link, trip.end.astype(int)]]
        taken |= set(
            zip(graph.way_ids[trip.link], vias, graph.way_ids[trip.link[1:]], strict=False)
        )
    assert not taken & banned
    assert len(banned) > 10 or name not in ("columbus.osm.pbf", "porto_portugal.osm.pbf")


@pytest.fixture
def estate(tmp_path):
    """A 2 km street for residents, with a public close off its middle, and 4 km round."""
    town = Map(tmp_path).way((-1, 0), (0, 0), (0, 1), (2, 1), (2, 0), (3, 0)).grid(3, corner=(3, 0))
    return town.way((0, 0), (1, 0), (2, 0), access="destination").way((1, 0), (1, -1))


@pytest.mark.parametrize(
    ("start", "end", "km"),
    [
        ((-1, 0), (3, 0), 6),
        ((-1, 0), (1.5, 0), 2.5),
        ((0.5, 0), (3, 0), 2.5),
        ((0.5, 0), (1.5, 0), 1),
        ((-1, 0), (1, -1), 3),
        ((1, -1), (3, 0), 3),
    ],
)
def test_a_residents_street_only_starts_or_ends_a_trip(estate, start, end, km):
    assert estate.between(start, end) == pytest.approx(km, rel=1e-4)


def test_anyone_walks_through_a_residents_street(estate):
    assert estate.between((-1, 0), (3, 0), vehicle=Vehicle(kind="foot")) == pytest.approx(4, 1e-4)
