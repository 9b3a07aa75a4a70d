"""A location problem as arrays: customers are rows, sites are columns."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from geoplan.solver.limits import fits

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

Model = Literal["p-median", "fixed-cost", "p-center", "set-cover", "max-cover"]
MODELS: tuple[Model, ...] = ("p-median", "fixed-cost", "p-center", "set-cover", "max-cover")


@dataclass(frozen=True, eq=False)
class Problem:
    """Build one with `make_problem`, which checks it.

    `distances` is an array, infinite where unreachable, or for a large study a source with
    `shape`, `block` and `nearest` that works distances out on demand.
    """

    model: Model
    distances: Any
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

    @property
    def is_median(self) -> bool:
        return self.model in ("p-median", "fixed-cost")

    @property
    def maximises(self) -> bool:
        return self.model == "max-cover"

    @property
    def weights(self) -> Floats:
        """What a unit of distance to each customer counts for."""
        return self.demand * self.rates if self.is_median else self.demand

    @property
    def opening_costs(self) -> Floats:
        """What opening each site adds to the objective."""
        if self.model == "set-cover" and not self.fixed_costs.any():
            return np.ones(len(self.site_ids))
        counts = self.model in ("fixed-cost", "set-cover")
        return self.fixed_costs if counts else np.zeros(len(self.site_ids))

    @property
    def capacitated(self) -> bool:
        return bool((self.capacities[self.allowed] < self.loads.sum()).any())

    @property
    def serves_everyone(self) -> bool:
        """Max-cover may leave customers out, unless all must be within a longest distance."""
        return self.model != "max-cover" or math.isfinite(self.max_distance)

    @property
    def cover_radius(self) -> float:
        return math.inf if self.radius is None else self.radius

    @property
    def reach(self) -> float:
        """The longest distance at which the model lets a site take a customer."""
        if self.model == "set-cover" or not self.serves_everyone:
            return min(self.cover_radius, self.max_distance)
        return self.max_distance

    @cached_property
    def matrix(self) -> Floats:
        return self.columns(np.arange(len(self.site_ids)), whole=True)

    def columns(self, sites: Indices, *, whole: bool = False) -> Floats:
        """The distances from every customer to these sites."""
        if isinstance(self.distances, np.ndarray):
            return self.distances if whole else self.distances[:, sites]
        return np.asarray(self.distances.block(np.arange(len(self.customer_ids)), sites))

    def usable_pairs(self) -> Flags:
        usable = np.isfinite(self.matrix) & (self.matrix <= self.reach) & self.allowed
        if not self.split:
            usable &= fits(self.loads[:, None], self.capacities)
        return usable

    def with_sites(self, opened: Flags) -> Problem:
        """The same problem with exactly these sites open."""
        return replace(self, required=opened, allowed=opened, p=int(opened.sum()))

    def as_median(self, **changes: Any) -> Problem:
        """The least Σ weight × distance within this problem's limits."""
        median = replace(
            self,
            model="p-median",
            rates=self.rates if self.is_median else np.ones_like(self.rates),
            max_distance=self.reach,
        )
        return replace(median, **changes)

    def without_capacities(self) -> Problem:
        return replace(self, capacities=np.full(len(self.site_ids), np.inf))


def flags_at(positions: Any, size: int) -> Flags:
    flags = np.zeros(size, dtype=bool)
    flags[np.asarray(positions, dtype=np.intp)] = True
    return flags
