"""Reasons, seen without a search, why no tours can serve everyone."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from geoplan.arrays import Floats
from geoplan.routing.tours.problem import TourProblem
from geoplan.solver.limits import fits, shortfall
from geoplan.solver.proof import Cause
from geoplan.wording import as_given, quoted, rounded_up


def evident_causes(problem: TourProblem) -> Iterator[Cause]:
    def above(values: Floats, limit: float) -> tuple[str, ...]:
        rows = np.argsort(-values, kind="stable")
        return tuple(problem.customer_ids[row] for row in rows if not fits(values[row], limit))

    if not problem.vehicles.any():
        yield Cause("No site may open and has a vehicle.", "sites", problem.site_ids)
        return
    if ids := above(problem.loads, problem.capacity):
        most = float(problem.loads.max())
        yield Cause(
            f"One vehicle cannot carry the load of {quoted(ids)}. Raise the capacity from "
            f"{as_given(problem.capacity)} to {rounded_up(most)}, "
            "or split such a customer into rows.",
            "customers",
            ids,
            shortfall(most, problem.capacity),
        )
    is_cut_off = np.isinf(problem.round_trips(problem.distances))
    if ids := above(is_cut_off.astype(float), 0):
        yield Cause(f"No way leads from a site to {quoted(ids)} and back.", "customers", ids)
    if math.isfinite(problem.max_shift):
        alone = np.where(is_cut_off, 0, problem.round_trips(problem.minutes) + problem.stop_minutes)
        if ids := above(alone, problem.max_shift):
            yield Cause(
                f"Even alone, a trip to {quoted(ids)} outlasts the shift of "
                f"{as_given(problem.max_shift)} minutes. "
                f"It takes at least {rounded_up(shortfall(alone.max(), 0))}.",
                "customers",
                ids,
                shortfall(alone.max(), problem.max_shift),
            )
    load, fleet = float(problem.loads.sum()), float(problem.vehicles.sum())
    if (needed := float(problem.fewest_tours(load))) > fleet:
        short = shortfall(load, fleet * problem.capacity)
        yield Cause(
            f"The load of {as_given(load)} is {rounded_up(short)} more than the vehicles of "
            f"{quoted(problem.site_ids)} carry. "
            f"It takes at least {needed:g} vehicles, not {fleet:g}.",
            "sites",
            problem.site_ids,
            short,
        )
