"""A location problem as arrays: customers are rows, sites are columns."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.solver.limits import allowance, fits

if TYPE_CHECKING:
    from geoplan.location.lagrangian.warm_start import WarmStart
    from geoplan.location.models.model import LocationModel


@dataclass(frozen=True, eq=False)
class Problem:
    """Build one with `make_problem`, which checks it.

    `distances` is an array, infinite where unreachable, or for a large study a source with
    `shape`, `block` and `nearest` that works distances out on demand. `cover` is the share of the
    demand that must be served within the radius.
    """

    rules: LocationModel
    distances: Any
    # Shared by problems that are solved one after another, to save each some of its work.
    warm: WarmStart | None = field(default=None, kw_only=True, repr=False)
    demand: Floats
    rates: Floats
    loads: Floats
    fixed_costs: Floats
    capacities: Floats
    required: Flags
    allowed: Flags
    existing: Flags
    p: int | None
    radius: float | None
    max_distance: float
    split: bool
    customer_ids: tuple[Hashable, ...]
    site_ids: tuple[Hashable, ...]
    unit: str = ""
    cover: float | None = None

    @property
    def model(self) -> str:
        return self.rules.name

    @property
    def maximises(self) -> bool:
        return self.rules.maximises

    @property
    def weights(self) -> Floats:
        """What a unit of distance to each customer counts for."""
        return self.demand * self.rates if self.rules.minimises_cost else self.demand

    @property
    def opening_costs(self) -> Floats:
        return self.rules.opening_costs(self)

    @property
    def capacitated(self) -> bool:
        return bool((self.capacities[self.allowed] < self.loads.sum()).any())

    @property
    def serves_everyone(self) -> bool:
        return self.rules.serves_everyone(self)

    @property
    def cover_radius(self) -> float:
        return math.inf if self.radius is None else self.radius

    @property
    def may_miss(self) -> float:
        """The demand that `cover` leaves out. 0.9 × 10 is 9, whatever floats make of it."""
        if self.cover is None or self.cover == 1:
            return math.inf if self.cover is None else 0.0
        total = float(self.demand.sum())
        spare = total * (1 - self.cover) + min(allowance(total) / 10, total * self.cover / 2)
        return float(spare if (self.demand % 1).any() else math.floor(spare))

    @property
    def reach(self) -> float:
        return self.rules.reach(self)

    @cached_property
    def matrix(self) -> Floats:
        return self.columns(np.arange(len(self.site_ids)), whole=True)

    def columns(self, sites: Indices, *, whole: bool = False) -> Floats:
        """The distances from every customer to these sites."""
        if isinstance(self.distances, np.ndarray):
            return self.distances if whole else self.distances[:, sites]
        return np.asarray(self.distances.block(np.arange(len(self.customer_ids)), sites))

    def between(self, customers: Indices, sites: Indices) -> Floats:
        if isinstance(self.distances, np.ndarray):
            return self.distances[customers][:, sites]
        return np.asarray(self.distances.block(customers, sites))

    def usable_pairs(self) -> Flags:
        usable = np.isfinite(self.matrix) & (self.matrix <= self.reach) & self.allowed
        if not self.split:
            usable &= fits(self.loads[:, None], self.capacities)
        return usable

    def with_sites(self, opened: Flags) -> Problem:
        """The same problem with exactly these sites open."""
        return replace(self, required=opened, allowed=opened, p=int(opened.sum()))

    def without_capacities(self) -> Problem:
        return replace(self, capacities=np.full(len(self.site_ids), np.inf))


def flags_at(positions: Any, size: int) -> Flags:
    flags = np.zeros(size, dtype=bool)
    flags[np.asarray(positions, dtype=np.intp)] = True
    return flags
