"""Why customers' loads cannot be assigned to sites, for every model that assigns them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.solver.limits import fits, shortfall
from geoplan.solver.milp import solve_milp
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Cause, Search
from geoplan.wording import as_given, listed, quoted, rounded_up

_SECONDS_A_TRIAL = 10.0


def ids_where(ids: Sequence[Hashable], flags: Flags) -> tuple[str, ...]:
    return tuple(str(ids[position]) for position in np.flatnonzero(flags).tolist())


def trial(search: Search) -> Search:
    """The terms of a solve that looks for a cause: a little time of its own, and the same Stop."""
    return Search(0.0, _SECONDS_A_TRIAL, search.seed, search.monitor.muted())


def unreachable(
    customers: Sequence[Hashable], lost: Flags, kind: str, amount: float | None = None
) -> list[Cause]:
    ids = ids_where(customers, lost)
    text = (
        f"No {kind} that may open can reach {quoted(ids)}. Add one that can, or plan without them."
    )
    return [Cause(text, "customers", ids, amount)] if ids else []


@dataclass(frozen=True, eq=False)
class Assignment:
    """Each customer's load goes to open sites within its reach: to one, unless it may be `split`.

    `kind` is the word for a site, `table` names the sites' table, and `count_name` the setting
    that gives `most_open`.
    """

    loads: Floats
    capacities: Floats
    in_reach: Flags
    required: Flags
    customers: Sequence[Hashable]
    sites: Sequence[Hashable]
    allowed: Flags
    most_open: float = math.inf
    split: bool = False
    kind: str = "site"
    table: str = "sites"
    count_name: str = "the number to open"

    def causes(self, search: Search) -> list[Cause]:
        """The plainest reason that holds; none if the loads fit."""
        lost = (self.loads > 0) & ~self.in_reach.any(axis=1)
        return (
            unreachable(self.customers, lost, self.kind, float(self.loads[lost].sum()))
            or self.too_little_capacity()
            or self.too_large_loads()
            or self.least_added_capacity(search)
        )

    def too_little_capacity(self) -> list[Cause]:
        optional = np.sort(self.capacities[self.allowed & ~self.required])[::-1]
        limited = bool(self.most_open < self.allowed.sum())
        best = optional[: max(0, int(self.most_open - self.required.sum())) if limited else None]
        total, room = self.loads.sum(), self.capacities[self.required].sum() + best.sum()
        if fits(total, room):
            return []
        which = f"{self.count_name} is {self.most_open:g}, and that many" if limited else "all"
        text = (
            f"The load is {as_given(total)}, but {which} {self.kind}s hold at most "
            f"{as_given(room)}: a shortfall of {rounded_up(shortfall(total, room))}. "
            f"Add at least that{', or open more' * limited}."
        )
        return [
            Cause(text, self.table, ids_where(self.sites, self.allowed), shortfall(total, room))
        ]

    def too_large_loads(self) -> list[Cause]:
        largest = np.where(self.in_reach, self.capacities, 0).max(axis=1, initial=0)
        heavy = ~fits(self.loads, largest) & self.in_reach.any(axis=1)
        if self.split or not heavy.any():
            return []
        ids, most = (
            ids_where(self.customers, heavy),
            max(map(shortfall, self.loads[heavy], largest[heavy])),
        )
        text = (
            f"The load of {quoted(ids)} goes to one {self.kind}, but every one within reach is too "
            f"small: a shortfall of {rounded_up(most)}{' at most' * (len(ids) > 1)}."
        )
        return [Cause(text, "customers", ids, most)]

    def least_added_capacity(self, search: Search) -> list[Cause]:
        """min Σ extra[j], with each site's load at most its capacity plus extra[j]."""
        rows, sites = np.nonzero(self.in_reach)
        count, model = len(self.sites), Programme()
        shares = model.add_columns(np.zeros(len(rows)), 0, 1, integer=not self.split)
        opens = model.add_columns(np.zeros(count), self.required, self.allowed, integer=True)
        extra = model.add_columns(np.ones(count))
        served = self.in_reach.any(axis=1).astype(float)
        model.add_sums(len(served), (rows, shares, 1), lower=served, upper=served)
        model.add_links(shares, opens[sites])
        model.add_sums(1, (0, opens, 1), upper=self.most_open)
        use = (sites, shares, self.loads[rows])
        model.add_sums(count, use, (np.arange(count), extra, -1), upper=self.capacities)
        solution = solve_milp(model, trial(search))
        if not solution.has_plan:
            return []
        loads = np.bincount(sites, self.loads[rows] * solution.levels[shares], count)
        short = ~fits(loads, self.capacities)
        ids, added = (
            ids_where(self.sites, short),
            [*map(shortfall, loads[short], self.capacities[short])],
        )
        raises = (f'"{name}" by {rounded_up(more)}' for name, more in zip(ids, added, strict=True))
        text = f"The loads do not fit. They would with more capacity: raise {listed(raises, 50)}."
        return [Cause(text, self.table, ids, shortfall(sum(added), 0))] if ids else []
