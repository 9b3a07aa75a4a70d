"""The solver's entry point."""

from __future__ import annotations

import contextlib
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoplan.location.lagrangian.aggregation import narrow_by_clusters
from geoplan.location.lagrangian.arrays import FREE, OPEN, SHUT, Floats, Mask, Rows, States
from geoplan.location.lagrangian.closing_the_gap import close_gap
from geoplan.location.lagrangian.clusters import merge_equal_places
from geoplan.location.lagrangian.distance_sources import DistanceSource, MatrixSource, PlacedSource
from geoplan.location.lagrangian.first_plan import (
    choose_last_site,
    find_first_plan,
    plan_for_sample,
)
from geoplan.location.lagrangian.search_state import Job, Over
from geoplan.location.lagrangian.warm_start import WarmStart
from geoplan.solver import Search


@dataclass(frozen=True)
class MedianOutcome:
    """The best plan found, its cost, and a bound that no plan beats.

    With no plan the objective is infinite, and `infeasible` says whether none exists.
    """

    open_sites: Rows | None
    objective: float
    bound: float
    infeasible: bool = False


_INFEASIBLE = MedianOutcome(None, math.inf, math.inf, infeasible=True)


def solve_median(
    distances: Floats | DistanceSource,
    weights: ArrayLike,
    *,
    p: int | None,
    fixed_costs: ArrayLike,
    required: ArrayLike,
    allowed: ArrayLike,
    search: Search,
    max_distance: float = math.inf,
    start: ArrayLike | None = None,
    warm: WarmStart | None = None,
) -> MedianOutcome:
    """Minimise Σ weight × distance to the nearest open site + Σ fixed costs of the open sites.

    Every customer, even of weight zero, needs an open site at a finite distance of at most
    `max_distance`. Exactly `p` sites open, or any number if it is None. `required` and `allowed`
    are masks; `start` gives the rows of a known plan, and is ignored if it breaks those rules.
    `warm` carries work over from earlier solves on the same distances, and on to later ones.
    No number may be negative. Only the time limit or Stop ends the search short of its gap.
    """
    source = MatrixSource(distances) if isinstance(distances, np.ndarray) else distances
    weights, fixed_costs = np.array(weights, float), np.array(fixed_costs, float)
    required, allowed = np.asarray(required, bool), np.asarray(allowed, bool)
    if not all(np.all(np.isfinite(part) & (part >= 0)) for part in (weights, fixed_costs)):
        raise ValueError("Weights and fixed costs must be finite and not negative.")
    if source.shape != (len(weights), len(fixed_costs)) or not len(weights):
        raise ValueError("There must be a weight for each customer and a fixed cost for each site.")
    states = np.where(required, OPEN, np.where(allowed, FREE, SHUT)).astype(np.int8)
    if np.any(required & ~allowed) or not allowed.any():
        return _INFEASIBLE
    if p is not None and not max(1, required.sum()) <= p <= allowed.sum():
        return _INFEASIBLE
    if isinstance(source, PlacedSource):
        source, weights = merge_equal_places(source, weights)
    job = Job(source, weights, fixed_costs, p, max_distance, search)
    warm = warm or WarmStart()
    warm.lend(job, distances)
    with contextlib.suppress(Over):
        if p == required.sum() + 1:
            choose_last_site(job, states)
        else:
            _search(job, states, _lawful(start, states, p))
        if job.plan is None:
            return _INFEASIBLE
    warm.keep(job, distances)
    open_sites = None if job.plan is None else np.flatnonzero(job.plan)
    return MedianOutcome(open_sites, job.objective, min(job.bound, job.objective))


def _search(job: Job, states: States, start: Mask | None) -> None:
    if start is None and job.p is None:
        start = plan_for_sample(job, states)  # How many sites open decides how long the lists are.
    if isinstance(source := job.neighbours.source, PlacedSource):
        narrow_by_clusters(job, source, states, start)
    if job.plan is not None and job.bound >= job.cutoff:
        return
    if find_first_plan(job, states, start if job.plan is None else job.plan):
        close_gap(job, states)


def _lawful(start: ArrayLike | None, states: States, p: int | None) -> Mask | None:
    if start is None:
        return None
    plan = states == OPEN
    plan[np.asarray(start, int)] = True
    return None if np.any(states[plan] == SHUT) or p not in (None, plan.sum()) else plan
