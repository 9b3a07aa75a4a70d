"""Makes a country fit a laptop: small streets are kept only where the user's points need them."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from geoplan.arrays import Flags, Floats
from geoplan.geo.distances import unit_vectors
from geoplan.monitor import Monitor
from geoplan.roads.access import Rule
from geoplan.roads.graph import EARTH_KM, Ints, RoadGraph, km_along
from geoplan.roads.road_classes import FERRY, ROAD_CLASSES
from geoplan.roads.through_links import through_links
from geoplan.roads.ways import Ways

# A map with no more links is kept whole.
MOST_LINKS = 2_500_000
# The largest radius is taken within which there are no more links than that.
RADII_KM = (3.0, 2.0, 1.0)
_MAIN_CLASSES = [*range(ROAD_CLASSES.index("road") + 1), FERRY]
# Of a way's nodes in a cell of this many degrees, one stands for all.
_CELL = 0.003
_AT_ONCE = 1_000_000


class Detail(NamedTuple):
    """Where the small streets were kept."""

    centres: Floats
    radius_km: float

    def lacks(self, positions: Floats) -> Flags:
        return _km_to(self.centres, positions, self.radius_km) > self.radius_km / 2


def is_too_large(ways: Ways) -> bool:
    return len(ways.nodes) > MOST_LINKS and len(ways.links[0]) > MOST_LINKS


def pruned(ways: Ways, around: Floats | None, monitor: Monitor) -> tuple[Ways, Detail | None]:
    """The main roads, the small streets near the points, and the shortest ways between those."""
    if around is None or not is_too_large(ways):
        return ways, None

    def report(done: float) -> None:
        monitor.raise_if_stopped()
        monitor.progress("Choosing the roads that your points need", done)

    report(0)
    way, starts, stops = ways.links
    whole = np.isin(ways.rules[:, 0], _MAIN_CLASSES)[ways.rule]
    # A restriction that lacks one of its ways would be passed over.
    named = [way for r in ways.restrictions for way in (*r.from_ways, *r.via_ways, *r.to_ways)]
    whole |= np.isin(ways.ids, named)
    away = _km_from_points(ways, around)
    radius = next((r for r in RADII_KM if (away <= r)[way].sum() <= MOST_LINKS), RADII_KM[-1])
    whole |= away <= radius
    report(0)
    ends, junction_ids = ways.junctions(starts, stops)
    kept, near, size = whole[way], (away <= radius)[way], len(junction_ids)
    if len(around):
        places = np.empty((size, 2))
        places[ends[:, 0]], places[ends[:, 1]] = ways.positions[starts], ways.positions[stops]
        rim = np.logical_and(
            *(np.bincount(ends[each].ravel(), None, size) for each in (near, ~near))
        )
        kept = through_links(ends, _costs(ways, way, starts, stops), places, rim, kept, report)
    branching = junction_ids[np.bincount(ends.ravel()) > 2]
    return ways.picked(whole, starts[kept], stops[kept], branching), Detail(around, radius)


def _costs(ways: Ways, way: Ints, starts: Ints, stops: Ints) -> Floats:
    """The km of each link and direction. A road for residents is the last resort."""
    along = km_along(ways.positions, np.cumsum(ways.sizes) - ways.sizes)
    km = (along[stops] - along[starts]).astype(np.float32)
    km[ways.rules[ways.rule, Rule._fields.index("local")][way] > 0] *= 1000
    return np.where((ways.rules[:, 1:3] > 0)[ways.rule[way]], km[:, None], np.inf)


def _km_to(centres: Floats, positions: Floats, within_km: float) -> Floats:
    tree = KDTree(unit_vectors(centres) * EARTH_KM)
    parts = np.array_split(positions, 1 + len(positions) // _AT_ONCE)
    return np.concatenate(
        [tree.query(unit_vectors(p) * EARTH_KM, distance_upper_bound=within_km)[0] for p in parts]
    )


def _km_from_points(ways: Ways, points: Floats) -> Floats:
    """For each way. The road nearest to a point counts as a point, however far off it is."""
    first = np.cumsum(ways.sizes) - ways.sizes
    sampled = np.zeros(len(ways.nodes), dtype=bool)
    sampled[first] = True
    for degrees in ways.positions.T:
        sampled[1:] |= np.diff(degrees // _CELL) != 0
    rows = np.flatnonzero(sampled & np.isfinite(ways.positions[:, 0]))
    samples, within = ways.positions[rows], RADII_KM[0]
    sample_km = _km_to(points, samples, within)
    # Only a point with no road near it needs the search among all the roads.
    remote = points[np.isinf(_km_to(samples[sample_km <= 0.5], points, 0.5))]
    if len(remote):
        tree = KDTree(unit_vectors(samples), balanced_tree=False, compact_nodes=False)
        nearest = samples[tree.query(unit_vectors(remote))[1]]
        sample_km = np.minimum(sample_km, _km_to(nearest, samples, within))
    km = np.full(len(ways.ids), np.inf)
    np.minimum.at(km, np.searchsorted(first, rows, side="right") - 1, sample_km)
    return km


def merge_links(graph: RoadGraph) -> RoadGraph:
    """Joins the links of a way wherever nothing branches off any more. Times stay as they are."""
    plain = np.bincount(graph.ends.ravel()) == 2
    goes_on = (graph.ends[:-1, 1] == graph.ends[1:, 0]) & plain[graph.ends[1:, 0]]
    for each in (graph.way_ids, graph.road_class, graph.local):
        goes_on &= each[:-1] == each[1:]
    begins = np.r_[True, ~goes_on]
    starts, merged = np.flatnonzero(begins), np.cumsum(begins) - 1
    km = np.add.reduceat(graph.km, starts)
    hours = np.add.reduceat(graph.km[:, None] / graph.speeds.clip(1e-9), starts)
    speeds = graph.speeds[starts]
    np.divide(km[:, None], hours, out=speeds, where=(speeds > 0) & (hours > 0))

    before = np.cumsum(graph.km) - graph.km
    link = graph.link_of_point
    along = (before - before[starts][merged])[link] + graph.shares * graph.km[link]
    repeated = graph.first[:-1][~begins]
    shares = np.delete(along / km.clip(1e-12)[merged][link], repeated).clip(0, 1)
    first = np.r_[0, np.cumsum(np.add.reduceat(np.diff(graph.first) - ~begins, starts))]
    shares[first[1:] - 1] = 1
    ends = np.column_stack([graph.ends[starts, 0], graph.ends[np.r_[starts[1:], 0] - 1, 1]])
    junctions, ends = np.unique(ends, return_inverse=True)
    alike = ("road_class", "toll", "paved", "local", "enclosed", "way_ids")
    anywhere = ("at_border", "at_quay", "at_limit")
    return replace(
        graph,
        points=np.delete(graph.points, repeated, axis=0),
        shares=shares,
        signals=np.delete(graph.signals, repeated),
        first=first,
        ends=ends.reshape(-1, 2),
        km=km,
        speeds=speeds,
        junction_ids=graph.junction_ids[junctions],
        **{name: getattr(graph, name)[starts] for name in alike},
        **{name: np.maximum.reduceat(getattr(graph, name), starts) for name in anywhere},
    )
