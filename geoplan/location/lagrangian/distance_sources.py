"""Where distances come from: a matrix, or something that measures them on demand."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from geoplan.location.lagrangian.arrays import Floats, Rows


class DistanceSource(Protocol):
    """Customers × sites, never held whole. An unreachable pair is infinite."""

    @property
    def shape(self) -> tuple[int, int]: ...

    def block(self, customer_rows: Rows, site_rows: Rows, /) -> Floats:
        """The distances between these customers and these sites."""

    def nearest(self, customer_rows: Rows, k: int, /) -> tuple[NDArray[Any], Floats, Floats]:
        """Each customer's k near sites, their distances, and a floor under all its others."""


@runtime_checkable
class PlacedSource(DistanceSource, Protocol):
    """A source that can measure from any place. `customers` holds a pair of numbers for each."""

    @property
    def customers(self) -> Floats: ...

    def points(self) -> Floats:
        """The customers in a space where means and straight distances make sense."""

    def at(self, points: Floats, /) -> PlacedSource:
        """The same sites, with customers at these points of that space."""

    def part(self, *, customer_rows: Rows = ..., site_rows: Rows = ...) -> PlacedSource: ...

    def sites_within(self, customer_rows: Rows, distance: float, /) -> Rows:
        """Every site within this distance of any of these customers, and perhaps a few more."""


@dataclass(frozen=True)
class MatrixSource:
    """A full matrix, read like any other source so that only its near part is ever sorted."""

    matrix: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return self.matrix.shape[0], self.matrix.shape[1]

    def block(self, customer_rows: Rows, site_rows: Rows, /) -> Floats:
        return self.matrix[np.ix_(customer_rows, site_rows)]

    def nearest(self, customer_rows: Rows, k: int, /) -> tuple[NDArray[Any], Floats, Floats]:
        rows = self.matrix[customer_rows]
        if k >= self.shape[1]:
            return np.broadcast_to(np.arange(k), rows.shape), rows, np.full(len(rows), np.inf)
        sites = np.argpartition(rows, k, axis=1)[:, : k + 1]
        distances = np.take_along_axis(rows, sites, axis=1)
        return sites[:, :k], distances[:, :k], distances[:, k]


@dataclass(frozen=True)
class SampleSource:
    """Some of another source's customers."""

    source: DistanceSource
    rows: Rows

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.source.shape[1]

    def block(self, customer_rows: Rows, site_rows: Rows, /) -> Floats:
        return self.source.block(self.rows[customer_rows], site_rows)

    def nearest(self, customer_rows: Rows, k: int, /) -> tuple[NDArray[Any], Floats, Floats]:
        return self.source.nearest(self.rows[customer_rows], k)
