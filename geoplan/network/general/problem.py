"""A supply network as arrays: multi-echelon, multi-commodity, multi-period facility location.

Places are numbered with the sites first and the customers after them. The axes of an array come
in the order place, product, period, scenario.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.facilities import Facilities


@dataclass(frozen=True, eq=False)
class Sites:
    """A value for each site. No limit is an infinite capacity, and no stock a storage of 0."""

    facilities: Facilities
    groups: tuple[str, ...]
    capacities: Floats
    min_loads: Floats
    storage: Floats
    opening_costs: Floats
    closing_costs: Floats
    handling_costs: Floats
    holding_costs: Floats

    def __len__(self) -> int:
        return len(self.facilities)

    def with_status(self, status: str) -> Flags:
        return np.asarray(self.facilities.statuses == status)

    def in_group(self, group: str) -> Flags:
        return np.array(self.groups) == group


@dataclass(frozen=True, eq=False)
class Sizes:
    """A row for each size that a site may take."""

    site: Indices
    names: tuple[str, ...]
    capacities: Floats
    fixed_costs: Floats


@dataclass(frozen=True)
class GroupLimit:
    """How many sites of a group are open in each period."""

    group: str
    min_open: float = 0
    max_open: float = np.inf


@dataclass(frozen=True, eq=False)
class Lanes:
    """A row for each origin, destination, product and mode.

    `costs` and `co2` are for a unit of load over the whole way. `near` marks the lanes between a
    customer and a site within the service radius.
    """

    origin: Indices
    destination: Indices
    product: Indices
    mode: Indices
    distances: Floats
    costs: Floats
    co2: Floats
    near: Flags

    def __len__(self) -> int:
        return len(self.origin)

    def only(self, kept: Flags | Indices) -> Lanes:
        return Lanes(*(getattr(self, field.name)[kept] for field in fields(self)))


@dataclass(frozen=True, eq=False)
class Orders:
    """Demand or returns, by customer, product, period and scenario.

    A unit left unserved costs its penalty; an infinite one must be served.
    """

    quantities: Floats
    penalties: Floats


@dataclass(frozen=True, eq=False)
class Activity:
    """Supply or disposal, by site, product and period. A capacity of 0 means none."""

    capacities: Floats
    unit_costs: Floats

    @property
    def offered(self) -> Flags:
        """Sites × products: where there is any in some period."""
        return np.asarray(self.capacities.any(axis=2))


@dataclass(frozen=True, eq=False)
class Recipes:
    """A row for each input that a site uses for one unit of a product; below 0, a by-product."""

    site: Indices
    product: Indices
    input: Indices
    quantities: Floats


@dataclass(frozen=True, eq=False)
class NetworkProblem:
    """`objectives` are those of cost, co2 and service that the study has the figures for."""

    sites: Sites
    sizes: Sizes
    group_limits: tuple[GroupLimit, ...]
    customers: tuple[str, ...]
    single_source: Flags
    products: tuple[str, ...]
    loads: Floats
    periods: tuple[str, ...]
    scenarios: tuple[str, ...]
    probabilities: Floats
    modes: tuple[str, ...]
    lanes: Lanes
    demand: Orders
    returns: Orders
    supply: Activity
    disposal: Activity
    recipes: Recipes
    discount_rate: float = 0.0
    co2_price: float = 0.0
    objectives: tuple[str, ...] = ("cost",)
    load_unit: str = ""

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """Sites, products, periods and scenarios."""
        return len(self.sites), len(self.products), len(self.periods), len(self.scenarios)

    @property
    def places(self) -> tuple[str, ...]:
        return (*self.sites.facilities.ids, *self.customers)

    @property
    def allowed_places(self) -> Flags:
        return np.append(self.sites.facilities.allowed, np.ones(len(self.customers), dtype=bool))

    @property
    def discounts(self) -> Floats:
        return (1 + self.discount_rate) ** -np.arange(len(self.periods), dtype=float)

    @property
    def weights(self) -> Floats:
        """What money counts for in each period and scenario."""
        return np.outer(self.discounts, self.probabilities)

    @cached_property
    def ordered_load(self) -> float:
        """The expected load of all demand and returns."""
        quantities = (self.demand.quantities + self.returns.quantities).sum(axis=(0, 2))
        return float(self.loads @ quantities @ self.probabilities)

    @cached_property
    def largest_capacities(self) -> Floats:
        """Each site's capacity, or that of its largest size."""
        largest = self.sites.capacities.copy()
        largest[self.sizes.site] = 0
        np.maximum.at(largest, self.sizes.site, self.sizes.capacities)
        return largest

    def as_today(self) -> NetworkProblem | None:
        """With today's sites kept through all periods; None if no site is open today."""
        if not self.sites.facilities.any_existing:
            return None
        sites = replace(self.sites, facilities=self.sites.facilities.as_today())
        return replace(self, sites=sites, group_limits=())
