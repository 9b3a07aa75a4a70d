"""Asks OSRM and Valhalla for a matrix. It runs in their Python, and needs nothing of ours.

python routing_engines.py EXTRACT.osm.pbf car|bike|foot POSITIONS_AS_JSON prints, for each engine,
its km and its minutes from each position to each. With `speed` in place of the vehicle, it prints
the seconds that each of OSRM's two algorithms takes.
"""

import json
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

PROFILES = {"car": ("car", "auto"), "bike": ("bicycle",) * 2, "foot": ("foot", "pedestrian")}


def call(*command):
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


def prepared_osrm(extract, profile, algorithm, folder):
    import osrm

    home, base = Path(osrm.__file__).parent, folder / "map.osrm"
    (folder / "map.osm.pbf").write_bytes(extract.read_bytes())
    rules = home / "share" / "profiles" / f"{profile}.lua"
    call(home / "bin" / "osrm-extract", "-p", rules, folder / "map.osm.pbf")
    for step in {"MLD": ("partition", "customize"), "CH": ("contract",)}[algorithm]:
        call(home / "bin" / f"osrm-{step}", base)
    return osrm.OSRM(storage_config=str(base), algorithm=algorithm, use_shared_memory=False)


def osrm_seconds(extract, algorithm, positions, folder):
    import osrm

    times = [time.perf_counter()]
    engine = prepared_osrm(extract, "car", algorithm, folder)
    times.append(time.perf_counter())
    for _ in range(3 if algorithm == "CH" else 1):
        engine.Table(osrm.TableParameters(coordinates=list(map(tuple, positions))))
        times.append(time.perf_counter())
    preparing, *tables = (later - earlier for earlier, later in pairwise(times))
    return {"preparing": preparing, "table": min(tables)}


def by_osrm(extract, profile, positions, folder):
    import osrm

    engine = prepared_osrm(extract, profile, "MLD", folder)
    asked = osrm.TableParameters(
        coordinates=list(map(tuple, positions)), annotations=["duration", "distance"]
    )
    table = engine.Table(asked)
    return {"km": scaled(table["distances"], 1000), "minutes": scaled(table["durations"], 60)}


def by_valhalla(extract, costing, positions, folder):
    import valhalla

    (folder / "tiles").mkdir()
    config = valhalla.get_config(tile_extract="", tile_dir=folder / "tiles")
    config["service_limits"][costing]["max_matrix_location_pairs"] = len(positions) ** 2
    (folder / "config.json").write_text(json.dumps(config))
    builder = Path(valhalla.__file__).parent / "bin" / "valhalla_build_tiles"
    call(builder, "-c", folder / "config.json", extract)
    places = [{"lon": lon, "lat": lat} for lon, lat in positions]
    asked = {"sources": places, "targets": places, "costing": costing, "verbose": False}
    table = valhalla.Actor(folder / "config.json").matrix(asked)["sources_to_targets"]
    return {"km": table["distances"], "minutes": scaled(table["durations"], 60)}


def scaled(rows, unit):
    return [
        [value / unit if isinstance(value, int | float) else None for value in row] for row in rows
    ]


if __name__ == "__main__":
    extract, kind, positions = Path(sys.argv[1]), sys.argv[2], json.loads(sys.argv[3])
    with tempfile.TemporaryDirectory() as name:
        if kind == "speed":
            engines = [(osrm_seconds, "MLD"), (osrm_seconds, "CH")]
        else:
            engines = zip((by_osrm, by_valhalla), PROFILES[kind], strict=True)
        print(json.dumps([ask(extract, own, positions, Path(name)) for ask, own in engines]))
