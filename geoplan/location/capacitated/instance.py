"""Any model with capacities, restated as one capacitated facility location problem."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.sparse import csr_array
from scipy.spatial.distance import pdist

from geoplan.location.capacitated.kernels import FREE, OPEN, Floats, Ints, Mask, States
from geoplan.location.problem import Problem
from geoplan.solver.limits import allowance
from geoplan.solver.proof import ROUNDING

_CUSTOMERS_COMPARED, _NEAREST_COMPARED = 200, 12


@dataclass(frozen=True, eq=False)
class Instance:
    """Least Σ cost of the pairs in use + Σ fixed cost of the open sites.

    `costs` is sites × customers, for all of a customer, and infinite for a pair that may not be
    used. One more site, the last, is always open and takes those who go unserved. Where everyone
    must be served, it costs more than any plan.

    Forbidden sites are left out, and the others stand in the order of a hierarchical clustering.
    Each of `regions` is a cluster: the sites from a first up to a last.
    """

    costs: Floats
    loads: Floats
    capacities: Floats
    fixed_costs: Floats
    states: States
    p: int | None
    split: bool
    serves_everyone: bool
    columns: Ints
    regions: Ints
    spans: Floats
    traits: Ints
    highest: float
    whole: bool
    most_covered: float | None

    @property
    def site_count(self) -> int:
        return len(self.states)

    @property
    def dearest(self) -> float:
        """Well above the `highest` cost that a plan may have."""
        return 2 * self.highest or 1.0

    @cached_property
    def total_load(self) -> float:
        return float(self.loads.sum())

    @cached_property
    def cheapest(self) -> Floats:
        return np.asarray(self.costs.min(axis=0))

    @cached_property
    def count_limits(self) -> tuple[int, int]:
        """The fewest and the most sites that may open."""
        if self.p is not None:
            return self.p, self.p
        if not self.serves_everyone:
            return 1, self.site_count
        held = np.cumsum(np.sort(self.capacities[:-1])[::-1])
        return int((held < self.total_load * (1 - ROUNDING)).sum()) + 1, self.site_count

    def objective(self, cost: float) -> float:
        """The model's own figure for a cost."""
        return cost if self.most_covered is None else self.most_covered - cost

    def cutoff(self, cost: float, gap: float) -> float:
        """The least bound that proves a plan of this cost to be within the gap."""
        if cost == math.inf:
            return self.highest + 1e-6 * self.dearest
        cutoff = cost - max(gap - ROUNDING, ROUNDING / 2) * self.objective(cost)
        return math.nextafter(math.ceil(cutoff) - 1, math.inf) if self.whole else cutoff

    def rounded(self, bound: float) -> float:
        return float(math.ceil(bound)) if self.whole and math.isfinite(bound) else bound

    def holds_everyone(self, opened: Mask) -> bool:
        room = float(self.capacities[:-1] @ opened)
        return not self.serves_everyone or room >= self.total_load * (1 - ROUNDING)

    def with_sites(self, opened: Mask) -> Instance:
        """A copy with only these sites, all required. `columns` gives their places in this one."""
        sites = np.append(opened, True).nonzero()[0]
        return replace(
            self,
            costs=self.costs[sites],
            loads=self.loads.copy(),
            capacities=self.capacities[sites],
            fixed_costs=self.fixed_costs[opened],
            states=np.full(len(sites) - 1, OPEN, dtype=np.int8),
            columns=sites,
        )

    def aggregated(self, size: int) -> Instance:
        """A smaller problem, in which customers with the same first `traits` are served as one."""
        if len(self.loads) <= size:
            return self
        groups = np.zeros(len(self.loads), dtype=np.int64)
        for trait in self.traits:
            finer = np.unique(groups * (trait.max() + 1) + trait, return_inverse=True)[1]
            if finer.max() >= size and groups.any():
                break
            groups = finer
        sums = csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))))
        costs = np.ascontiguousarray((sums @ np.minimum(self.costs, self.costs[-1]).T).T)
        costs[:-1][costs[:-1] >= costs[-1]] = np.inf
        return replace(self, costs=costs, loads=sums @ self.loads)


def make_instance(problem: Problem) -> Instance:
    usable = problem.usable_pairs()
    columns, regions, spans = _cluster(problem)
    distances, usable = problem.matrix.T[columns], usable.T[columns]
    costs = np.full((len(columns) + 1, len(problem.loads)), np.inf)
    if problem.maximises:
        missed = distances > problem.cover_radius
        np.multiply(problem.demand, missed, out=costs[:-1], where=usable)
    else:
        weights = problem.weights if problem.rules.minimises_cost else 0.0
        np.multiply(weights, distances, out=costs[:-1], where=usable)
    fixed_costs, total = problem.opening_costs[columns].astype(float), problem.loads.sum()
    worst = costs[:-1].max(axis=0, where=usable, initial=0.0)
    costs[-1] = worst if problem.serves_everyone else problem.demand
    highest = float(costs[-1].sum() + fixed_costs.sum())
    whole = not (problem.split and costs[-1].any()) and highest < 2.0**50
    whole = whole and all(np.array_equal(part, np.floor(part)) for part in (fixed_costs, *costs))
    if problem.serves_everyone:
        costs[-1] = (2 * highest or 1.0) * (1 + problem.loads * (len(problem.loads) / total))
    reached = np.packbits(usable & (costs[:-1] < costs[-1]), axis=0)
    patterns = np.unique(reached.T.copy().view(f"V{len(reached)}").ravel(), return_inverse=True)[1]
    return Instance(
        costs=costs,
        loads=problem.loads.astype(float),
        capacities=np.append(_capacities(problem)[columns], 2.0 * total),
        fixed_costs=fixed_costs,
        states=np.where(problem.required[columns], OPEN, FREE).astype(np.int8),
        p=problem.p,
        split=problem.split,
        serves_everyone=problem.serves_everyone,
        columns=columns,
        regions=regions,
        spans=spans,
        traits=np.vstack([patterns, _nearest_sites(distances)]),
        highest=highest,
        whole=whole,
        most_covered=float(problem.demand.sum()) if problem.maximises else None,
    )


def _nearest_sites(distances: Floats) -> Ints:
    """For each customer, a column of its few nearest sites in their order."""
    count = min(_NEAREST_COMPARED, len(distances))
    nearest = np.argpartition(distances, count - 1, axis=0)[:count]
    order = np.take_along_axis(distances, nearest, axis=0).argsort(axis=0, kind="stable")
    return np.take_along_axis(nearest, order, axis=0)


def _capacities(problem: Problem) -> Floats:
    capacities = np.minimum(problem.capacities, problem.loads.sum()).astype(float)
    if problem.split:
        return capacities
    # Loads of 0.1 and 0.2 must fit into 0.3.
    capacities += allowance(capacities) / 2
    return capacities if (problem.loads % 1).any() else np.floor(capacities)


def _cluster(problem: Problem) -> tuple[Ints, Ints, Floats]:
    """Sites are alike if their distances to the customers are."""
    allowed = np.flatnonzero(problem.allowed)
    m = len(allowed)
    if m == 1:
        return allowed, np.array([[0, 1]]), np.ones(1)
    rows = np.linspace(0, len(problem.loads) - 1, _CUSTOMERS_COMPARED).astype(int)
    distances = problem.matrix[np.ix_(np.unique(rows), allowed)].T
    longest = distances.max(where=np.isfinite(distances), initial=0.0) or 1.0
    merges = linkage(pdist(np.minimum(distances / longest, 1.5)), "ward")
    order = leaves_list(merges)
    regions, spans = np.zeros((2 * m - 1, 2), dtype=np.int64), np.zeros(2 * m - 1)
    regions[order] = np.arange(m)[:, None] + [0, 1]
    for region, (left, right, height, _) in enumerate(merges, m):
        regions[region] = regions[int(left), 0], regions[int(right), 1]
        spans[[int(left), int(right), region]] = height
    return allowed[order], regions, spans
