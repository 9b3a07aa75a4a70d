"""Whole runs of the command, each in a new process and with no road cache."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import Row, timed
from tests.shared_data import shared_file


def run():
    with tempfile.TemporaryDirectory() as folder:

        def geoplan(*words):
            line = [sys.executable, "-m", "geoplan", *map(str, words)]
            settings = {**os.environ, "XDG_CACHE_HOME": folder}
            return timed(subprocess.check_output, line, env=settings, stderr=subprocess.DEVNULL)

        yield Row("`geoplan --help`", geoplan("--help")[1], "s", at_most=0.3)
        yield Row("`geoplan demo -o out`", geoplan("demo", "-o", f"{folder}/demo")[1], "s")
        yield _three_rows(Path(folder), geoplan)
        osm = shared_file("osm")
        printed, seconds = geoplan(
            *("locate", osm / "poa_hexgrid.csv", "--sites", osm / "poa_points_of_interest.csv"),
            *("--roads", osm / "poa_osm.pbf", "--weight", "population", "--open", 4),
            *("-o", f"{folder}/poa", "--json"),
        )
        assert json.loads(printed)["status"] == "optimal"
        yield Row("Porto Alegre on roads, from files to a proven plan", seconds, "s", at_most=30)


def _three_rows(folder, geoplan):
    """The quickest of three runs each, taken in turns."""
    path = folder / "three.csv"
    path.write_text("id,lon,lat\na,21.0,52.2\nb,19.9,50.1\nc,17.0,51.1\n")
    bare = [sys.executable, "-c", "import geopandas"]
    runs = [
        (geoplan("locate", path, "--open", 1)[1], timed(subprocess.check_call, bare)[1])
        for _ in range(3)
    ]
    ours, theirs = map(min, zip(*runs, strict=True))
    return Row("`geoplan locate` on three rows ÷ `import geopandas`", ours / theirs, "×", at_most=2)
