"""p-center as a search over radii: can p sites serve everyone within this one?

With no capacities the question is a set cover on a growing subset of the customers. A swap search
usually answers yes, and only a no needs the MILP. A no for some customers is a no for all.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.location.covering import cheapest_cover
from geoplan.location.formulation import Formulation
from geoplan.location.models.p_median import as_median
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem, flags_at
from geoplan.solver.proof import DEFAULT_GAP, Search, relative_gap

# The smaller a cover, the sooner the MILP settles it, so the fewer swaps are worth trying.
_SWAPS, _FEWEST_SWAPS, _CELLS_A_SWAP = 150, 10, 300


def solve_center(problem: Problem, search: Search) -> UncheckedPlan:
    distances = np.where(problem.usable_pairs(), problem.matrix, np.inf)
    covers = _CoverTest(problem, distances, search)
    floor = float(distances.min(axis=1).max())
    unchecked = _bisect(covers.within, distances, covers.farthest_first(), floor, search)
    if not problem.capacitated or unchecked.infeasible:
        return unchecked

    def within_capacities(radius: float) -> UncheckedPlan:
        model = Formulation(as_median(problem, max_distance=radius))
        found = model.solve(search, stage="Testing a radius", mip_max_improving_sols=1)
        if found.service is None:
            return found
        longest = distances[found.service.customers, found.service.sites].max()
        return replace(found, objective=float(longest))

    return _bisect(within_capacities, distances, UncheckedPlan(), unchecked.bound or floor, search)


def _bisect(
    within: Callable[[float], UncheckedPlan],
    distances: Floats,
    best: UncheckedPlan,
    floor: float,
    search: Search,
) -> UncheckedPlan:
    """The optimum is one of the distances: halve those between the bound and the best plan."""
    ceiling = np.inf if best.objective is None else best.objective
    radii = np.unique(distances[(distances >= floor) & (distances < ceiling)])
    # The last few radii cost little, and ties mean more at the exact optimum.
    gap = search.gap if search.gap > DEFAULT_GAP else 0.0
    while len(radii) and not search.over:
        if best.objective is not None:
            reached = relative_gap(best.objective, radii[0])
            search.monitor.progress("Narrowing the radius", objective=best.objective, gap=reached)
            if gap and reached <= gap:
                break
        radius = radii[-1] if best.objective is None else radii[len(radii) // 2]
        found = within(float(radius))
        if found.infeasible:
            radii = radii[radii > radius]
        elif found.objective is None:
            break
        else:
            best, radii = found, radii[radii < found.objective]
    if len(radii):
        return replace(best, bound=float(radii[0]))
    return replace(best, bound=best.objective, infeasible=best.opened is None)


class _CoverTest:
    def __init__(self, problem: Problem, distances: Floats, search: Search) -> None:
        self.problem, self.distances, self.search = problem, distances, search
        self.free = (problem.p or 0) - int(problem.required.sum())
        self.to_required = distances[:, problem.required].min(axis=1, initial=np.inf)
        self.rows = np.zeros(0, dtype=np.intp)
        self.sites = np.zeros(0, dtype=np.intp)
        self.random = np.random.default_rng(search.seed)

    def farthest_first(self) -> UncheckedPlan:
        self.sites, rows = self._filled(self.sites)
        self.rows = np.unique(rows)
        unchecked = self._unchecked(self._nearest())
        return unchecked if np.isfinite(unchecked.objective or 0) else UncheckedPlan()

    def within(self, radius: float) -> UncheckedPlan:
        while not self.search.over:
            rows = self.rows[self.to_required[self.rows] > radius]
            covers = (self.distances[rows] <= radius) & ~self.problem.required
            if _sites_needed(covers) > self.free:
                return UncheckedPlan(infeasible=True)
            sites = _swap_to_cover(covers, self.sites, self.random)
            if sites is None:
                costs = np.ones(covers.shape[1])
                exact = replace(self.search, gap=0.0)
                found = cheapest_cover(covers, costs, exact, at_most=self.free)
                if found.opened is None:
                    return UncheckedPlan(infeasible=found.infeasible)
                sites = self._filled(np.flatnonzero(found.opened))[0]
            self.sites = sites
            nearest = self._nearest()
            if nearest.max() <= radius:
                return self._unchecked(nearest)
            self.rows = np.union1d(self.rows, self._worst_missed(nearest, radius))
        return UncheckedPlan()

    def _nearest(self) -> Floats:
        to_chosen = self.distances[:, self.sites].min(axis=1, initial=np.inf)
        return np.minimum(to_chosen, self.to_required)

    def _unchecked(self, nearest: Floats) -> UncheckedPlan:
        opened = flags_at(self.sites, len(self.problem.site_ids)) | self.problem.required
        return UncheckedPlan(opened, float(nearest.max()))

    def _filled(self, sites: Indices) -> tuple[Indices, Indices]:
        """Add the site nearest to the farthest customer until p are open; also those customers."""
        closed = self.problem.allowed & ~self.problem.required
        closed[sites] = False
        nearest = self.distances[:, sites].min(axis=1, initial=np.inf)
        nearest = np.minimum(nearest, self.to_required)
        chosen, farthest = list(sites), []
        while len(chosen) < self.free:
            farthest.append(nearest.argmax())
            options = np.flatnonzero(closed)
            chosen.append(options[self.distances[farthest[-1], options].argmin()])
            closed[chosen[-1]] = False
            nearest = np.minimum(nearest, self.distances[:, chosen[-1]])
        return np.array(chosen, dtype=np.intp), np.array(farthest, dtype=np.intp)

    def _worst_missed(self, nearest: Floats, radius: float) -> Indices:
        """The farthest missed customers, no two of which the same best site would cover."""
        missed = np.flatnonzero(nearest > radius)
        missed = missed[np.argsort(-nearest[missed], kind="stable")]
        worst: list[int] = []
        while len(missed) and len(worst) < max(10, self.free):
            worst.append(missed[0])
            site = self.distances[missed[0]].argmin()
            missed = missed[1:][self.distances[missed[1:], site] > radius]
        return np.array(worst, dtype=np.intp)


def _sites_needed(covers: Flags) -> int:
    """At least this many: so many customers are found of which no two share a site."""
    taken, count = np.zeros(covers.shape[1], dtype=bool), 0
    for row in covers[np.argsort(covers.sum(axis=1), kind="stable")]:
        if not (row & taken).any():
            taken |= row
            count += 1
    return count


def _swap_to_cover(covers: Flags, start: Indices, random: np.random.Generator) -> Indices | None:
    """Swap sites until every row is covered; a row that stays uncovered grows in weight."""
    sites = start.copy()
    by_site = np.ascontiguousarray(covers.T, dtype=np.float32)
    times = by_site[sites].sum(axis=0)
    weights = np.ones(len(covers), dtype=np.float32)
    last_out = last_in = -1
    for _ in range(min(_SWAPS + len(sites), covers.size // _CELLS_A_SWAP + _FEWEST_SWAPS)):
        missed = np.flatnonzero(times == 0)
        if not len(missed):
            return sites
        entering = np.flatnonzero(covers[missed[random.integers(len(missed))]])
        if len(entering) > 1:
            entering = entering[entering != last_out]
        if not len(entering):
            return None
        held = by_site[sites] * (weights * (times == 1))
        gains = by_site[entering] @ (weights * (times == 0))
        change = gains[:, None] + by_site[entering] @ held.T - held.sum(axis=1)
        if len(sites) > 1:
            change[:, sites == last_in] = -np.inf
        best = np.flatnonzero(change == change.max())
        enter, leave = divmod(int(best[random.integers(len(best))]), len(sites))
        last_out, last_in = sites[leave], entering[enter]
        sites[leave] = last_in
        times += by_site[last_in] - by_site[last_out]
        weights[times == 0] += 1
    return None
