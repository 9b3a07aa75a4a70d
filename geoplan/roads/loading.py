"""From a file or an osmnx graph to a prepared network."""

from __future__ import annotations

import hashlib
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads.cache import cached
from geoplan.roads.network import RoadNetwork, prepare
from geoplan.roads.osm_file import read_osm
from geoplan.roads.osmnx_graph import read_graph, read_graphml
from geoplan.roads.pruning import pruned
from geoplan.roads.vehicle import Vehicle

if TYPE_CHECKING:
    from networkx import Graph

_REMEDY = "Name an OpenStreetMap extract (.osm.pbf, .osm, .osm.gz, .osm.bz2) or osmnx GraphML."


def load_roads(
    source: str | os.PathLike[str] | Graph,
    *,
    vehicle: Vehicle | None = None,
    around: ArrayLike | None = None,
    cache: bool = True,
    monitor: Monitor | None = None,
) -> RoadNetwork:
    """The roads of an OpenStreetMap extract, a GraphML file or an osmnx graph; by default a car's.

    Give a country's extract the (longitude, latitude) pairs that it is wanted `around`. Its small
    streets are then kept only near them. With `cache`, a file is prepared only once for each
    vehicle, until its content changes.
    """
    vehicle, monitor = vehicle or Vehicle(), monitor or Monitor()
    if not isinstance(source, str | os.PathLike):
        return prepare(read_graph(source, vehicle, monitor), "the graph", monitor)
    path = Path(source)
    try:
        if not path.is_file():
            raise InputError("There is no such file.", _REMEDY, source=str(path))
        with path.open("rb") as file:
            reader = read_graphml if b"<graphml" in file.read(2000) else read_osm
            file.seek(0)
            stamp = hashlib.file_digest(file, "sha256").hexdigest() if cache else ""
    except OSError as error:
        problem = f"The file cannot be read: {error.strerror}."
        raise InputError(problem, _REMEDY, source=str(path)) from error
    read = partial(reader, path, vehicle, monitor)
    places = None if around is None else np.unique(np.reshape(around, (-1, 2)) * 1.0, axis=0)
    if not cache:
        ways, detail = pruned(read(), places, monitor)
        return prepare(ways, path.name, monitor, detail)
    return cached(
        read,
        name=path.name,
        key=str(path.resolve()),
        stamp=stamp,
        vehicle=vehicle,
        monitor=monitor,
        around=places,
    )
