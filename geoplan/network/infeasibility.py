"""Why whole loads do not fit into capacities."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pulp

from geoplan.arrays import Flags, Floats
from geoplan.network.arrays import picked, rows_of
from geoplan.network.assignment_variables import Choice, at_most, binaries
from geoplan.network.facilities import Facilities
from geoplan.solver.limits import as_given, fits, rounded_up, shortfall
from geoplan.solver.milp import new_model, solve_milp
from geoplan.solver.proof import Cause, Search
from geoplan.tables.findings import listed

_SECONDS = 10.0


@dataclass(frozen=True, eq=False)
class Packing:
    """Each customer's load goes to one usable site. `table` and `kind` name the sites."""

    loads: Floats
    usable: Flags
    capacities: Floats
    customers: Sequence[str]
    sites: Facilities
    table: str
    kind: str
    most_open: float = np.inf

    def causes(self, search: Search) -> list[Cause]:
        """The plainest reason that holds; none if the loads fit."""
        return self._cut_off() or self._too_little() or self._too_large() or self._overflow(search)

    def _cut_off(self) -> list[Cause]:
        lost = (self.loads > 0) & ~self.usable.any(axis=1)
        if not lost.any():
            return []
        ids, total = picked(self.customers, lost), float(self.loads[lost].sum())
        message = (
            f"No {self.kind} that may open has a way for {listed(ids)}, a load of "
            f"{as_given(total)}. Add one within reach, or give the way in the table legs."
        )
        return [Cause(message, "customers", ids, total)]

    def _too_little(self) -> list[Cause]:
        allowed = np.sort(self.capacities[self.sites.allowed])[::-1]
        limited = self.most_open < len(allowed)
        room = float(allowed[: int(self.most_open) if limited else None].sum())
        total = float(self.loads.sum())
        if fits(total, room):
            return []
        missing = shortfall(total, room)
        which = f"max_points is {self.most_open:g}, and that many" if limited else "all"
        message = (
            f"The load is {as_given(total)}, but {which} {self.kind}s hold at most "
            f"{as_given(room)}: a shortfall of {rounded_up(missing)}."
        )
        return [Cause(message, self.table, picked(self.sites.ids, self.sites.allowed), missing)]

    def _too_large(self) -> list[Cause]:
        largest = np.where(self.usable, self.capacities, 0).max(axis=1, initial=0)
        return [
            Cause(
                f"The load of {self.customers[n]} is {as_given(self.loads[n])} and goes to one "
                f"{self.kind}, but the largest within reach holds {as_given(largest[n])}: "
                f"a shortfall of {rounded_up(shortfall(self.loads[n], largest[n]))}.",
                "customers",
                (self.customers[n],),
                shortfall(self.loads[n], largest[n]),
            )
            for n in rows_of(~fits(self.loads, largest))
        ]

    def _overflow(self, search: Search) -> list[Cause]:
        """The least added capacity that makes room, with no more sites open than allowed."""
        model = new_model("overflow")
        choice = Choice(model, "x", self.usable, self.loads > 0)
        opened = binaries(model, "y", self.sites.required, self.sites.allowed)
        for x, site in zip(choice.variables, choice.columns.tolist(), strict=True):
            at_most(model, x, opened[site])
        if np.isfinite(self.most_open):
            model += pulp.lpSum(opened) <= self.most_open
        extra = [model.add_variable(f"extra_{n}", 0) for n in range(len(opened))]
        for site in rows_of(np.isfinite(self.capacities)):
            load = choice.total(self.loads[:, None], choice.columns == site)
            model += load - extra[site] <= float(self.capacities[site])
        model.setObjective(pulp.lpSum(extra))
        solution = solve_milp(model, briefly(search), stage="Finding what falls short")
        if not solution.has_plan:
            return []
        sites = choice.read(solution)
        loads = np.bincount(sites[sites >= 0], self.loads[sites >= 0], len(opened))
        short = ~fits(loads, self.capacities)
        if not short.any():
            return []
        added = {n: shortfall(loads[n], self.capacities[n]) for n in rows_of(short)}
        raises = [f"{self.sites.ids[n]} by {rounded_up(more)}" for n, more in added.items()]
        message = (
            f"Each customer's load goes to one {self.kind}, and the loads do not fit. "
            f"They would with more capacity: raise {listed(raises)}."
        )
        return [Cause(message, self.table, picked(self.sites.ids, short), sum(added.values()))]


def briefly(search: Search) -> Search:
    """The terms for explaining a failure: a little time of its own, and the same Stop."""
    return replace(Search(time_limit=_SECONDS), monitor=search.monitor)
