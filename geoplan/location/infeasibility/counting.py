"""Causes of infeasibility that counting and a look at the matrix reveal, with no solver."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from geoplan.arrays import Flags
from geoplan.location.check import nearest_open
from geoplan.location.problem import Problem
from geoplan.solver.limits import as_given, fits, rounded_up, shortfall
from geoplan.solver.proof import Cause
from geoplan.tables.findings import named


def ids_where(ids: Sequence[Hashable], flags: Flags) -> tuple[str, ...]:
    return tuple(str(ids[position]) for position in np.flatnonzero(flags).tolist())


def limit_name(problem: Problem) -> str:
    return "radius" if problem.reach < problem.max_distance else "longest distance"


def evident_causes(problem: Problem) -> tuple[Cause, ...]:
    causes = _site_count_causes(problem)
    if not causes and problem.serves_everyone:
        causes = [*_distance_causes(problem), *_capacity_causes(problem)]
    return tuple(causes)


def _site_count_causes(problem: Problem) -> list[Cause]:
    required, allowed = int(problem.required.sum()), int(problem.allowed.sum())
    if problem.p is not None and required > problem.p:
        ids = ids_where(problem.site_ids, problem.required)
        text = (
            f"{required} sites are required ({named(ids)}), but only {problem.p} may open. "
            f"Open {required - problem.p} more, or require fewer."
        )
        return [Cause(text, "sites", ids, required - problem.p)]
    wanted = problem.p or 1
    if allowed < wanted:
        ids = ids_where(problem.site_ids, ~problem.allowed)
        text = (
            f"{wanted} must open, but only {allowed} of the sites are not forbidden. "
            f"Allow {wanted - allowed} more."
        )
        return [Cause(text, "sites", ids, wanted - allowed)]
    return []


def _distance_causes(problem: Problem) -> list[Cause]:
    nearest = _nearest_allowed(problem)
    causes = []
    if (cut_off := np.isinf(nearest)).any():
        ids = ids_where(problem.customer_ids, cut_off)
        text = (
            f"No site that may open can reach {named(ids)}. Add a candidate that can, or plan "
            "without them."
        )
        causes.append(Cause(text, "customers", ids))
    if (far := ~cut_off & (nearest > problem.reach)).any():
        order = np.flatnonzero(far)[np.argsort(-nearest[far], kind="stable")]
        ids = tuple(str(problem.customer_ids[i]) for i in order)
        needed = float(nearest[far].max())
        name = limit_name(problem)
        enough = problem.p in (None, problem.allowed.sum()) and not problem.capacitated
        remedy = f"The smallest {name} that works is" if enough else f"The {name} must be at least"
        text = (
            f"No site that may open is within {as_given(problem.reach, problem.unit)} of "
            f"{named(ids)}. {remedy} {rounded_up(needed, problem.unit)}."
        )
        causes.append(Cause(text, "customers", ids, needed))
    return causes


def _nearest_allowed(problem: Problem) -> np.ndarray:
    """The distance to the nearest allowed site; exact wherever it is beyond reach."""
    if isinstance(problem.distances, np.ndarray):
        return nearest_open(problem, problem.allowed)[1]
    sites, found, _ = problem.distances.nearest(np.arange(len(problem.customer_ids)), 1)
    nearest = np.where(problem.allowed[sites], found, np.inf).min(axis=1)
    unsure = np.flatnonzero(np.isinf(nearest) | (nearest > problem.reach))
    for rows in np.array_split(unsure, len(unsure) // 1000 + 1):
        if len(rows):
            block = problem.distances.block(rows, np.flatnonzero(problem.allowed))
            nearest[rows] = block.min(axis=1)
    return np.asarray(nearest)


def _capacity_causes(problem: Problem) -> list[Cause]:
    if not problem.capacitated:
        return []
    optional = np.sort(problem.capacities[problem.allowed & ~problem.required])[::-1]
    if problem.p is not None:
        optional = optional[: problem.p - int(problem.required.sum())]
    usable = np.concatenate([problem.capacities[problem.required], optional])
    total, causes = float(problem.loads.sum()), []
    if not fits(total, usable.sum()):
        missing = shortfall(total, usable.sum())
        every = len(usable) == problem.allowed.sum()
        which = "all sites together" if every else f"the best {len(usable)} that may open"
        text = (
            f"The load is {as_given(total)}, but {which} can take {as_given(usable.sum())}: "
            f"a shortfall of {rounded_up(missing)}. "
            f"Add at least that{'' if every else ', or open more sites'}."
        )
        causes.append(Cause(text, "sites", ids_where(problem.site_ids, problem.allowed), missing))
    if not problem.split and (heavy := ~fits(problem.loads, usable.max())).any():
        ids = ids_where(problem.customer_ids, heavy)
        excess = shortfall(problem.loads.max(), usable.max())
        text = (
            f"The load of {named(ids)} is above the largest capacity, by up to "
            f"{rounded_up(excess)}. Raise a capacity by that much, or let several sites share a "
            "customer with --split."
        )
        causes.append(Cause(text, "customers", ids, excess))
    if not causes and (stuck := np.asarray(~problem.usable_pairs().any(axis=1))).any():
        near = (problem.matrix <= problem.reach) & np.isfinite(problem.matrix) & problem.allowed
        stuck &= near.any(axis=1)
        if stuck.any():
            largest = np.where(near[stuck], problem.capacities, 0).max(axis=1)
            excess = max(map(shortfall, problem.loads[stuck], largest))
            ids = ids_where(problem.customer_ids, stuck)
            text = (
                f"Every site within reach of {named(ids)} is too small for its load, by up to "
                f"{rounded_up(excess)}. Raise such a capacity, or allow --split."
            )
            causes.append(Cause(text, "customers", ids, excess))
    return causes
