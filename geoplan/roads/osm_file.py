"""Streams an OpenStreetMap extract through pyosmium, keeping only what a vehicle needs."""

from __future__ import annotations

import math
import zlib
from array import array
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import osmium

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads.access import (
    NODE_KEYS,
    REST_STOPS,
    WAY_KEYS,
    Rule,
    Tags,
    is_rest_stop,
    way_rule,
)
from geoplan.roads.deleted_elements import deleted_elements
from geoplan.roads.road_classes import CROSSINGS, highways_for
from geoplan.roads.size_limits import LIMIT_KEYS
from geoplan.roads.vehicle import Vehicle
from geoplan.roads.way_collector import WayCollector
from geoplan.roads.ways import Ways

_STAGE = "Reading the roads"
_BYTES_AT_ONCE = 1 << 20
_MOST_BYTES_IN_MEMORY = 300_000_000
_WKB_HEADER_DIGITS = 18
_NODE_LIMITS = [key for key, (_, mode, direction) in LIMIT_KEYS.items() if not mode + direction]
_RESTRICTIONS = ("", ":hgv", ":motorcar", ":motor_vehicle", ":bicycle")
_SIGNATURES = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2", b"\x00\x00": "pbf"}


def read_osm(path: Path, vehicle: Vehicle, monitor: Monitor) -> Ways:
    try:
        ways = _collect(path, vehicle, monitor)
        _place_late_nodes(path, ways, monitor)
    except (
        RuntimeError,
        ValueError,
        EOFError,
        IndexError,
        OSError,
        SyntaxError,
        zlib.error,
        osmium.InvalidLocationError,
    ) as error:
        raise InputError(
            f"The file is cut short, damaged, or not an OpenStreetMap extract ({error}).",
            "Download it again, as .osm.pbf, .osm, .osm.gz or .osm.bz2.",
            source=path.name,
        ) from error
    return ways.ways()


def _location_store(path: Path) -> Any:
    """A country's nodes, most of them corners of buildings, are kept in a temporary file."""
    kind = "sparse_file_array" if path.stat().st_size > _MOST_BYTES_IN_MEMORY else "flex_mem"
    handler = osmium.NodeLocationsForWays(osmium.index.create_map(kind))
    handler.ignore_errors()
    return handler


def _filters(vehicle: Vehicle) -> list[Any]:
    """These run in C++, so Python never sees the buildings and the bare nodes."""
    nodes = osmium.filter.KeyFilter("highway", "barrier", "amenity", *_NODE_LIMITS)
    nodes.enable_for(osmium.osm.NODE)
    roads = [("highway", name) for name in highways_for(vehicle)]
    ways = osmium.filter.TagFilter(*roads, *(("route", name) for name in CROSSINGS), *REST_STOPS)
    ways.enable_for(osmium.osm.WAY)
    relations = osmium.filter.TagFilter(*(("type", f"restriction{end}") for end in _RESTRICTIONS))
    relations.enable_for(osmium.osm.RELATION)
    return [nodes, ways, relations]


def _collect(path: Path, vehicle: Vehicle, monitor: Monitor) -> WayCollector:
    @lru_cache(maxsize=50_000)
    def meaning(tags: tuple[tuple[str, str], ...]) -> tuple[Rule | None, bool, Tags]:
        known = dict(tags)
        return way_rule(known, vehicle), is_rest_stop(known), known

    ways, shapes, filters = WayCollector(vehicle), osmium.geom.WKBFactory(), _filters(vehicle)
    locations, deleted = _location_store(path), deleted_elements(path, _form(path))
    kinds = osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION
    for part, done in _parts(path):
        monitor.progress(_STAGE, done)
        with osmium.io.Reader(part, kinds) as reader:
            ways.bounds = _bounds(reader.header().box())
            item: Any
            for count, item in enumerate(osmium.OsmFileIterator(reader, locations, *filters)):
                if count % 2000 == 0:
                    monitor.raise_if_stopped()
                if deleted and (item.type_str(), item.id) in deleted:
                    continue
                if item.is_way():
                    _add_way(ways, item, *meaning(_tags(item, WAY_KEYS)), shapes)
                elif item.is_relation():
                    members = islice(item.members, len(item.members))
                    tags = dict(islice(item.tags, len(item.tags)))
                    ways.add_relation(tags, [(each.type, each.ref, each.role) for each in members])
                elif item.location.valid():
                    ways.add_node(item.id, item.lon, item.lat, dict(_tags(item, NODE_KEYS)))
        monitor.raise_if_stopped()
    return ways


def _place_late_nodes(path: Path, ways: WayCollector, monitor: Monitor) -> None:
    """Overpass may write ways before their nodes, and editors give new nodes negative ids.

    One pass places neither. A few missing nodes in a PBF are just the extract's border.
    """
    missing = ways.unplaced()
    edited = bool((missing < 0).any())
    if not len(missing) or (_form(path) == "pbf" and not edited and ways.mostly_placed()):
        return
    wanted, found = set(missing.tolist()), {}
    filters = [] if edited else [osmium.filter.IdFilter(wanted)]
    for part, done in _parts(path):
        monitor.progress(_STAGE, done)
        monitor.raise_if_stopped()
        with osmium.io.Reader(part, osmium.osm.NODE) as reader:
            node: Any
            for node in osmium.OsmFileIterator(reader, *filters):
                if node.id in wanted and node.location.valid():
                    found[node.id] = node.lon, node.lat
    ways.place(found)


def _add_way(
    ways: WayCollector, way: Any, rule: Rule | None, rest_stop: bool, tags: Tags, shapes: Any
) -> None:
    nodes = way.nodes
    if rule is not None and len(nodes) > 1:
        ways.add_way([node.ref for node in nodes], _coordinates(nodes, shapes), rule, way=way.id)
    else:
        ways.add_shut_way((node.ref for node in nodes), tags)
    if rest_stop:
        ways.rest_stops += islice(((n.lon, n.lat) for n in nodes if n.location.valid()), 1)


def _tags(item: Any, keys: frozenset[str]) -> tuple[tuple[str, str], ...]:
    # Running pyosmium's iterator to its end throws in C++, which costs more than all the rest.
    tags = item.tags
    return tuple([tag for tag in islice(tags, len(tags)) if tag[0] in keys])


def _coordinates(nodes: Any, shapes: Any) -> bytes:
    try:
        return bytes.fromhex(shapes.create_linestring(nodes, osmium.geom.ALL)[_WKB_HEADER_DIGITS:])
    except osmium.InvalidLocationError:  # The extract's border clips the way.
        pairs = ((n.lon, n.lat) if n.location.valid() else (math.nan, math.nan) for n in nodes)
        return array("d", [value for pair in pairs for value in pair]).tobytes()


def _bounds(box: Any) -> tuple[float, float, float, float] | None:
    low, high = box.bottom_left, box.top_right
    return (low.lon, low.lat, high.lon, high.lat) if box.valid() else None


def _form(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(3)
    return next((form for sign, form in _SIGNATURES.items() if start.startswith(sign)), "osm")


def _parts(path: Path) -> Iterator[tuple[Any, float | None]]:
    """Inputs for pyosmium, each with the share of the file before it.

    pyosmium tells no progress and holds the GIL while it skips, so a PBF is fed in pieces.
    """
    if (form := _form(path)) != "pbf":
        # An absolute path, because libosmium takes a name that starts with "http:" for a URL.
        if (name := str(path.resolve())).isascii():
            yield osmium.io.File(name, form), None
        else:  # On Windows libosmium cannot open it.
            yield osmium.io.FileBuffer(path.read_bytes(), form), None
        return
    with path.open("rb") as file:
        size, header = path.stat().st_size, _pbf_block(file)
        while (done := file.tell()) < size:
            piece = bytearray(header)
            while len(piece) < _BYTES_AT_ONCE and file.tell() < size:
                piece += _pbf_block(file)
            yield osmium.io.FileBuffer(piece, "pbf"), done / size


def _pbf_block(file: BinaryIO) -> bytes:
    """A length, a header of that length whose field 3 is the data's size, and the data."""
    length = _exactly(file, 4)
    header = _exactly(file, int.from_bytes(length, "big"))
    at = 0
    while True:
        key = header[at]
        value, at = _varint(header, at + 1)
        if key >> 3 == 3:
            return length + header + _exactly(file, value)
        at += value


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place in range(5):
        value |= (data[at + place] & 0x7F) << 7 * place
        if data[at + place] < 0x80:
            return value, at + place + 1
    raise ValueError("a block has no size")


def _exactly(file: BinaryIO, size: int) -> bytes:
    if size > 1 << 25:
        raise ValueError("a block is larger than the format allows")
    data = file.read(size)
    if len(data) < size:
        raise EOFError("it ends in the middle of a block")
    return data
