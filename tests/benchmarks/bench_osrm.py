"""A 1,000 × 1,000 matrix of driving times against OSRM, whose Python `bench_minutes` describes."""

import json

from geoplan.monitor import Monitor
from geoplan.roads import load_roads
from geoplan.travel import Travel
from tests.benchmarks.bench_minutes import run_engines
from tests.benchmarks.measure import Row, timed
from tests.roads.maps import places
from tests.roads.references import sample_junctions
from tests.shared_data import shared_file

CITIES = {"Columbus": "columbus.osm.pbf", "Porto": "porto_portugal.osm.pbf"}


def run():
    for city, name in CITIES.items():
        network, loading = timed(load_roads, shared_file(f"osm/{name}"), cache=False)
        points = network.graph.junctions[sample_junctions(network, 1000)]
        travel, table = Travel("road", "minutes", network=network), places(points)
        times = [
            timed(travel.matrix, table, table, monitor=Monitor(quiet=True))[1] for _ in range(4)
        ]
        whole, alone = loading + times[0], min(times)
        theirs = run_engines(name, "speed", json.dumps(points.tolist()))
        yield Row(f"{city}: from the file", whole, "s")
        yield Row(f"{city}: the matrix alone", alone, "s")
        fastest = min(each["preparing"] + each["table"] for each in theirs)
        yield Row(f"{city}: from the file, against OSRM", fastest / whole, "×", at_least=3)
        fastest = min(each["table"] for each in theirs)
        yield Row(f"{city}: the matrix, against OSRM's table", fastest / alone, "×", at_least=1)
