"""Places that may open."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from geoplan.array_checks import checked
from geoplan.arrays import Flags
from geoplan.errors import InputError
from geoplan.network.arrays import settle
from geoplan.tables.specs import STATUSES


@dataclass(frozen=True, eq=False)
class Facilities:
    """Ids, with a fixed cost and a status for each or one for all.

    `open_today` adds to the existing ones those that are open today under another status.
    """

    ids: Sequence[str]
    _: KW_ONLY
    fixed_costs: Any = 0.0
    statuses: Any = "candidate"
    open_today: Any = False

    def __post_init__(self) -> None:
        ids = tuple(map(str, self.ids))
        statuses = np.array(self.statuses, dtype=str)
        if statuses.shape not in ((), (len(ids),)) or not np.isin(statuses, STATUSES).all():
            remedy = f"Give each facility one of: {', '.join(STATUSES)}."
            raise InputError("These are no statuses.", remedy, source="statuses")
        settle(
            self,
            ids=ids,
            fixed_costs=checked("fixed_costs", self.fixed_costs, (len(ids),)),
            statuses=np.broadcast_to(statuses, len(ids)),
            open_today=checked("open_today", self.open_today, (len(ids),)).astype(bool)
            | (statuses == "existing"),
        )

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def required(self) -> Flags:
        return np.asarray(self.statuses == "required")

    @property
    def allowed(self) -> Flags:
        return np.asarray(self.statuses != "forbidden")

    @property
    def any_existing(self) -> bool:
        return bool(self.open_today.any())

    def as_today(self, status: str = "required") -> Facilities:
        """The existing ones take this status, the required stay so, and the rest are forbidden."""
        kept = np.where(self.required, "required", "forbidden")
        return replace(self, statuses=np.where(self.open_today, status, kept))
