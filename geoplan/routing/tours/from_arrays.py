"""Checks the arrays and numbers of a tour problem."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from geoplan.array_checks import checked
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
    matrix, amounts = checked("distances", distances, infinite=True), checked("loads", loads)
    if matrix.ndim != 2 or amounts.ndim != 1 or not 0 < len(amounts) < len(matrix) == len(matrix.T):
        raise InputError(
            f"Distances of shape {matrix.shape} do not suit loads of shape {amounts.shape}.",
            "Give a square matrix with a row for each site and then one for each load.",
        )
    if max_shift is not None and minutes is None:
        raise InputError("A longest shift needs driving times.", "Give the matrix `minutes`.")
    sites = len(matrix) - len(amounts)
    times = checked("minutes", 0 if minutes is None else minutes, matrix.shape, infinite=True)
    fleets = checked(
        "vehicles", math.inf if vehicles is None else vehicles, (sites,), infinite=True
    )
    staying = np.eye(len(matrix), dtype=bool)
    names = ids or [*map(str, range(sites)), *map(str, range(len(amounts)))]
    return TourProblem(
        distances=np.select([staying, np.isinf(times)], [0, np.inf], matrix),
        minutes=np.where(staying, 0, times),
        loads=amounts,
        stop_minutes=checked("stop_minutes", stop_minutes, amounts.shape),
        capacity=_positive(capacity, "capacity"),
        max_shift=math.inf if max_shift is None else _positive(max_shift, "max_shift"),
        vehicles=np.floor(fleets),
        distance_cost=_positive(distance_cost, "distance_cost", infinite=False),
        vehicle_cost=float(checked("vehicle_cost", vehicle_cost, ())),
        site_ids=tuple(names[:sites]),
        customer_ids=tuple(names[sites:]),
    )


def _positive(given: float, name: str, *, infinite: bool = True) -> float:
    if not (value := float(checked(name, given, (), infinite=infinite))):
        raise InputError("This is too small.", "Use more than 0.", source=name, value=given)
    return value
