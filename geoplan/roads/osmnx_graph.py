"""Reads an osmnx graph: simplified or not, projected or not, directed or not."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from pyproj import Transformer

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads.access import NODE_KEYS, WAY_KEYS, Rule, way_rule
from geoplan.roads.road_classes import FERRY
from geoplan.roads.vehicle import Vehicle
from geoplan.roads.way_collector import WayCollector
from geoplan.roads.ways import Ways

# The graph's own directions count, and an edge may be only a part of a timed crossing.
_KEYS = frozenset(key for key in WAY_KEYS if not key.startswith(("oneway", "duration")))


class _Street(NamedTuple):
    first: int
    last: int
    coordinates: bytes


def read_graphml(path: Path, vehicle: Vehicle, monitor: Monitor) -> Ways:
    monitor.progress("Reading the roads")
    import osmnx

    try:
        graph = osmnx.load_graphml(
            path, node_dtypes={"osmid": str}, edge_dtypes={"osmid": str, "oneway": str}
        )
    except Exception as error:  # XML, networkx, shapely and osmnx each have errors of their own.
        raise InputError(
            f"The file is cut short, damaged, or not GraphML from osmnx ({error}).",
            "Save the graph again with osmnx.save_graphml.",
            source=path.name,
        ) from error
    return read_graph(graph, vehicle, monitor, path.name)


def read_graph(graph: Any, vehicle: Vehicle, monitor: Monitor, name: str | None = None) -> Ways:
    try:
        return _read(graph, vehicle, monitor)
    except (AttributeError, KeyError, TypeError, ValueError, RuntimeError) as error:
        raise InputError(
            f"This is not a graph as osmnx makes it ({type(error).__name__}: {error}).",
            "Every node needs x and y, and the graph its crs.",
            source=name,
        ) from error


def _read(graph: Any, vehicle: Vehicle, monitor: Monitor) -> Ways:
    ways, degrees = WayCollector(vehicle), _to_degrees(graph.graph.get("crs", "EPSG:4326"))
    spare_ids = count(-1, -1)
    whole = all(isinstance(node, int | np.integer) and node >= 0 for node in graph)
    ids = {node: int(node) if whole else row for row, node in enumerate(graph)}
    points = np.array([(float(n["x"]), float(n["y"])) for n in graph.nodes.values()]).reshape(-1, 2)
    position = dict(zip(graph, degrees(points), strict=True))
    for node, data in graph.nodes.items():
        tags = {key: str(data[key]) for key in NODE_KEYS.intersection(data)}
        ways.add_node(ids[node], position[node][0], position[node][1], tags)

    # A two-way street is two edges. They become one link, which a point can leave either way.
    streets: dict[_Street, list[tuple[Rule, float]]] = defaultdict(list)
    for tail, head, data in _edges(graph):
        monitor.raise_if_stopped()
        if (rule := _rule(data, vehicle)) is None:
            continue
        line = _line(position[tail], position[head], data.get("geometry"), degrees)
        km = _positive(data.get("length")) / 1000
        opposite = streets.get(_Street(ids[head], ids[tail], line[::-1].tobytes()), [])
        for place, (other, other_km) in enumerate(opposite):
            if not other.backward and math.isclose(km, other_km, rel_tol=1e-3):
                opposite[place] = other._replace(backward=rule.forward), other_km
                break
        else:
            streets[_Street(ids[tail], ids[head], line.tobytes())].append((rule, km))
    for (first, last, coordinates), edges in streets.items():
        for rule, km in edges:
            inner = [next(spare_ids) for _ in range(len(coordinates) // 16 - 2)]
            ways.add_way([first, *inner, last], coordinates, rule, km)
    return ways.ways()


def _to_degrees(crs: Any) -> Callable[[Floats], Floats]:
    transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)

    def degrees(points: Floats) -> Floats:
        positions = np.column_stack(transformer.transform(*points.T.tolist()))
        if not (np.abs(positions) <= (180, 90)).all():
            raise ValueError("a position is not on the globe")
        return positions

    return degrees


def _edges(graph: Any) -> Iterator[tuple[Any, Any, Mapping[str, Any]]]:
    for tail, head, data in graph.edges(data=True):
        if graph.is_directed():
            yield tail, head, data
            continue
        first, last = (head, tail) if str(data.get("from")) == str(head) else (tail, head)
        yield first, last, data
        if str(data.get("oneway")) not in ("True", "yes"):
            yield last, first, {**data, "reversed": not data.get("reversed")}


def _line(first: Floats, last: Floats, shape: Any, degrees: Callable[[Floats], Floats]) -> Floats:
    if not isinstance(shape, shapely.LineString) or shape.is_empty:
        return np.array([first, last])
    line = degrees(shapely.get_coordinates(shape))
    if np.abs(line[0] - first).sum() > np.abs(line[-1] - first).sum():
        line = line[::-1]
    return np.vstack([first, line[1:-1], last])


def _rule(data: Mapping[str, Any], vehicle: Vehicle) -> Rule | None:
    """The edge as a one-way street. If it merges several ways, the strictest of them counts."""
    values = {key: _texts(data[key]) for key in _KEYS.intersection(data)}
    values = {"highway": ["road"], "oneway": ["no"]} | {k: v for k, v in values.items() if v}
    rules = []
    for turn in range(max(map(len, values.values()))):
        rule = way_rule({key: texts[turn % len(texts)] for key, texts in values.items()}, vehicle)
        if rule is None:
            return None
        rules.append(rule)
    speed = min(r.backward if data.get("reversed") is True else r.forward for r in rules)
    if not speed:
        return None
    stated = _positive(data.get("speed_kph"))
    if measured := bool(stated) and rules[0].road_class != FERRY and vehicle.has_motor:
        speed = min(stated, vehicle.build.top_speed)
    toll, enclosed = max(r.toll for r in rules), all(r.enclosed for r in rules)
    # A merged edge names a bridge or a tunnel that may be only a small part of it.
    enclosed &= not isinstance(data.get("osmid"), list) and "[" not in str(data.get("osmid"))
    return rules[0]._replace(
        forward=speed, backward=0.0, toll=toll, enclosed=enclosed, measured=measured
    )


def _texts(value: Any) -> list[str]:
    values = value if isinstance(value, list) else [value]
    return sorted({str(each) for each in values} - {"nan", "None", ""})


def _positive(value: Any) -> float:
    number = 0.0 if value is None else float(value)
    return number if 0 < number < math.inf else 0.0
