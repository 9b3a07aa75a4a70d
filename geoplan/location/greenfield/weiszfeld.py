"""One free position: the centre of gravity, and the Weber point by Weiszfeld's iteration."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Floats
from geoplan.location.greenfield.spaces import Plane
from geoplan.solver.proof import Search

_MOST_STEPS = 5000
# Plain steps crawl where the optimum is next to a point, so later ones are stretched.
_PLAIN_STEPS = 100
_CONVERGED = 1e-10
_FAR_STARTS = 12


@dataclass(frozen=True, eq=False)
class Descent:
    """Each position visited with its cost, and a bound where the cost is convex."""

    path: Floats
    costs: Floats
    bound: float | None


def gravity_centre(points: Floats, weights: Floats, space: Plane) -> Floats:
    return space.position(np.average(space.embedded(points), axis=0, weights=weights))


def best_descent(points: Floats, weights: Floats, space: Plane, search: Search) -> Descent:
    """From the centre of gravity; also from other starts where there may be several valleys."""
    best = descend(points, weights, space, gravity_centre(points, weights, space), search)
    if best.bound is None:
        random = np.random.default_rng(search.seed)
        for row in np.unique(random.choice(len(points), _FAR_STARTS, p=weights / weights.sum())):
            other = descend(points, weights, space, points[row], search)
            if other.costs[-1] < best.costs[-1] * (1 - 1e-9):
                best = other
    return best


def descend(
    points: Floats, weights: Floats, space: Plane, start: Floats, search: Search
) -> Descent:
    points, weights = points[weights > 0], weights[weights > 0]
    path, costs, tried = [start], [], set()
    while True:
        cost, slope, step, distances = _look_around(points, weights, space, path[-1])
        costs.append(cost)
        # The optimum is no farther off than the farthest point, and the cost lies above its slope.
        doubt = slope * distances.max()
        if doubt <= _CONVERGED * cost or len(path) > _MOST_STEPS or search.over:
            convex = distances.max() <= space.convex_within
            return Descent(
                np.array(path), np.array(costs), max(cost - doubt, 0) if convex else None
            )
        search.monitor.progress("Approaching the Weber point", objective=cost)
        if len(path) > 1 and (nearest := int(distances.argmin())) not in tried:
            tried.add(nearest)
            at_point, rest, _, _ = _look_around(points, weights, space, points[nearest])
            if rest == 0 and at_point <= cost:
                path.append(points[nearest])
                continue
        if len(path) > _PLAIN_STEPS:
            step = _stretched(points, weights, space, path[-1], step)
        path.append(space.moved(path[-1], step))


def _look_around(
    points: Floats, weights: Floats, space: Plane, position: Floats
) -> tuple[float, float, Floats, Floats]:
    """The cost, its steepest fall, the next step and the distances.

    A point under the position holds it back with its whole weight (Vardi and Zhang's rule).
    """
    offsets = space.offsets(position, points)
    distances = np.hypot(*offsets.T)
    away = distances > 1e-13 * distances.max()
    pulls = weights[away] / distances[away]
    force = pulls @ offsets[away]
    strength = float(np.hypot(*force))
    slope = max(0.0, strength - float(weights[~away].sum()))
    step = force * slope / strength / pulls.sum() if slope else np.zeros(2)
    return float(weights @ distances), slope, step, distances


def _stretched(
    points: Floats, weights: Floats, space: Plane, position: Floats, step: Floats
) -> Floats:
    def cost_after(offset: Floats) -> float:
        return float(weights @ space.distances(space.moved(position, offset), points))

    cost = cost_after(step)
    while (longer := cost_after(2 * step)) < cost:
        step, cost = 2 * step, longer
    return step
