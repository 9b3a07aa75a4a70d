"""What is left of a problem once some sites are fixed open or shut."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geoplan.location.lagrangian.arrays import FREE, OPEN, Floats, Mask, Rows, States
from geoplan.location.lagrangian.kernels.sorted_lists import (
    keep_undecided,
    lower_to_nearest,
    transpose,
)
from geoplan.location.lagrangian.neighbours import Lists


@dataclass(frozen=True)
class Core:
    """Open `p` of these sites (any number if None). A customer pays its cheapest, or its `cap`.

    `customers` and `sites` give the rows in the whole problem. `constant` is what the customers
    and sites that have left cost. `is_tidy` says that no list is empty or reaches its cap.
    """

    customers: Rows
    sites: Rows
    lists: Lists
    cap: Floats
    fixed: Floats
    p: int | None
    constant: float = 0.0
    is_tidy: bool = False

    @property
    def entries(self) -> int:
        return len(self.lists.cost)

    @property
    def has_choice(self) -> bool:
        return len(self.sites) > 0 if self.p is None else 0 < self.p < len(self.sites)

    @cached_property
    def columns(self) -> Lists:
        """Each site's customers."""
        start = np.zeros(len(self.sites) + 2, np.uint32)
        columns = Lists(start, np.empty(self.entries, np.uint32), np.empty(self.entries))
        transpose(*self.lists, *columns)
        return columns

    def shrunk(self, states: States) -> Core:
        """Without the sites that `states`, which covers the whole problem, has decided."""
        state = states[self.sites]
        free, opened = state == FREE, state == OPEN
        if self.is_tidy and free.all():
            return self
        cap, kept = self.cap.copy(), np.empty(len(self.cap), np.int64)
        start, site, cost = Lists.blank(np.diff(self.lists.start).astype(np.int64))
        count = keep_undecided(*self.lists, cap, state, free.cumsum() - 1, start, site, cost, kept)
        kept = kept[:count]
        kept_cap = cap[kept]
        cap[kept] = 0.0
        return Core(
            self.customers[kept],
            self.sites[free],
            Lists(start[: count + 1], site[: start[count]], cost[: start[count]]),
            kept_cap,
            self.fixed[free],
            None if self.p is None else self.p - int(np.count_nonzero(opened)),
            float(self.constant + cap.sum() + self.fixed[opened].sum()),
            is_tidy=True,
        )

    def paid(self, is_open: Mask) -> Floats:
        paid = self.cap.copy()
        lower_to_nearest(*self.lists, is_open, paid)
        return paid

    def second_paid(self, is_open: Mask) -> Floats:
        """The cost of each customer's second open site, or else of the last on its list."""
        start, site, cost = self.lists
        hits = np.append(np.flatnonzero(is_open[site]), [len(site)] * 2)
        return cost[np.minimum(hits[np.searchsorted(hits, start[:-1]) + 1], start[1:] - 1)]

    def cost_of(self, is_open: Mask) -> float:
        """Never more than the plan's true cost."""
        return float(self.constant + self.paid(is_open).sum() + self.fixed[is_open].sum())

    def favourites(self, liking: Floats) -> Mask:
        """The plan of the p best liked sites, or of all that are liked above a half."""
        if self.p is None:
            return liking > 0.5
        is_open = np.zeros(len(liking), bool)
        is_open[np.argsort(-liking, kind="stable")[: self.p]] = True
        return is_open
