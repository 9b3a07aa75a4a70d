"""Causes of infeasibility that counting and a look at the matrix reveal, with no solver."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.location.check import nearest_open
from geoplan.location.problem import Problem
from geoplan.solver.infeasibility import Assignment, ids_where, unreachable
from geoplan.solver.proof import Cause
from geoplan.wording import as_given, quoted, rounded_up


def limit_name(problem: Problem) -> str:
    return "radius" if problem.reach < problem.max_distance else "longest distance"


def evident_causes(problem: Problem) -> tuple[Cause, ...]:
    causes = _site_count_causes(problem)
    if not causes and problem.serves_everyone:
        causes = [*_distance_causes(problem), *_capacity_causes(problem)]
    if not causes and problem.cover is not None:
        causes = _share_causes(problem)
    return tuple(causes)


def share_down(share: float) -> str:
    """Rounded down, so that asking for it works."""
    return f"{math.floor(share * 1e4 * (1 + 1e-14)) / 100:g}%"


def _share_causes(problem: Problem) -> list[Cause]:
    """Even with every site open, too much demand lies beyond the radius."""
    nearest = _nearest_allowed(problem, problem.cover_radius)
    far = (nearest > problem.cover_radius) & (problem.demand > 0)
    if problem.demand[far].sum() <= problem.may_miss:
        return []
    order = np.flatnonzero(far)[np.argsort(-nearest[far], kind="stable")]
    beyond = np.searchsorted(problem.demand[order].cumsum(), problem.may_miss, side="right")
    needed = float(nearest[order[min(int(beyond), len(order) - 1)]])
    share = float(problem.demand[~far].sum() / problem.demand.sum())
    ids = tuple(str(problem.customer_ids[i]) for i in order)
    text = (
        f"Even with every site open, only {share_down(share)} of the demand is within "
        f"{as_given(problem.cover_radius, problem.unit)}: no site is that near to {quoted(ids)}. "
        "Lower --cover, or add candidates."
    )
    if math.isfinite(needed):
        text += f" Or raise the radius to at least {rounded_up(needed, problem.unit)}."
    return [Cause(text, "customers", ids, share)]


def _site_count_causes(problem: Problem) -> list[Cause]:
    required, allowed = int(problem.required.sum()), int(problem.allowed.sum())
    if problem.p is not None and required > problem.p:
        ids = ids_where(problem.site_ids, problem.required)
        text = (
            f"{required} sites are required ({quoted(ids)}), but only {problem.p} may open. "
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
    nearest = _nearest_allowed(problem, problem.reach)
    causes = unreachable(problem.customer_ids, cut_off := np.isinf(nearest), "site")
    if (far := ~cut_off & (nearest > problem.reach)).any():
        order = np.flatnonzero(far)[np.argsort(-nearest[far], kind="stable")]
        ids = tuple(str(problem.customer_ids[i]) for i in order)
        needed = float(nearest[far].max())
        name = limit_name(problem)
        enough = problem.p in (None, problem.allowed.sum()) and not problem.capacitated
        remedy = f"The smallest {name} that works is" if enough else f"The {name} must be at least"
        text = (
            f"No site that may open is within {as_given(problem.reach, problem.unit)} of "
            f"{quoted(ids)}. {remedy} {rounded_up(needed, problem.unit)}."
        )
        causes.append(Cause(text, "customers", ids, needed))
    return causes


def _nearest_allowed(problem: Problem, reach: float) -> np.ndarray:
    """The distance to the nearest allowed site; exact wherever it is beyond reach."""
    if isinstance(problem.distances, np.ndarray):
        return nearest_open(problem, problem.allowed)[1]
    sites, found, _ = problem.distances.nearest(np.arange(len(problem.customer_ids)), 1)
    nearest = np.where(problem.allowed[sites], found, np.inf).min(axis=1)
    unsure = np.flatnonzero(np.isinf(nearest) | (nearest > reach))
    for rows in np.array_split(unsure, len(unsure) // 1000 + 1):
        if len(rows):
            block = problem.distances.block(rows, np.flatnonzero(problem.allowed))
            nearest[rows] = block.min(axis=1)
    return np.asarray(nearest)


def as_assignment(problem: Problem) -> Assignment:
    return Assignment(
        problem.loads,
        problem.capacities,
        problem.without_capacities().usable_pairs(),
        problem.required,
        problem.customer_ids,
        problem.site_ids,
        problem.allowed,
        problem.p or math.inf,
        problem.split,
    )


def _capacity_causes(problem: Problem) -> list[Cause]:
    if not problem.capacitated:
        return []
    assignment = as_assignment(problem)
    remedy = "Raise such a capacity, or let several sites share a customer with --split."
    heavy = [replace(c, message=f"{c.message} {remedy}") for c in assignment.too_large_loads()]
    return assignment.too_little_capacity() + heavy
