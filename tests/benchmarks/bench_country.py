"""A made-up country of 8 million junctions, and what pruning changes on real extracts."""

import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np

from geoplan.monitor import Monitor
from geoplan.roads import Vehicle, load_roads, pruning
from geoplan.roads.osm_file import read_osm
from geoplan.travel import Travel
from tests.benchmarks.bench_minutes import FITTED, HELD_OUT
from tests.benchmarks.measure import Row, in_fresh_process
from tests.roads.maps import places
from tests.roads.references import sample_junctions
from tests.shared_data import shared_file
from tests.tools.make_region import write_region

SIZE = 1000
# The fewer the points, the more is pruned.
POINTS, DRAWS = 4, 30


def run(is_wanted):
    if is_wanted("made-up"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "country.osm.pbf"
            in_fresh_process(write_region, path, 8_000_000)
            yield from made_up_country(path)
    if is_wanted("real"):
        yield from real_extracts()


def made_up_country(path):
    junctions, points = in_fresh_process(junctions_and_points, path)[0]
    yield Row("Made-up country", junctions, "junctions", at_least=8_000_000)
    for name, chosen, goal in (
        ("From the file to a 1,000 × 1,000 matrix", points[: 2 * SIZE], 600),
        ("A second run", points[: 2 * SIZE], 60),
        ("A run with other points", points[2 * SIZE :], None),
    ):
        kept, seconds, peak = in_fresh_process(measure, path, chosen)
        yield Row(f"{name}, on {kept:,} junctions", seconds, "s", at_most=goal)
        yield Row(f"{name}: peak memory", peak, "MB", at_most=5000)


def junctions_and_points(path):
    ways = read_osm(path, Vehicle(), Monitor())
    points = np.random.default_rng(0).choice(ways.positions, 4 * SIZE)
    return len(ways.junctions(*ways.links[1:])[1]), points


def measure(path, points):
    with patch("geoplan.roads.cache.cache_folder", lambda: path.parent / "cache"):
        network = load_roads(path, around=points)
    tables = places(points[:SIZE]), places(points[SIZE:])
    matrix = Travel("road", network=network).matrix(*tables, monitor=Monitor(quiet=True))
    assert np.isfinite(matrix).all()
    return network.graph.junction_count


def real_extracts():
    """None of them is large enough to be pruned, so here it is forced."""
    changes = {"km": [], "minutes": []}
    for name in (*FITTED, *HELD_OUT):
        path = shared_file(f"osm/{name}")
        ways, whole = read_osm(path, Vehicle(), Monitor()), load_roads(path, cache=False)
        chosen = sample_junctions(whole, POINTS * DRAWS)
        for rows in chosen[: len(chosen) // POINTS * POINTS].reshape(-1, POINTS):
            points = whole.graph.junctions[rows]
            with (
                patch.multiple(pruning, MOST_LINKS=0, RADII_KM=(3.0,)),
                patch("geoplan.roads.loading.read_osm", lambda *_, ways=ways: ways),
            ):
                near = load_roads(path, around=points, cache=False)
            for unit, found in changes.items():
                ours, true = (
                    Travel("road", unit, network=each).matrix(
                        places(points), places(points), monitor=Monitor(quiet=True)
                    )[~np.eye(POINTS, dtype=bool)]
                    for each in (near, whole)
                )
                found += np.where(ours == true, 0, np.abs(ours / true - 1)).tolist()
    for unit, found in changes.items():
        name = f"Pruned by force, {len(found):,} trips in {unit}"
        share = 1000 * np.mean(np.array(found) > 0.01)
        yield Row(f"{name}: changed by over 1%", share, "in 1,000", at_most=1)
        yield Row(f"{name}: the largest change", 100 * max(found), "%")
