"""Driving times, and distances on foot and by bike, against OSRM and Valhalla.

The two need Python 3.12 with osrm-bindings and pyvalhalla; GEOPLAN_ENGINES_PYTHON may name it.
`python -m tests.benchmarks.bench_minutes` fits the weights of geoplan/roads/driving_times.py.
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import osmium
import pytest
from scipy.optimize import lsq_linear

from geoplan.monitor import Monitor
from geoplan.roads import Vehicle, driving_times, load_roads
from geoplan.roads.osm_file import read_osm
from geoplan.roads.snapping import Points, snap
from tests.benchmarks.measure import Row
from tests.roads.references import sample_junctions
from tests.shared_data import shared_file

FITTED = ("andorra.osm.pbf", "columbus.osm.pbf", "poa_osm.pbf")
HELD_OUT = (
    "krems.osm.gz",
    "liechtenstein-latest.osm.pbf",
    "porto_portugal.osm.pbf",
    "West-Oakland.osm.bz2",
)
TOWNS = ("krems.osm.gz", "poa_osm.pbf", "porto_portugal.osm.pbf")
PLACES = 40


def run():
    held_out = []
    for name in (*FITTED, *HELD_OUT):
        ratios = ratios_to_engines(name, "car", "minutes")
        held_out += [ratios] * (name in HELD_OUT)
        role = "held out" if name in HELD_OUT else "fitted"
        yield Row(f"{name} ({role}): car times within 10%", percent_near(ratios), "%")
    ratios = np.concatenate(held_out)
    yield Row("Held out: car times within 10%", percent_near(ratios), "%", at_least=85)
    yield Row("Held out: median ratio", np.median(ratios), "×", at_least=0.95, at_most=1.05)
    for kind, goal in (("foot", 92), ("bike", 85)):
        ratios = np.concatenate([ratios_to_engines(name, kind, "km") for name in TOWNS])
        yield Row(f"In town, {kind}: km within 10%", percent_near(ratios), "%", at_least=goal)


def percent_near(ratios):
    return 100 * np.mean(np.abs(ratios - 1) <= 0.1)


def ratios_to_engines(name, kind, measure):
    trips, engines = trips_in(name, kind)
    long = (engines["minutes"] > 2) & trips.possible
    return trips.totals(measure)[long] / engines[measure][long]


def trips_in(name, kind):
    """Our fastest trips between random junctions, and the geometric mean of the engines'."""
    network = load_roads(shared_file(f"osm/{name}"), vehicle=Vehicle(kind=kind), cache=False)
    positions = network.graph.junctions[sample_junctions(network, PLACES)]
    spots = snap(network, Points(positions, [""] * len(positions)), 1, Monitor(quiet=True))
    starts, ends = np.indices((len(positions),) * 2).reshape(2, -1)
    trips = network.hierarchy.trips(spots.pick(starts), spots.pick(ends), "minutes")
    return trips, ask_engines(name, kind, json.dumps(positions.tolist()))


def run_engines(name, kind, positions):
    python = os.environ.get("GEOPLAN_ENGINES_PYTHON", sys.executable)
    with tempfile.TemporaryDirectory() as folder:
        extract = Path(folder) / "extract.osm.pbf"
        # Valhalla needs a sorted file.
        source = osmium.MergeInputReader()
        source.add_file(str(shared_file(f"osm/{name}")))
        with osmium.SimpleWriter(extract) as writer:
            source.apply(writer)
        script = Path(__file__).with_name("routing_engines.py")
        done = subprocess.run([python, script, extract, kind, positions], capture_output=True)
    if done.returncode:
        pytest.skip(f"the engines did not run: {done.stderr.decode()[-300:]}")
    return json.loads(done.stdout.splitlines()[-1])


@cache
def ask_engines(name, kind, positions):
    answers = run_engines(name, kind, positions)
    return {
        measure: np.sqrt(np.prod([np.array(a[measure], float) for a in answers], axis=0)).ravel()
        for measure in ("km", "minutes")
    }


def fitted_weights():
    """Least squares on the relative error. No signed road is driven faster than its limit."""
    rows = []
    for name in FITTED:
        ways = read_osm(shared_file(f"osm/{name}"), Vehicle(), Monitor(quiet=True))
        graph, signed, _, branching = ways.graph_at_limits()
        terms = np.stack(list(driving_times.time_terms(graph, signed, branching)), axis=-1)
        trips, engines = trips_in(name, "car")
        legs = trips.joined
        parts = terms[legs.link, (legs.end < legs.start).astype(int)]
        sums = np.add.reduceat(parts * np.abs(legs.end - legs.start)[:, None], trips.offsets[:-1])
        ratios = trips.totals("minutes") / engines["minutes"].clip(1e-9)
        # Where the engines go quite another way, the pair says nothing of speeds.
        kept = (engines["minutes"] > 2) & (np.abs(ratios - 1) < 0.3)
        rows.append(sums[kept] / engines["minutes"][kept, None])
    rows = np.vstack(rows)
    lowest = [1, 0.92] * 3 + [2.5 / 60, 0, 0]
    return lsq_linear(rows, np.ones(len(rows)), bounds=(lowest, np.inf)).x


if __name__ == "__main__":
    for _ in range(3):
        driving_times.WEIGHTS = fitted_weights()
        print(driving_times.WEIGHTS.round(4).tolist(), flush=True)
