"""The waste network's data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from geoplan.array_checks import checked
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.network.arrays import ends, names, settle, table_shape
from geoplan.network.facilities import Facilities

TIERS = ("plants", "sorting", "landfills")
LEGS = (
    "plants-customers",
    "plants-landfills",
    "customers-landfills",
    "customers-sorting",
    "sorting-landfills",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class WasteProblem:
    """Plants supply customers; the waste of both ends in landfills, some after sorting.

    `facilities` and `capacities` are by tier: "plants", "sorting" and "landfills". With no plants
    only the customers' waste is planned. `unit_costs` is by leg, such as "customers-sorting":
    origins × destinations × products. Infinity, or a leg left out, means that there is no way.
    Every other array has a row per customer or facility and a column per product.
    """

    facilities: Mapping[str, Facilities]
    demand: Any
    waste_shares: Any
    unit_costs: Mapping[str, Any]
    capacities: Mapping[str, Any] = field(default_factory=dict)
    plant_waste_shares: Any = 0.0
    max_waste: Any = np.inf
    recovered_shares: Any = 0.0
    customers: Sequence[str] = ()
    products: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name, known in (("facilities", TIERS), ("capacities", TIERS), ("unit_costs", LEGS)):
            for key in set(getattr(self, name)) - set(known):
                remedy = f"Use {', '.join(known)}."
                raise InputError("This key is not known.", remedy, source=name, value=key)
        customers, products = table_shape("demand", self.demand)
        facilities = {tier: self.facilities.get(tier, Facilities(())) for tier in TIERS}
        count = {"customers": customers, **{tier: len(own) for tier, own in facilities.items()}}

        def per_product(name: str, tier: str, **limits: Any) -> Floats:
            return checked(name, getattr(self, name), (count[tier], products), **limits)

        def by_key(name: str, key: str, *sides: str) -> Floats:
            shape = (*(count[side] for side in sides), products)
            given = getattr(self, name).get(key, np.inf)
            return checked(f"{name}[{key}]", given, shape, infinite=True)

        settle(
            self,
            facilities=facilities,
            demand=per_product("demand", "customers"),
            waste_shares=per_product("waste_shares", "customers", most=1),
            unit_costs={leg: by_key("unit_costs", leg, *ends(leg)) for leg in LEGS},
            capacities={tier: by_key("capacities", tier, tier) for tier in TIERS},
            plant_waste_shares=per_product("plant_waste_shares", "plants", most=1),
            max_waste=per_product("max_waste", "plants", infinite=True),
            recovered_shares=per_product("recovered_shares", "sorting", most=1),
            customers=names("customers", self.customers, customers),
            products=names("products", self.products, products),
        )

    @property
    def municipal(self) -> bool:
        return not len(self.facilities["plants"])

    @cached_property
    def supplied(self) -> Floats:
        """What the plants must deliver to each customer."""
        return np.asarray(self.demand * (not self.municipal))

    @cached_property
    def waste(self) -> Floats:
        return np.asarray(self.demand * self.waste_shares)

    @cached_property
    def room(self) -> dict[str, Floats]:
        """The most that each facility can make or take, never more than could be asked of it."""
        shares = self.plant_waste_shares
        by_waste = np.divide(
            self.max_waste, shares, out=np.full(shares.shape, np.inf), where=shares > 0
        )
        made, thrown = self.supplied.sum(axis=0), self.waste.sum(axis=0)
        asked = {
            "plants": np.minimum(by_waste, made),
            "sorting": thrown,
            "landfills": thrown + made * shares.max(axis=0, initial=0.0),
        }
        return {
            tier: np.minimum(self.capacities[tier], asked[tier]) * own.allowed[:, None]
            for tier, own in self.facilities.items()
        }

    def as_today(self) -> WasteProblem | None:
        """With only the existing and required facilities; None if none is existing."""
        tiers = {tier: own.as_today() for tier, own in self.facilities.items()}
        existing = any(own.any_existing for own in self.facilities.values())
        return replace(self, facilities=tiers) if existing else None
