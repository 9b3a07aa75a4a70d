"""One way through the roads, as the parts of links that it drives along."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.roads.graph import Ints, Measure, RoadGraph, runs


@dataclass(frozen=True, eq=False)
class Trip:
    """Leg i runs along `link[i]` from the share `start[i]` to the share `end[i]`."""

    graph: RoadGraph
    link: Ints
    start: Floats
    end: Floats

    def legs(self, measure: Measure) -> Floats:
        return self.graph.cost(measure, self.link, self.start, self.end)

    def total(self, measure: Measure) -> float:
        return float(self.legs(measure).sum())

    def points(self) -> Ints:
        """The graph's points that it passes, in order; a junction comes once for each leg."""
        graph = self.graph
        leg, point = runs(
            graph.first[self.link], graph.first[self.link + 1] - graph.first[self.link]
        )
        start, end, share = self.start[leg], self.end[leg], graph.shares[point]
        passed = (share >= np.minimum(start, end)) & (share <= np.maximum(start, end))
        order = np.lexsort((np.where(end < start, -point, point), leg))
        return point[order[passed[order]]]

    def coordinates(self) -> Floats:
        """At least two positions, none the same as the one before unless the trip is empty."""
        ends = self.graph.position(self.link[[0, -1]], np.array([self.start[0], self.end[-1]]))
        return without_repeats(np.vstack([ends[:1], self.graph.points[self.points()], ends[1:]]))


@dataclass(frozen=True, eq=False)
class Trips:
    """Many trips with their legs end to end: trip i has those from `offsets[i]` on."""

    joined: Trip
    offsets: Ints
    possible: Flags

    def totals(self, measure: Measure) -> Floats:
        sums = np.add.reduceat(self.joined.legs(measure), self.offsets[:-1])
        return np.where(self.possible, sums, np.inf)

    def __iter__(self) -> Iterator[Trip | None]:
        whole = self.joined
        for row, possible in enumerate(self.possible):
            own = slice(self.offsets[row], self.offsets[row + 1])
            trip = Trip(whole.graph, whole.link[own], whole.start[own], whole.end[own])
            yield trip if possible else None


def without_repeats(line: Floats) -> Floats:
    moved = np.r_[True, np.abs(np.diff(line, axis=0)).max(axis=1) > 1e-9]
    return line[moved] if moved.sum() > 1 else line[[0, -1]]
