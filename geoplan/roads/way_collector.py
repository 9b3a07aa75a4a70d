"""Collects ways, nodes and restrictions as a reader meets them."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping

import numpy as np

from geoplan.arrays import Floats
from geoplan.roads.access import Rule, Tags, is_crossing, is_gate, is_rest_stop, node_blocks
from geoplan.roads.graph import Ints
from geoplan.roads.restrictions import Restriction, restriction_of
from geoplan.roads.size_limits import SIZES, exceeded_size
from geoplan.roads.vehicle import Vehicle
from geoplan.roads.ways import Ways


class WayCollector:
    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self.rest_stops: list[tuple[float, float]] = []
        self.bounds: tuple[float, float, float, float] | None = None
        self._restrictions: list[Restriction] = []
        self._rules: dict[Rule, int] = {}
        self._nodes, self._coordinates = array("q"), array("d")
        self._ids, self._sizes, self._rule = array("q"), array("q"), array("q")
        self._stated_km = array("d")
        self._signals, self._blocked, self._gates = array("q"), array("q"), array("q")
        self._quays, self._limits = array("q"), array("q")

    def add_way(
        self, nodes: Iterable[int], coordinates: bytes, rule: Rule, km: float = 0, way: int = 0
    ) -> None:
        """`coordinates` are pairs of doubles. `km`, if given, overrides the drawn length."""
        self._nodes.extend(nodes)
        self._coordinates.frombytes(coordinates)
        self._sizes.append(len(coordinates) // 16)
        self._rule.append(self._rules.setdefault(rule, len(self._rules)))
        self._stated_km.append(km)
        self._ids.append(way)

    def add_shut_way(self, nodes: Iterable[int], tags: Tags) -> None:
        """Remembers what may explain why a place is cut off."""
        if is_crossing(tags):
            self._quays.extend(nodes)
        elif size := exceeded_size(tags, self.vehicle):
            for node in nodes:
                self._limits.extend((node, SIZES.index(size) + 1))

    def add_relation(self, tags: Tags, members: Iterable[tuple[str, int, str]]) -> None:
        if restriction := restriction_of(tags, members, self.vehicle):
            self._restrictions.append(restriction)

    def add_node(self, node: int, lon: float, lat: float, tags: Tags) -> None:
        if tags.get("highway") == "traffic_signals":
            self._signals.append(node)
        if is_rest_stop(tags):
            self.rest_stops.append((lon, lat))
        if node_blocks(tags, self.vehicle):
            self._blocked.append(node)
            self.add_shut_way([node], tags)
        elif is_gate(tags, self.vehicle):
            self._gates.append(node)

    def unplaced(self) -> Ints:
        return np.asarray(self._nodes)[np.isnan(self._positions[:, 0])]

    def mostly_placed(self) -> bool:
        return 2 * len(self.unplaced()) < len(self._nodes)

    def place(self, positions: Mapping[int, tuple[float, float]]) -> None:
        """Give positions to nodes that had none when their way was added."""
        late = [positions.get(node, (np.nan, np.nan)) for node in self.unplaced().tolist()]
        self._positions[np.isnan(self._positions[:, 0])] = np.reshape(late, (-1, 2))

    def ways(self) -> Ways:
        return Ways(
            vehicle=self.vehicle,
            restrictions=self._restrictions,
            nodes=np.asarray(self._nodes),
            positions=self._positions,
            ids=np.asarray(self._ids),
            sizes=np.asarray(self._sizes),
            rule=np.asarray(self._rule),
            stated_km=np.asarray(self._stated_km),
            rules=np.array(list(self._rules), dtype=float).reshape(-1, len(Rule._fields)),
            signals=np.asarray(self._signals),
            blocked=np.asarray(self._blocked),
            gates=np.asarray(self._gates),
            quays=np.asarray(self._quays),
            limits=np.asarray(self._limits).reshape(-1, 2),
            branching=np.empty(0, dtype=np.int64),
            rest_stops=np.reshape(self.rest_stops, (-1, 2)),
            bounds=np.reshape(self.bounds or (-np.inf, -np.inf, np.inf, np.inf), (2, 2)),
        )

    @property
    def _positions(self) -> Floats:
        return np.asarray(self._coordinates).reshape(-1, 2)
