"""Several free centres: a heuristic, with a weak but true bound.

It starts from the discrete p-median on the points. Cooper's method then moves each centre towards
the Weber point of its own customers, again and again, also after random relocations. All positions
met on the way become candidates of another p-median, which combines the best of them.

Moving each free centre to its nearest customer at most doubles every distance, so half the first
p-median's bound is a bound for free centres.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy

from geoplan.arrays import Floats, Indices
from geoplan.location.from_arrays import make_problem
from geoplan.location.greenfield.spaces import Plane
from geoplan.location.greenfield.weiszfeld import descend
from geoplan.location.problem import flags_at
from geoplan.location.solving import find_plan
from geoplan.solver.proof import Search

_MOST_CELLS = 10_000_000
_ROUNDS = 6
_RELOCATIONS = 60
# Larger studies get fewer relocations, so that each round visits about this many points.
_POINTS_A_ROUND = 200_000


def place_centres(
    points: Floats, weights: Floats, count: int, fixed: Floats, space: Plane, search: Search
) -> tuple[Floats, float | None]:
    """`count` positions, the fixed ones first, and a bound if one is known."""
    heuristic = _LocationAllocation(
        space.embedded(points), weights, space.embedded(fixed), space, search
    )
    free = heuristic.first_plan(count - len(fixed))
    pool = [free]
    for done in range(_ROUNDS):
        before = heuristic.cost(free)
        search.monitor.progress("Moving the centres", done / _ROUNDS)
        free = heuristic.relocate(heuristic.settle(free), pool)
        free = heuristic.combine(free, pool)
        if search.over or (done and heuristic.cost(free) > before * (1 - 1e-7)):
            break
    centres = np.vstack([fixed, space.position(free)])
    return _polish(points, weights, centres, len(fixed), space, search), heuristic.bound


def nearest_centres(points: Floats, centres: Floats, space: Plane) -> tuple[Indices, Floats]:
    """Each point's nearest centre and the true distance to it."""
    # A chord may misjudge which of the nearest few is the nearest.
    few = range(1, min(3, len(centres)) + 1)
    _, options = scipy.spatial.KDTree(space.embedded(centres)).query(
        space.embedded(points), list(few)
    )
    distances = np.column_stack([space.distances(centres[k], points) for k in options.T])
    return options[np.arange(len(points)), distances.argmin(axis=1)], distances.min(axis=1)


def _polish(
    points: Floats, weights: Floats, centres: Floats, fixed: int, space: Plane, search: Search
) -> Floats:
    """Cooper's method with true distances and converged Weber points."""
    quiet = replace(search, monitor=search.monitor.muted())
    served = nearest_centres(points, centres, space)[0]
    for _ in range(20):
        for k in range(fixed, len(centres)):
            if weights[own := served == k].any():
                centres[k] = descend(points[own], weights[own], space, centres[k], quiet).path[-1]
        before, served = served, nearest_centres(points, centres, space)[0]
        if search.over or (before == served).all():
            break
    return centres


class _LocationAllocation:
    """The search among straight distances. Its arrays of centres hold the free ones only."""

    def __init__(
        self, points: Floats, weights: Floats, fixed: Floats, space: Plane, search: Search
    ) -> None:
        self.points, self.weights = points[weights > 0], weights[weights > 0]
        self.fixed, self.space = fixed, space
        self.search = replace(search, gap=max(search.gap, 1e-3), monitor=search.monitor.muted())
        self.random = np.random.default_rng(search.seed)
        self.to_fixed = np.full(len(self.points), np.inf)
        if len(fixed):
            self.to_fixed = scipy.spatial.KDTree(fixed).query(self.points)[0]
        self.most_candidates = _MOST_CELLS // len(self.points)
        self.bound: float | None = None

    def first_plan(self, count: int) -> Floats:
        places = np.unique(self.points, axis=0)
        whole = len(places) <= max(self.most_candidates, count)
        if not whole:
            share = self.weights / self.weights.sum()
            size = max(self.most_candidates, count)
            places = self.random.choice(self.points, size, replace=False, p=share)
        chosen, bound = self._median(places, self.random.choice(len(places), count, replace=False))
        self.bound = bound / 2 if whole and bound is not None else None
        return chosen

    def cost(self, centres: Floats) -> float:
        return float(
            self.weights
            @ np.minimum(scipy.spatial.KDTree(centres).query(self.points)[0], self.to_fixed)
        )

    def settle(self, centres: Floats) -> Floats:
        cost = np.inf
        for _ in range(100):
            distances, served = scipy.spatial.KDTree(centres).query(self.points)
            before, cost = cost, self.weights @ np.minimum(distances, self.to_fixed)
            if cost > before * (1 - 1e-6) or self.search.over:
                break
            for _ in range(3):
                centres = self._step(centres, served, self.weights * (distances < self.to_fixed))
        return centres

    def _step(self, centres: Floats, served: Indices, weights: Floats) -> Floats:
        """One Weiszfeld step for every centre at once."""
        offsets = self.points - centres[served]
        distances = np.linalg.norm(offsets, axis=1)
        away = distances > 1e-12 * distances.max()
        pulls = np.divide(weights, distances, out=np.zeros(len(weights)), where=away)

        def summed(values: Floats) -> Floats:
            return np.asarray(np.bincount(served, values, len(centres)), dtype=float)

        force = np.column_stack([summed(pulls * axis) for axis in offsets.T])
        strength = np.linalg.norm(force, axis=1)
        slope = np.maximum(strength - summed(weights * ~away), 0)
        size = np.divide(slope, strength * summed(pulls), out=slope.copy(), where=slope > 0)
        return self.space.on_surface(centres + force * size[:, None])

    def relocate(self, best: Floats, pool: list[Floats]) -> Floats:
        cost = self.cost(best)
        for _ in range(min(_RELOCATIONS, _POINTS_A_ROUND // len(self.points) + 1)):
            if self.search.over:
                break
            trial = best.copy()
            moved = self.random.integers(
                len(best), size=self.random.integers(len(best) // 4 + 2) + 1
            )
            trial[moved] = self.points[self.random.integers(len(self.points), size=len(moved))]
            trial = self.settle(trial)
            pool.append(trial)
            if (found := self.cost(trial)) < cost:
                best, cost = trial, found
        return best

    def combine(self, best: Floats, pool: list[Floats]) -> Floats:
        met = np.vstack(pool[::-1])
        grain = 1e-4 * self.cost(best) / self.weights.sum()
        if grain == 0 or self.search.over:
            return best
        first = np.sort(np.unique(np.round(met / grain), axis=0, return_index=True)[1])
        places = np.vstack([best, met[first][: self.most_candidates]])
        chosen = self.settle(self._median(places, np.arange(len(best)))[0])
        return min(best, chosen, key=self.cost)

    def _median(self, places: Floats, start: Indices) -> tuple[Floats, float | None]:
        costs = np.minimum(
            scipy.spatial.distance.cdist(self.points, places), self.to_fixed[:, None]
        )
        problem = make_problem("p-median", costs, p=len(start), weights=self.weights)
        plan = find_plan(problem, self.search, start=flags_at(start, len(places)))
        return places[plan.opened if plan.proof.has_plan else start], plan.bound
