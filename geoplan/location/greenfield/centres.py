"""The greenfield methods as functions of points and weights."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geoplan.arrays import Floats, Indices
from geoplan.errors import InputError
from geoplan.location.greenfield.location_allocation import nearest_centres, place_centres
from geoplan.location.greenfield.spaces import Globe, checked_points, checked_weights
from geoplan.location.greenfield.weiszfeld import best_descent, gravity_centre
from geoplan.solver.proof import Proof, Search


@dataclass(frozen=True, eq=False)
class Centres:
    """Rows of (x, y), fixed ones first, with each point's nearest centre and its distance.

    For a single Weber point, `iterates` has a row (x, y, cost) for every step on the way to it.
    """

    positions: Floats
    proof: Proof
    served_by: Indices = field(repr=False)
    distances: Floats = field(repr=False)
    iterates: Floats = field(default_factory=lambda: np.zeros((0, 3)), repr=False)


def centre_of_gravity(
    points: Any, weights: Any = None, *, geodesic: bool | None = None
) -> tuple[float, float]:
    """The weighted mean position; on the globe, that of the unit vectors."""
    positions, space = checked_points(points, geodesic)
    x, y = gravity_centre(positions, checked_weights(weights, len(positions)), space).tolist()
    return x, y


def weber_points(
    points: Any,
    weights: Any = None,
    *,
    count: int = 1,
    fixed: Any = None,
    geodesic: bool | None = None,
    search: Search | None = None,
) -> Centres:
    """`count` centres, the `fixed` ones among them, with the least Σ weight × distance.

    `points` is a GeoDataFrame or rows of (x, y). With `geodesic`, the default for a frame with a
    CRS, positions are longitude and latitude and distances are km. Several centres are a heuristic.
    """
    search = search or Search()
    positions, space = checked_points(points, geodesic)
    weights = checked_weights(weights, len(positions))
    held = np.zeros((0, 2)) if fixed is None else checked_points(fixed, isinstance(space, Globe))[0]
    _check_count(count, len(held), len(np.unique(positions[weights > 0], axis=0)))
    iterates = np.zeros((0, 3))
    bound: float | None
    if count == len(held):
        centres, bound = held, None
    elif count == 1:
        descent = best_descent(positions, weights, space, search)
        centres, bound = descent.path[-1:], descent.bound
        iterates = np.column_stack([descent.path, descent.costs])
    else:
        centres, bound = place_centres(positions, weights, count, held, space, search)
    served_by, distances = nearest_centres(positions, centres, space)
    cost = float(weights @ distances)
    proof = Proof.of(cost, bound, search.gap)
    return Centres(centres, proof, served_by, distances, iterates)


def _check_count(count: int, fixed: int, places: int) -> None:
    if not max(1, fixed) <= count <= fixed + places:
        raise InputError(
            f"{count} centres cannot open: {fixed} are fixed, and {places} places have a weight.",
            f"Give --open a number from {max(1, fixed)} to {fixed + places}.",
        )
