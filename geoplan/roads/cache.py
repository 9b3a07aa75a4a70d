"""Prepared networks in the user's cache folder, as plain arrays: nothing in them can run."""

from __future__ import annotations

import hashlib
import os
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from functools import cache
from pathlib import Path

import numpy as np
import platformdirs

from geoplan.monitor import Monitor
from geoplan.roads.graph import RoadGraph
from geoplan.roads.network import RoadNetwork, prepare
from geoplan.roads.turn_graph import TurnGraph
from geoplan.roads.vehicle import Vehicle
from geoplan.roads.ways import Ways

KEPT_FILES = 12
_GRAPH_ARRAYS = [field.name for field in fields(RoadGraph)]
_TURN_ARRAYS = [field.name for field in fields(TurnGraph)]


def cache_folder() -> Path:
    return platformdirs.user_cache_path("geoplan", appauthor=False) / "roads"


def cached(
    read: Callable[[], Ways], *, name: str, key: str, stamp: str, vehicle: Vehicle, monitor: Monitor
) -> RoadNetwork:
    """The network kept under `key`, if it is whole and has this `stamp`; else a new one."""
    path = cache_folder() / f"{_digest(f'{key} {vehicle!r}')[:32]}.npz"
    stamp = _digest(f"{stamp} {vehicle!r} {_rules_digest()}")
    network = _load(path, stamp, name, vehicle)
    if network is None:
        network = prepare(read(), name, monitor)
        try:
            _save(path, stamp, network)
        except OSError as error:
            monitor.note(f"The prepared roads could not be kept for next time: {error.strerror}.")
    monitor.raise_if_stopped()
    return network


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


@cache
def _rules_digest() -> str:
    """Any change to how roads are read makes what was cached stale."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _load(path: Path, stamp: str, name: str, vehicle: Vehicle) -> RoadNetwork | None:
    # Every array has a checksum. Damage raises errors of many kinds, which all mean "rebuild".
    with suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as kept:
        if kept["stamp"] == stamp:
            graph = RoadGraph(**{array: kept[array] for array in _GRAPH_ARRAYS})
            turns = TurnGraph(**{array: kept[array] for array in _TURN_ARRAYS})
            with suppress(OSError):
                os.utime(path)
            return RoadNetwork(name, vehicle, graph, kept["connected"], kept["order"], turns)
    return None


def _save(path: Path, stamp: str, network: RoadNetwork) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    arrays = {array: getattr(network.graph, array) for array in _GRAPH_ARRAYS}
    arrays |= {array: getattr(network.turns, array) for array in _TURN_ARRAYS}
    unfinished = path.with_name(f"{uuid.uuid4().hex}.npz")
    try:
        np.savez(
            unfinished, stamp=stamp, connected=network.connected, order=network.order, **arrays
        )
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
    with suppress(OSError):
        for old in sorted(path.parent.glob("*.npz"), key=os.path.getmtime)[:-KEPT_FILES]:
            old.unlink()
