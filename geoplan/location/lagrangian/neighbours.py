"""Each customer's nearer sites, widened on demand, and the true cost of a plan."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from geoplan.limits import check_limit
from geoplan.location.lagrangian.arrays import Floats, Indices, Mask, Rows
from geoplan.location.lagrangian.distance_sources import DistanceSource, PlacedSource
from geoplan.location.lagrangian.kernels.sorted_lists import copy_lists, lower_to_nearest

# Few enough that even geodesics come back in time for Stop.
PAIRS_AT_ONCE = 100_000


class Lists(NamedTuple):
    """List i is `member[start[i]:start[i + 1]]`, with a cost for each member."""

    start: Indices
    member: Indices
    cost: Floats

    @classmethod
    def blank(cls, lengths: Rows) -> Lists:
        start = np.zeros(len(lengths) + 1, np.uint32)
        start[1:] = np.cumsum(lengths)
        return cls(start, np.empty(start[-1], np.uint32), np.empty(start[-1]))


class Neighbours:
    """Sorted lists of reachable sites at weight × distance, and a `floor` under all the others.

    The floor is infinite once a list is complete. `whole` says that all these numbers are whole.
    `pause` is called between pieces of work and may raise, which leaves the lists as they were.
    """

    def __init__(
        self,
        source: DistanceSource,
        weights: Floats,
        max_distance: float,
        pause: Callable[[float], None],
    ) -> None:
        self.source, self.weights, self.max_distance = source, weights, max_distance
        self._pause = pause
        self._asked = np.zeros(len(weights), np.int64)
        self._exact_floor = np.zeros(len(weights))
        self.floor = self._exact_floor
        self.lists = Lists.blank(self._asked)
        self.whole = True
        self.is_kept = np.ones(source.shape[1], bool)
        self._kept_source = source

    @property
    def width(self) -> int:
        """The most sites that a list can hold."""
        return self._kept_source.shape[1]

    @property
    def has_every_site(self) -> bool:
        return self.width == self.source.shape[1]

    def keep_sites(self, is_kept: Mask) -> None:
        """No plan will open another site, so lists made from now on may leave the others out."""
        if isinstance(self.source, PlacedSource):
            self.is_kept = is_kept
            self._kept_source = self.source.part(site_rows=np.flatnonzero(is_kept))

    def adopt(self, other: Neighbours) -> None:
        """Take the lists of one with the same costs. They are never changed in place."""
        self.lists, self.whole, self.floor = other.lists, other.whole, other.floor
        self._asked, self._exact_floor = other._asked, other._exact_floor

    def far_short_of(self, width: int) -> Rows:
        return np.flatnonzero(1.5 * self._asked < min(width, self.width))

    def widen(self, customers: Rows, at_least: int = 1) -> None:
        """Double these customers' lists."""
        asked, floor, whole = self._asked.copy(), self._exact_floor.copy(), self.whole
        asked[customers] = np.maximum(2 * asked[customers], at_least).clip(0, self.width)
        check_limit("matrix_cells", int(asked.sum()))
        lengths = np.diff(self.lists.start).astype(np.int64)
        parts, done = [], 0
        for k in np.unique(asked[customers]).tolist():
            for rows in batches(customers[asked[customers] == k], k):
                self._pause(done / len(customers))
                part, floor[rows] = self._fetch(rows, k)
                lengths[rows] = np.diff(part.start)
                whole = whole and bool(np.all(part.cost == np.floor(part.cost)))
                parts.append((part, rows))
                done += len(rows)
        merged, unchanged = Lists.blank(lengths), np.arange(len(lengths))
        unchanged[customers] = -1
        for part, rows in [(self.lists, unchanged), *parts]:
            copy_lists(*part, rows, *merged)
        self.lists, self.whole, self._asked, self._exact_floor = merged, whole, asked, floor
        # With whole floors too, the relaxed problem is whole whatever the unseen costs are.
        self.floor = np.floor(floor) if whole else floor

    def costs_under(self, is_open: Mask) -> tuple[Floats, Rows]:
        """What each customer truly pays, and those for whom the floor understates it."""
        paid = np.full(len(self.floor), np.inf)
        lower_to_nearest(*self.lists, is_open, paid)
        sites = np.flatnonzero(is_open)
        if len(sites):
            unsure = np.flatnonzero(paid > self.floor)
            for done, rows in enumerate(batches(unsure, len(sites))):
                if done:
                    self._pause(done * len(rows) / len(unsure))
                paid[rows] = self._weigh(rows, self.source.block(rows, sites)).min(axis=1)
        return paid, np.flatnonzero(paid > self.floor)

    def costs_with_each(self, is_open: Mask) -> Floats:
        """The customers' total cost if each site in turn joins the open ones. It needs no lists."""
        customers, sites = (np.arange(count) for count in self.source.shape)
        totals = np.zeros(len(sites))
        for rows in batches(customers, len(sites)):
            self._pause(rows[0] / len(customers))
            costs = self._weigh(rows, self.source.block(rows, sites))
            paid = costs[:, is_open].min(axis=1, initial=np.inf, keepdims=True)
            totals += np.minimum(costs, paid).sum(axis=0)
        return totals

    def _fetch(self, rows: Rows, k: int) -> tuple[Lists, Floats]:
        sites, distances, floor = self._kept_source.nearest(rows, k)
        order = np.argsort(distances, axis=1)
        costs = self._weigh(rows, np.take_along_axis(distances, order, axis=1))
        reachable = np.isfinite(costs)
        part = Lists.blank(reachable.sum(axis=1))
        members = np.take_along_axis(sites, order, axis=1)[reachable]
        part.member[:] = members if self.has_every_site else np.flatnonzero(self.is_kept)[members]
        part.cost[:] = costs[reachable]
        if k == self.width:
            return part, np.full(len(rows), np.inf)
        return part, self._weigh(rows, floor[:, None])[:, 0]

    def _weigh(self, rows: Rows, distances: Floats) -> Floats:
        """Out of reach stays infinite, even at a weight of zero."""
        reachable = np.isfinite(distances) & (distances <= self.max_distance)
        costs = np.full(distances.shape, np.inf)
        return np.multiply(self.weights[rows, None], distances, out=costs, where=reachable)


def batches(rows: Rows, width: int) -> Iterator[Rows]:
    size = max(1, PAIRS_AT_ONCE // (width + 20))
    return (rows[first : first + size] for first in range(0, len(rows), size))
