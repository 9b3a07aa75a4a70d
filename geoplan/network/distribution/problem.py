"""The distribution network's data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from geoplan.array_checks import checked
from geoplan.arrays import Flags, Floats
from geoplan.network.arrays import names, priced, settle, table_shape
from geoplan.network.facilities import Facilities


@dataclass(frozen=True, eq=False, kw_only=True)
class DistributionProblem:
    """Each plant makes its own goods; each customer gets all of them through one site.

    `quantities` is customers × plants, in pallets a year. The costs of moving a pallet are
    `inbound_costs`, plants × sites, and `outbound_costs`, customers × sites (× plants, if they
    differ by goods). `minutes` is customers × sites. Infinity means that there is no way.
    `capital_costs` is per plant, for a pallet and a day; the other arrays are per site.
    """

    sites: Facilities
    quantities: Any
    inbound_costs: Any
    outbound_costs: Any
    minutes: Any
    handling_costs: Any = 0.0
    min_capital_costs: Any = 0.0
    capacities: Any = np.inf
    capital_costs: Any = 0.0
    rotation_days: float = 0.0
    truck_load: float = 0.0
    working_days: float = 250.0
    customers: Sequence[str] = ()

    def __post_init__(self) -> None:
        customers, plants = table_shape("quantities", self.quantities)
        sites = len(self.sites)
        outbound = self.outbound_costs
        outbound = np.asarray(outbound)[..., None] if np.ndim(outbound) == 2 else outbound
        settle(
            self,
            quantities=checked("quantities", self.quantities, (customers, plants)),
            inbound_costs=checked(
                "inbound_costs", self.inbound_costs, (plants, sites), infinite=True
            ),
            outbound_costs=checked(
                "outbound_costs", outbound, (customers, sites, plants), infinite=True
            ),
            minutes=checked("minutes", self.minutes, (customers, sites), infinite=True),
            handling_costs=checked("handling_costs", self.handling_costs, (sites,)),
            min_capital_costs=checked("min_capital_costs", self.min_capital_costs, (sites,)),
            capacities=checked("capacities", self.capacities, (sites,), infinite=True),
            capital_costs=checked("capital_costs", self.capital_costs, (plants,)),
            customers=names("customers", self.customers, customers),
            **{
                name: float(checked(name, getattr(self, name), ()))
                for name in ("rotation_days", "truck_load", "working_days")
            },
        )

    @cached_property
    def loads(self) -> Floats:
        return np.asarray(self.quantities.sum(axis=1))

    @cached_property
    def serving_costs(self) -> Floats:
        """Customers × sites: transport on both legs, and handling."""
        a_pallet = self.inbound_costs.T + self.outbound_costs + self.handling_costs[:, None]
        return np.asarray(priced(self.quantities[:, None, :], a_pallet).sum(axis=2))

    @cached_property
    def reachable(self) -> Flags:
        return np.isfinite(self.serving_costs) & np.isfinite(self.minutes) & self.sites.allowed

    def as_today(self) -> DistributionProblem | None:
        """With only the existing and required facilities; None if none is existing."""
        return replace(self, sites=self.sites.as_today()) if self.sites.any_existing else None
