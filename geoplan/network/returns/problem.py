"""The returns network's data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geoplan.array_checks import checked
from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.network.arrays import names, settle, table_shape
from geoplan.network.facilities import Facilities

LEGS = ("depots-customers", "customers-points", "points-depots")


@dataclass(frozen=True, eq=False, kw_only=True)
class ReturnsProblem:
    """Deliveries go from depots to customers; returns go through collection points to depots.

    `deliveries` and `returns` are periods × customers. `unit_costs` and `hours` hold an array for
    each of the legs "depots-customers", "customers-points" and "points-depots": origins ×
    destinations, or periods × origins × destinations. Infinity means that there is no way.
    `near` is customers × points: whether the point is within the service radius.
    """

    points: Facilities
    depots: Sequence[str]
    deliveries: Any
    returns: Any
    unit_costs: Mapping[str, Any]
    hours: Mapping[str, Any]
    near: Any
    capacities: Any = np.inf
    max_points: Any = np.inf
    every_depot: bool = False
    customers: Sequence[str] = ()
    periods: Sequence[str] = ()

    def __post_init__(self) -> None:
        periods, customers = table_shape("returns", self.returns)
        points, depots = len(self.points), len(self.depots)
        sizes = ((depots, customers), (customers, points), (points, depots))
        for name in ("unit_costs", "hours"):
            given = getattr(self, name)
            if set(given) != set(LEGS):
                raise InputError("These are not the legs.", f"Give {', '.join(LEGS)}.", source=name)
            arrays = {
                leg: checked(f"{name}[{leg}]", given[leg], (periods, *size), infinite=True)
                for leg, size in zip(LEGS, sizes, strict=True)
            }
            settle(self, **{name: arrays})
        settle(
            self,
            depots=tuple(map(str, self.depots)),
            deliveries=checked("deliveries", self.deliveries, (periods, customers)),
            returns=checked("returns", self.returns, (periods, customers)),
            near=checked("near", self.near, (customers, points), most=1) > 0,
            capacities=checked("capacities", self.capacities, (points,), infinite=True),
            max_points=np.floor(checked("max_points", self.max_points, (periods,), infinite=True)),
            customers=names("customers", self.customers, customers),
            periods=names("periods", self.periods, periods),
        )

    def ways(self, leg: str, period: int) -> Flags:
        return np.isfinite(self.unit_costs[leg][period]) & np.isfinite(self.hours[leg][period])

    def routes(self, period: int) -> Flags:
        """Customers × points × depots: the ways that returns can take."""
        onward = self.ways("points-depots", period) & self.points.allowed[:, None]
        return self.ways("customers-points", period)[:, :, None] & onward

    def service_shares(self, period: int) -> Floats:
        """What each customer adds to the service if its point is near.

        A period with no returns is left out of the average.
        """
        totals = self.returns.sum(axis=1)
        if not totals[period]:
            return np.zeros(len(self.customers))
        return np.asarray(self.returns[period] / totals[period] / np.count_nonzero(totals))

    def as_today(self) -> ReturnsProblem | None:
        """With only the existing and required facilities; None if none is existing."""
        # Points open period by period, so an existing one need not be in use in each.
        points = self.points.as_today("candidate")
        return replace(self, points=points) if self.points.any_existing else None
