"""A road map as flat arrays: junctions, and the links between them with their shapes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geoplan.arrays import Flags, Floats
from geoplan.geo.distances import position_of, unit_vectors

Ints = NDArray[np.int64]
Measure = Literal["km", "minutes"]

# Roads are measured on osmnx's sphere, so that a file and its osmnx graph give the same km.
EARTH_KM = 6371.009
_POINTS_AT_ONCE = 200_000


class Arcs(NamedTuple):
    """Each direction in which a link may be driven."""

    tail: Ints
    head: Ints
    link: Ints
    backward: Flags


@dataclass(frozen=True, eq=False)
class RoadGraph:
    """Link i runs from junction `ends[i, 0]` to `ends[i, 1]` through `points[first[i]:first[i+1]]`.

    A place on a link is a share of its length, from 0 to 1.
    """

    points: Floats  # Longitude and latitude.
    shares: Floats  # Of each point, on its link.
    signals: Flags  # Of each point.
    first: Ints
    ends: Ints
    km: Floats
    speeds: Floats  # Forward and backward in km/h; 0 where shut.
    road_class: NDArray[np.int8]
    toll: NDArray[np.int8]
    paved: NDArray[np.int8]
    at_border: Flags  # Of each link: the extract cuts it off.
    at_quay: Flags  # Of each link: a ferry that this vehicle does not take calls there.
    at_limit: NDArray[np.int8]  # Of each link: the size, from 1, that shuts a way beside it.
    local: Flags  # Of each link: it only starts or ends a trip.
    enclosed: Flags  # Of each link: it can be entered only at its ends.
    way_ids: Ints  # Of each link.
    junction_ids: Ints  # OpenStreetMap's node ids.
    rest_stops: Floats

    @property
    def junction_count(self) -> int:
        return len(self.junction_ids)

    @cached_property
    def junctions(self) -> Floats:
        positions = np.empty((self.junction_count, 2))
        positions[self.ends[:, 0]] = self.points[self.first[:-1]]
        positions[self.ends[:, 1]] = self.points[self.first[1:] - 1]
        return positions

    @cached_property
    def arcs(self) -> Arcs:
        is_loop = self.ends[:, :1] == self.ends[:, 1:]
        link, side = np.nonzero((self.speeds > 0) & ~is_loop)
        return Arcs(self.ends[link, side], self.ends[link, 1 - side], link, side == 1)

    def arcs_after(self, arc: int) -> list[int]:
        order, first = self._arcs_by_tail
        junction = self.arcs.head[arc]
        return list(order[first[junction] : first[junction + 1]].tolist())

    @cached_property
    def _arcs_by_tail(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.arcs.tail, kind="stable")
        return order, np.searchsorted(self.arcs.tail[order], np.arange(self.junction_count + 1))

    @cached_property
    def link_of_point(self) -> Ints:
        return np.repeat(np.arange(len(self.km)), np.diff(self.first))

    def segment_starts(self) -> Ints:
        """The points that have a next one on their link."""
        return np.delete(np.arange(len(self.points)), self.first[1:] - 1)

    def cost(self, measure: Measure, link: Ints, start: Floats, end: Floats) -> Floats:
        """Of driving links from one share to another; infinite against a one-way street."""
        km = self.km[link] * np.abs(end - start)
        speed = self.speeds[link, (end < start).astype(int)]
        cost = km if measure == "km" else km * 60 / np.where(speed > 0, speed, 1)
        return np.where((speed > 0) | (start == end), cost, np.inf)

    def arc_costs(self, measure: Measure) -> Floats:
        start = self.arcs.backward.astype(float)
        return self.cost(measure, self.arcs.link, start, 1 - start)

    def point_before(self, link: Ints, share: Floats) -> Ints:
        """The first point of the segment in which each place lies."""
        found = np.searchsorted(self._mileposts, 2 * link + share, side="right") - 1
        return found.clip(self.first[link], self.first[link + 1] - 2)

    def position(self, link: Ints, share: Floats) -> Floats:
        point = self.point_before(link, share)
        low, high = self.shares[point], self.shares[point + 1]
        part = ((share - low) / (high - low).clip(1e-15)).clip(0, 1)[:, None]
        before, after = unit_vectors(self.points[point]), unit_vectors(self.points[point + 1])
        return position_of(before + part * (after - before))

    @cached_property
    def _mileposts(self) -> Floats:
        """One rising number for every point of every link."""
        return 2 * self.link_of_point + self.shares


def sphere_km(first: Floats, second: Floats) -> Floats:
    chord = np.linalg.norm(unit_vectors(first) - unit_vectors(second), axis=-1)
    return 2 * EARTH_KM * np.arcsin(np.minimum(chord / 2, 1))


def km_along(points: Floats, firsts: Ints) -> Floats:
    """A running total along lines laid end to end, which begin at `firsts`. NaN adds nothing."""
    along = np.zeros(len(points))
    for first in range(1, len(along), _POINTS_AT_ONCE):
        part = points[first - 1 : first + _POINTS_AT_ONCE]
        along[first : first + _POINTS_AT_ONCE] = np.nan_to_num(sphere_km(part[:-1], part[1:]))
    along[firsts] = 0
    return np.cumsum(along, out=along)


def distinct(values: Ints) -> Ints:
    """As `np.unique`, whose hashing takes many times as long for millions of values."""
    ordered = np.sort(values)
    return np.r_[ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]]


def runs(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Ranges laid end to end: for each item its range's number, and `start + its place there`."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]
