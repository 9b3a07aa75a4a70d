"""Distances measured on demand, for studies too large to hold as one matrix."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from geoplan.arrays import Floats
from geoplan.geo.distances import (
    earth_centred_km,
    geodesic_table_km,
    least_geodesic_km,
    position_of,
    unit_vectors,
)

if TYPE_CHECKING:
    from scipy.spatial import KDTree

Rows = NDArray[np.integer[Any]]
Near = tuple[Rows, Floats, Floats]

_ALL = slice(None)


class Distances(ABC):
    """Customers × sites. An unreachable pair is infinite."""

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @abstractmethod
    def block(self, customer_rows: Rows, site_rows: Rows, /) -> Floats:
        """The distances between these customers and these sites."""

    def nearest(self, customer_rows: Rows, k: int, /) -> Near:
        """Each customer's k near sites, their distances, and a floor under all its others."""
        count = self.shape[1]
        whole = self.block(customer_rows, np.arange(count))
        order = np.argsort(whole, axis=1)[:, : k + 1]
        near = np.take_along_axis(whole, order, axis=1)
        return order[:, :k], near[:, :k], near[:, k] if k < count else np.full(len(near), np.inf)


@dataclass(frozen=True, eq=False)
class StraightDistances(Distances):
    """Between positions on the globe or on a plane, times `scale`."""

    customers: Floats
    sites: Floats
    on_globe: bool
    scale: float

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.customers), len(self.sites)

    def block(self, customer_rows: Rows, site_rows: Rows, /) -> Floats:
        return self._between(self.customers[customer_rows], self.sites[site_rows])

    def nearest(self, customer_rows: Rows, k: int, /) -> Near:
        if k >= len(self.sites) * (0.75 if self.on_globe else 0.25):
            return super().nearest(customer_rows, k)
        customers = self.customers[customer_rows]
        chords, sites = self._tree.query(self._in_space(customers), k + 1)
        floor = self._least_distance(chords[:, k])
        return sites[:, :k], self._between(customers, self.sites, sites[:, :k]), floor

    def points(self) -> Floats:
        """The customers in a space where means and straight distances make sense."""
        return unit_vectors(self.customers) if self.on_globe else self.customers

    def at(self, points: Floats, /) -> StraightDistances:
        """The same sites, with customers at these points of that space."""
        return replace(self, customers=position_of(points) if self.on_globe else points)

    def part(
        self, *, customer_rows: Rows | slice = _ALL, site_rows: Rows | slice = _ALL
    ) -> StraightDistances:
        return replace(self, customers=self.customers[customer_rows], sites=self.sites[site_rows])

    def sites_within(self, customer_rows: Rows, distance: float, /) -> NDArray[np.int64]:
        """Every site within this distance of any of these customers, and perhaps a few more."""
        customers = self._in_space(self.customers[customer_rows])
        centre = customers.mean(axis=0)
        radius = np.linalg.norm(customers - centre, axis=1).max() * (1 + 1e-9)
        chords = np.linalg.norm(self._tree.data - centre, axis=1) - radius
        return np.flatnonzero(self._least_distance(np.maximum(chords, 0)) <= distance)

    def _least_distance(self, chords: Floats) -> Floats:
        # The margin covers rounding, and the error of the geodesic series.
        floor = chords * (1 - (2e-7 if self.on_globe else 1e-14))
        return (least_geodesic_km(floor) if self.on_globe else floor) * self.scale

    @cached_property
    def _tree(self) -> KDTree:
        from scipy.spatial import KDTree

        return KDTree(self._in_space(self.sites))

    def _in_space(self, points: Floats) -> Floats:
        return earth_centred_km(points) if self.on_globe else points

    def _between(self, rows: Floats, columns: Floats, picks: Rows | None = None) -> Floats:
        if self.on_globe:
            return geodesic_table_km(rows, columns, picks) * self.scale
        x, y = columns.T if picks is None else columns.T[:, picks]
        east, north = rows[:, :1] - x, rows[:, 1:] - y
        return np.sqrt(east * east + north * north) * self.scale
