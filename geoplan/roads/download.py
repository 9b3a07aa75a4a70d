"""Fetches an area's roads from an Overpass server through osmnx, and gives up in good time."""

from __future__ import annotations

import math
import os
import socket
import threading
import time
from array import array
from collections import OrderedDict
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from itertools import pairwise, product
from typing import Any
from urllib.parse import urlparse

import numpy as np
from numpy.typing import ArrayLike

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads.access import way_rule
from geoplan.roads.cache import cached
from geoplan.roads.network import RoadNetwork
from geoplan.roads.road_classes import CROSSINGS, highways_for
from geoplan.roads.vehicle import Vehicle
from geoplan.roads.way_collector import WayCollector
from geoplan.roads.ways import Ways

Box = tuple[float, float, float, float]

SERVER_VARIABLE = "GEOPLAN_OVERPASS_URL"
PAUSES = (5.0, 15.0)
# Overpass's usage policy asks for this wait after "too many requests".
RATE_LIMIT_PAUSE = 30.0
LARGEST_KM2 = 10_000
_KEPT_SECONDS = 30 * 86_400
_KM_PER_DEGREE = 111.2
_PIECE_KM = 50
_USE_A_FILE = "download an extract (.osm.pbf) of the region and give it as --roads FILE."
_SETTINGS_LOCK = threading.Lock()


class _Failure(Exception):
    """Its text completes "The server ...". A `final` one is not worth another try."""

    def __init__(self, text: str, *, final: bool = False, pause: float = 0) -> None:
        super().__init__(text)
        self.final, self.pause = final, pause


def download_roads(
    positions: ArrayLike, *, vehicle: Vehicle | None = None, monitor: Monitor | None = None
) -> RoadNetwork:
    """The roads around these (longitude, latitude) pairs. The server learns only their box."""
    import osmnx

    vehicle, monitor = vehicle or Vehicle(), monitor or Monitor()
    box = _box_around(np.asarray(positions, dtype=float).reshape(-1, 2))
    server = os.environ.get(SERVER_VARIABLE) or osmnx.settings.overpass_url
    return cached(
        lambda: _ways(_fetch_patiently(server, _queries(box, vehicle), monitor), box, vehicle),
        name="the downloaded area",
        key=f"{server} {box}",
        stamp=str(time.time() // _KEPT_SECONDS),
        vehicle=vehicle,
        monitor=monitor,
    )


def _box_around(positions: np.ndarray) -> Box:
    """With room for ways that swing wide, and rounded so that a small edit needs no download."""
    if not len(positions) or not (np.abs(positions) <= (180, 90)).all():
        raise InputError("Roads are downloaded around longitudes and latitudes.", "Give some.")
    low, high = positions.min(axis=0), positions.max(axis=0)
    km_per_degree = _KM_PER_DEGREE * np.array([math.cos(math.radians(positions[:, 1].mean())), 1])
    sides = (high - low) * km_per_degree
    margin = max(2.0, 0.15 * sides.max())
    if (area := np.prod(sides + 2 * margin)) > LARGEST_KM2:
        raise InputError(
            f"The area is too large to download: {area:,.0f} km², of at most {LARGEST_KM2:,}.",
            f"Look for a stray point, or {_USE_A_FILE}",
        )
    west, south = np.maximum(np.floor((low - margin / km_per_degree) * 100) / 100, (-180, -90))
    east, north = np.minimum(np.ceil((high + margin / km_per_degree) * 100) / 100, (180, 90))
    return float(west), float(south), float(east), float(north)


def _queries(box: Box, vehicle: Vehicle) -> list[str]:
    """One for each piece of the box: its ways with their nodes, and its turn restrictions."""
    west, south, east, north = box
    widths = np.array([(east - west) * math.cos(math.radians(south + north) / 2), north - south])
    columns, rows = np.ceil(widths * _KM_PER_DEGREE / _PIECE_KM).astype(int).clip(1)
    lons, lats = np.linspace(west, east, columns + 1), np.linspace(south, north, rows + 1)
    highways, crossings = "|".join(highways_for(vehicle)), "|".join(CROSSINGS)
    areas = (
        f"({low:.5f},{left:.5f},{high:.5f},{right:.5f})"
        for (left, right), (low, high) in product(pairwise(lons), pairwise(lats))
    )
    return [
        f'[out:json][timeout:180];(way["highway"~"^({highways})$"]{area};'
        f'way["route"~"^({crossings})$"]{area};);(._;>;);out;'
        f'relation["type"~"^restriction"]{area};out;'
        for area in areas
    ]


def _fetch_patiently(server: str, queries: list[str], monitor: Monitor) -> list[dict[str, Any]]:
    """A try after a failure asks only for what is still missing."""
    elements: list[dict[str, Any]] = []
    missing, pauses = list(queries), list(PAUSES)
    while missing:
        monitor.progress("Downloading the roads")
        try:
            elements += _stoppable(lambda: _fetch(server, missing[0]), monitor)
            del missing[0]
        except _Failure as failure:
            if failure.final or not pauses:
                tries = "" if failure.final else f", after {len(PAUSES) + 1} tries"
                raise InputError(
                    f"The roads could not be downloaded{tries}: "
                    f"the server {urlparse(server).hostname} {failure}.",
                    f"Try again later, or {_USE_A_FILE}",
                ) from failure
            pause = max(pauses.pop(0), failure.pause)
            monitor.progress(f"The server {failure}; trying again in {pause:g} s")
            _stoppable(partial(time.sleep, pause), monitor)
    return elements


def _stoppable(work: Callable[[], Any], monitor: Monitor) -> Any:
    """A request cannot be interrupted, so after Stop it is left to end on its own."""
    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    monitor.raise_if_stopped()
    threading.Thread(target=run, daemon=True).start()
    while not wait([outcome], 0.1).done:
        monitor.raise_if_stopped()
    return outcome.result()


def _fetch(server: str, query: str) -> list[dict[str, Any]]:
    # osmnx's public functions return a graph, which has lost restrictions and a truck's tags.
    from osmnx._overpass import _overpass_request

    with _osmnx_set_for(server):
        try:
            reply = _overpass_request(OrderedDict(data=query))
            if "error" in str(reply.get("remark", "")):
                raise _Failure(f"gave up half way ({str(reply['remark'])[:100]})")
            return list(reply["elements"])
        except OSError as error:
            raise _Failure("cannot be reached; check the connection") from error
        except (ValueError, KeyError, TypeError) as error:
            raise _Failure("sent an empty or unreadable reply") from error


@contextmanager
def _osmnx_set_for(server: str) -> Iterator[None]:
    """Left alone, osmnx retries for ever, caches in the working folder and asks a public DNS."""
    from osmnx import settings

    with _SETTINGS_LOCK:
        ours = {
            "overpass_url": server,
            "overpass_rate_limit": False,
            "doh_url_template": None,
            "use_cache": False,
            "http_user_agent": f"geoplan/{version('geoplan')}",
            "http_referer": "geoplan",
            "requests_kwargs": {**settings.requests_kwargs, "hooks": {"response": _check_status}},
        }
        theirs, resolver = {name: getattr(settings, name) for name in ours}, socket.getaddrinfo
        vars(settings).update(ours)
        try:
            yield
        finally:
            vars(settings).update(theirs)
            socket.getaddrinfo = resolver  # osmnx replaces it for the whole process.


def _check_status(response: Any, **_: Any) -> None:
    status = response.status_code
    if status >= 400:
        response.close()
        busy = status == 429 or status >= 500
        text = f"{'is busy' if busy else 'refused'} (HTTP {status})"
        raise _Failure(text, final=not busy, pause=RATE_LIMIT_PAUSE * (status == 429))


def _ways(elements: list[dict[str, Any]], box: Box, vehicle: Vehicle) -> Ways:
    ways, nowhere = WayCollector(vehicle), (math.nan, math.nan)
    ways.bounds = box
    try:
        nodes = {each["id"]: each for each in elements if each["type"] == "node"}
        places = {key: (float(node["lon"]), float(node["lat"])) for key, node in nodes.items()}
        for key, node in nodes.items():
            ways.add_node(key, *places[key], node.get("tags", {}))
        for way in {each["id"]: each for each in elements if each["type"] == "way"}.values():
            tags, refs = way.get("tags", {}), way["nodes"]
            if (rule := way_rule(tags, vehicle)) and len(refs) > 1:
                line = array("d", [value for ref in refs for value in places.get(ref, nowhere)])
                ways.add_way(refs, line.tobytes(), rule, way=way["id"])
            else:
                ways.add_shut_way(refs, tags)
        for each in elements:
            if each["type"] == "relation":
                members = [(one["type"], one["ref"], one["role"]) for one in each["members"]]
                ways.add_relation(each.get("tags", {}), members)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        problem = "The server's reply is not OpenStreetMap data."
        raise InputError(problem, f"Try again later, or {_USE_A_FILE}") from error
    if not nodes:
        problem = "The server has no roads for longitude {0:g} to {2:g}, latitude {1:g} to {3:g}."
        raise InputError(problem.format(*box), "Check that longitude and latitude are not swapped.")
    return ways.ways()
