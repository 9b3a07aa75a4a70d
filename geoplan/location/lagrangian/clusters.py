"""Customers that lie close together, and those that lie at one place."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from geoplan.location.lagrangian.arrays import Floats, Rows
from geoplan.location.lagrangian.distance_sources import PlacedSource


def merge_equal_places(source: PlacedSource, weights: Floats) -> tuple[PlacedSource, Floats]:
    """Exact without capacities: rows at one place go to one site, so their weights add up."""
    places = source.customers[:, 0] + 1j * source.customers[:, 1]
    _, first, merged = np.unique(places, return_index=True, return_inverse=True)
    if len(first) == len(weights):
        return source, weights
    return source.part(customer_rows=first), np.bincount(merged, weights).astype(float)


class Clusters:
    """Halves the clusters with the most weighted spread, again and again.

    `label` is each customer's cluster, and `centres` are the clusters' centres of gravity.
    """

    def __init__(self, points: Floats, weights: Floats, pause: Callable[[], None]) -> None:
        self._origin, self._pause = points.mean(axis=0), pause
        self._axes = np.ascontiguousarray((points - self._origin).T)
        # A cluster of customers with no demand needs a centre too.
        self._mass = weights + 1e-9 * weights.mean()
        self.label: Rows = np.zeros(len(weights), np.int64)
        self._measure()

    def __len__(self) -> int:
        return len(self._spread[0])

    @property
    def centres(self) -> Floats:
        return np.asarray(self._means.T + self._origin)

    def split(self, count: int) -> None:
        """Into this many clusters, or as many as there are places."""
        while (before := len(self)) < count:
            self._pause()
            spread, axis = self._spread.sum(axis=0), self._spread.argmax(axis=0)
            widest = np.argsort(-spread, kind="stable")[: min(count - before, 1 + before * 2 // 3)]
            cut = np.full(before, np.inf)
            cut[widest] = self._means[axis[widest], widest]
            along = np.take_along_axis(self._axes, axis[self.label][None], axis=0)[0]
            self.label = 2 * self.label + (along > cut[self.label])
            self._measure()
            if len(self) == before:
                return

    def set_apart(self, urgency: Floats) -> bool:
        """Make each cluster's most urgent customer a cluster by itself. False if none is urgent."""
        rows = np.flatnonzero(urgency)
        rows = rows[np.argsort(-urgency[rows], kind="stable")]
        rows = rows[np.unique(self.label[rows], return_index=True)[1]]
        if len(rows):
            self.label[rows] = len(self) + np.arange(len(rows))
            self._measure()
        return bool(len(rows))

    def members(self) -> list[Rows]:
        order = np.argsort(self.label, kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.label))[:-1])

    def _measure(self) -> None:
        self.label = (np.cumsum(np.bincount(self.label) > 0) - 1)[self.label]
        mass, moments = np.bincount(self.label, self._mass), self._mass * self._axes
        self._means = np.array([np.bincount(self.label, each) for each in moments]) / mass
        squares = np.array([np.bincount(self.label, each) for each in moments * self._axes])
        self._spread = squares - mass * self._means**2
