"""Checks the arrays and numbers of a tour problem."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.routing.tours.problem import TourProblem


def make_problem(
    distances: ArrayLike,
    loads: ArrayLike,
    capacity: float,
    *,
    minutes: ArrayLike | None = None,
    stop_minutes: ArrayLike = 0.0,
    max_shift: float | None = None,
    vehicles: ArrayLike | None = None,
    distance_cost: float = 1.0,
    vehicle_cost: float = 0.0,
    ids: Sequence[str] | None = None,
) -> TourProblem:
    """`ids` name the rows of the matrices in messages."""
    matrix, amounts = _amounts(distances, "distances", endless=True), _amounts(loads, "loads")
    if matrix.ndim != 2 or amounts.ndim != 1 or not 0 < len(amounts) < len(matrix) == len(matrix.T):
        raise InputError(
            f"Distances of shape {matrix.shape} do not suit loads of shape {amounts.shape}.",
            "Give a square matrix with a row for each site and then one for each load.",
        )
    if max_shift is not None and minutes is None:
        raise InputError("A longest shift needs driving times.", "Give the matrix `minutes`.")
    sites = len(matrix) - len(amounts)
    times = _amounts(0 if minutes is None else minutes, "minutes", matrix.shape, endless=True)
    np.fill_diagonal(matrix, 0)
    np.fill_diagonal(times, 0)
    fleets = _amounts(
        math.inf if vehicles is None else vehicles, "vehicles", (sites,), endless=True
    )
    names = ids or [*map(str, range(sites)), *map(str, range(len(amounts)))]
    return TourProblem(
        distances=np.where(np.isinf(times), np.inf, matrix),
        minutes=times,
        loads=amounts,
        stop_minutes=_amounts(stop_minutes, "stop_minutes", amounts.shape),
        capacity=_positive(capacity, "capacity"),
        max_shift=math.inf if max_shift is None else _positive(max_shift, "max_shift"),
        vehicles=np.floor(fleets),
        distance_cost=_positive(
            float(_amounts(distance_cost, "distance_cost", ())), "distance_cost"
        ),
        vehicle_cost=float(_amounts(vehicle_cost, "vehicle_cost", ())),
        site_ids=tuple(names[:sites]),
        customer_ids=tuple(names[sites:]),
    )


def _amounts(
    given: ArrayLike, name: str, shape: tuple[int, ...] | None = None, *, endless: bool = False
) -> Floats:
    try:
        values = np.array(given if shape is None else np.broadcast_to(given, shape), dtype=float)
    except (TypeError, ValueError) as error:
        wanted = f" in the shape {shape}" if shape else ""
        raise InputError("These cannot be used.", f"Give numbers{wanted}.", source=name) from error
    if (is_bad := ~(values >= 0) | (np.isinf(values) & (not endless))).any():
        raise InputError(
            "This is no amount.", "Use 0 or more.", source=name, value=values[is_bad][0]
        )
    return values


def _positive(given: float, name: str) -> float:
    if not (value := float(_amounts(given, name, (), endless=True))):
        raise InputError("This is too small.", "Use more than 0.", source=name, value=given)
    return value
