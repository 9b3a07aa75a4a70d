"""Prepared networks in the user's cache folder, as plain arrays: nothing in them can run."""

from __future__ import annotations

import hashlib
import json
import os
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import platformdirs

from geoplan.arrays import Floats
from geoplan.monitor import Monitor
from geoplan.roads.contraction import is_available
from geoplan.roads.graph import RoadGraph
from geoplan.roads.network import RoadNetwork, prepare
from geoplan.roads.pruning import Detail, is_too_large, pruned
from geoplan.roads.restrictions import Restriction
from geoplan.roads.turn_graph import TurnGraph
from geoplan.roads.vehicle import Vehicle
from geoplan.roads.ways import Ways

KEPT_FILES = 12
KEPT_BYTES = 6e9

Kept = TypeVar("Kept")


def cache_folder() -> Path:
    return platformdirs.user_cache_path("geoplan", appauthor=False) / "roads"


def cached(
    read: Callable[[], Ways],
    *,
    name: str,
    key: str,
    stamp: str,
    vehicle: Vehicle,
    monitor: Monitor,
    around: Floats | None = None,
) -> RoadNetwork:
    """The network kept under `key`, if it is whole and has this `stamp`; else a new one.

    A pruned network is kept for its points, beside all the ways, which serve for other points.
    """
    places = "" if around is None else hashlib.sha256(around.tobytes()).hexdigest()
    whole, near, all_ways = (
        cache_folder() / f"{_digest(f'{key} {vehicle!r} {part}')[:32]}.npz"
        for part in ("", places, "ways")
    )
    stamp = _digest(f"{stamp} {vehicle!r} {_rules_digest()} {is_available()}")
    restore = partial(_network_from, name=name, vehicle=vehicle)
    network = _load(whole, stamp, restore) or _load(near, stamp, restore)
    if network is None:
        ways = _load(all_ways, stamp, partial(_ways_from, vehicle=vehicle))
        if ways is None:
            ways = read()
            if around is not None and is_too_large(ways):
                rules = json.dumps(ways.restrictions).encode()
                _save(all_ways, monitor, stamp=stamp, restrictions=rules, **_arrays(ways))
        ways, detail = pruned(ways, around, monitor)
        network = prepare(ways, name, monitor, detail)
        parts = _arrays(network) | _arrays(network.graph) | _arrays(network.turns)
        parts |= detail._asdict() if detail else {}
        _save(near if detail else whole, monitor, stamp=stamp, **parts)
    monitor.raise_if_stopped()
    return network


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


@cache
def _rules_digest() -> str:
    """Any change to how roads are read makes what was cached stale."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _arrays(holder: Any) -> dict[str, Any]:
    values = {field.name: getattr(holder, field.name) for field in fields(holder)}
    return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}


def _restored(kind: Any, kept: Mapping[str, Any], **others: object) -> Any:
    names = [field.name for field in fields(kind) if field.name not in others]
    return kind(**{name: kept[name] for name in names}, **others)


def _network_from(kept: Mapping[str, Any], name: str, vehicle: Vehicle) -> RoadNetwork:
    graph, turns = _restored(RoadGraph, kept), _restored(TurnGraph, kept)
    detail = Detail(kept["centres"], float(kept["radius_km"])) if "centres" in kept else None
    return RoadNetwork(name, vehicle, graph, kept["sound"], kept["order"], turns, detail)


def _ways_from(kept: Mapping[str, Any], vehicle: Vehicle) -> Ways:
    restrictions = [Restriction(*each) for each in json.loads(kept["restrictions"].item())]
    return _restored(Ways, kept, vehicle=vehicle, restrictions=restrictions)


def _load(path: Path, stamp: str, restore: Callable[[Mapping[str, Any]], Kept]) -> Kept | None:
    # Every array has a checksum. Damage raises errors of many kinds, which all mean "rebuild".
    with suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as kept:
        if kept["stamp"] == stamp:
            with suppress(OSError):
                os.utime(path)
            return restore(kept)
    return None


def _save(path: Path, monitor: Monitor, **arrays: Any) -> None:
    unfinished = path.with_name(f"{uuid.uuid4().hex}.npz")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savez(unfinished, **arrays)
        unfinished.replace(path)
    except OSError as error:
        monitor.note(f"The prepared roads could not be kept for next time: {error.strerror}.")
    finally:
        with suppress(OSError):
            unfinished.unlink()
    with suppress(OSError):
        newest = sorted(path.parent.glob("*.npz"), key=os.path.getmtime, reverse=True)
        sizes = np.cumsum([each.stat().st_size for each in newest])
        # A country takes two files, whatever their size.
        for old in newest[min(KEPT_FILES, max(2, int((sizes <= KEPT_BYTES).sum()))) :]:
            old.unlink()
