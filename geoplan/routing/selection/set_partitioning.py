"""The route selection MILP: x[r] takes a route, y[s] opens a site.

minimise    Σ cost[r] · x[r] + Σ fixed_cost[s] · y[s]
subject to  Σ x[r] over the routes that serve a customer = 1,
            Σ x[r] over the routes of site s that serve a customer ≤ y[s],
            Σ use[r] · x[r] ≤ most, for each limit: a fleet, a capacity or a budget,
            Σ y[s] ≤ max_sites, and y[s] = 1 at a required site.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from geoplan.arrays import Floats, Indices
from geoplan.errors import PlanCheckError
from geoplan.solver.limits import fits
from geoplan.solver.milp import solve_milp
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Proof, Search


class Route(Protocol):
    @property
    def site(self) -> int: ...
    @property
    def customers(self) -> tuple[int, ...]: ...
    @property
    def cost(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Limit:
    """What each route uses of something, and the most that there is; of one `site`, or in all."""

    name: str
    uses: Floats
    most: float
    site: int | None = None


@dataclass(frozen=True, eq=False)
class Selection:
    routes: Sequence[Route]
    customer_ids: Sequence[str]
    site_ids: Sequence[str]
    fixed_costs: Floats
    required: frozenset[int] = frozenset()
    limits: Sequence[Limit] = ()
    max_sites: int | None = None

    def open_sites(self, chosen: Sequence[int]) -> list[int]:
        return sorted(self.required | {self.routes[row].site for row in chosen})

    def unserved(self) -> tuple[str, ...]:
        """The customers who are on no route."""
        served = {customer for route in self.routes for customer in route.customers}
        return tuple(name for row, name in enumerate(self.customer_ids) if row not in served)

    def cost(self, chosen: Sequence[int]) -> float:
        fixed = self.fixed_costs[self.open_sites(chosen)]
        return math.fsum([*fixed, *(self.routes[row].cost for row in chosen)])

    def fault(self, chosen: Sequence[int]) -> str:
        """What is wrong with these routes, found without the solver; empty if nothing."""
        served = sorted(customer for row in chosen for customer in self.routes[row].customers)
        if served != list(range(len(self.customer_ids))):
            return "do not serve each customer exactly once"
        if self.max_sites is not None and len(self.open_sites(chosen)) > self.max_sites:
            return "open too many sites"
        broken = (x for x in self.limits if not fits(math.fsum(x.uses[list(chosen)]), x.most))
        return next((f"exceed {limit.name}" for limit in broken), "")


@dataclass(frozen=True)
class Choice:
    """The positions of the routes taken."""

    proof: Proof
    chosen: tuple[int, ...] = ()


def site_limits(
    name: str, routes: Sequence[Route], uses: Floats, site_ids: Sequence[str], most: Floats
) -> list[Limit]:
    homes = np.array([route.site for route in routes])
    return [
        Limit(f'{name} of "{site_ids[site]}"', uses * (homes == site), float(most[site]), site)
        for site in np.flatnonzero(np.isfinite(most)).tolist()
    ]


def choose(
    selection: Selection,
    search: Search,
    *,
    start: Sequence[int] = (),
    most_nodes: int | None = None,
) -> Choice:
    """`start` is a known plan, if it keeps the limits; `most_nodes` cuts the search short."""
    model = SelectionMilp(selection)
    model.programme.costs[model.takes] = [route.cost for route in selection.routes]
    model.programme.costs[model.opens] = selection.fixed_costs
    plans = [] if selection.fault(start) else [tuple(start)]
    options = {} if most_nodes is None else {"mip_max_nodes": most_nodes}
    solution = solve_milp(
        model.programme,
        search,
        start=model.levels(start) if plans else None,
        stage="Choosing routes",
        options=options,
    )
    if solution.has_plan:
        plans.insert(0, tuple(np.flatnonzero(solution.levels[model.takes] > 0.5).tolist()))
        if fault := selection.fault(plans[0]):
            raise PlanCheckError(f"The solver's routes {fault}, so they are withheld.")
    if not plans:
        return Choice(Proof(solution.status, bound=solution.bound))
    best = min(plans, key=selection.cost)
    return Choice(Proof.of(selection.cost(best), solution.bound, search.gap), best)


class SelectionMilp:
    """Only a skipped customer and an excess over a limit cost anything at first."""

    def __init__(
        self, selection: Selection, *, may_skip: bool = False, may_exceed: bool = False
    ) -> None:
        self._selection, self._may_exceed = selection, may_exceed
        self.programme = programme = Programme()
        routes, count = selection.routes, len(selection.customer_ids)
        required = np.isin(np.arange(len(selection.site_ids)), list(selection.required))
        self.takes = programme.add_columns(np.zeros(len(routes)), upper=1, integer=True)
        self.opens = programme.add_columns(np.zeros(len(required)), required, 1, integer=True)
        self.skips = programme.add_columns(np.ones(count * may_skip), upper=1, integer=True)
        visits = [(n, r.site, customer) for n, r in enumerate(routes) for customer in r.customers]
        takes, sites, customers = np.array(visits, dtype=np.intp).reshape(-1, 3).T
        skipping = (np.arange(len(self.skips)), self.skips, 1)
        programme.add_sums(count, (customers, takes, 1), skipping, lower=1, upper=1)
        counted = (selection.fixed_costs[sites] != 0) | (selection.max_sites is not None)
        pairs, rows = np.unique((sites * count + customers)[counted], return_inverse=True)
        opening = (np.arange(len(pairs)), self.opens[pairs // count], -1)
        programme.add_sums(len(pairs), (rows, takes[counted], 1), opening, upper=0)
        for limit in selection.limits:
            self._at_most(self.takes, limit.uses, limit.most, limit.site)
        if selection.max_sites is not None:
            self._at_most(self.opens, np.ones(len(self.opens)), selection.max_sites)

    def levels(self, chosen: Sequence[int]) -> Floats:
        taken = [*self.takes[list(chosen)], *self.opens[self._selection.open_sites(chosen)]]
        return np.isin(np.arange(len(self.programme.costs)), taken).astype(float)

    def _at_most(
        self, columns: Indices, uses: Floats, most: float, site: int | None = None
    ) -> None:
        """An excess counts in shares of its limit, so that unlike limits can be compared."""
        if self._may_exceed:
            unit = abs(most) or float(np.abs(uses).max(initial=0)) or 1.0
            columns, uses = np.r_[columns, self.programme.add_columns([1])], np.r_[uses, -unit]
        if site is not None:
            columns, uses, most = np.r_[columns, self.opens[site]], np.r_[uses, -most], 0
        self.programme.add_sums(1, (0, columns, uses), upper=most)
