"""Plans and bounds for a study whose lists would be too long, from clusters of its customers.

The problem on the clusters' centres gives a plan and multipliers, and is trusted for nothing. The
plan is priced on every customer. Each customer takes its cluster's multiplier, in proportion to its
weight, and the Lagrangian bound is worked out on every customer too. Any multipliers give a true
bound; these lose little, because the errors on either side of a centre cancel.
"""

from __future__ import annotations

import math

import numpy as np

from geoplan.location.lagrangian.arrays import FREE, OPEN, SHUT, Floats, Mask, Rows, States
from geoplan.location.lagrangian.bound import Node, VolumeAlgorithm
from geoplan.location.lagrangian.closing_the_gap import first_multipliers
from geoplan.location.lagrangian.clusters import Clusters
from geoplan.location.lagrangian.distance_sources import PlacedSource
from geoplan.location.lagrangian.first_plan import find_first_plan, first_width
from geoplan.location.lagrangian.kernels.subgradient import EPSILON
from geoplan.location.lagrangian.neighbours import batches
from geoplan.location.lagrangian.search_state import Job

# Lists of this many entries in all are searched as they are. The first clusters' have fewer.
MOST_ENTRIES, FIRST_ENTRIES = 4_000_000, 800_000
REFINEMENT, MOST_REPAIRS = 3, 8
# This many neighbouring customers are measured against the sites near them at once.
NEIGHBOURHOOD = 300
# The ascent ends after this many turns in a row that each gain less than this share of the gap.
PATIENCE, LEAST_GAIN = 3, 0.05


def narrow_by_clusters(job: Job, source: PlacedSource, states: States, start: Mask | None) -> None:
    """Give the job a plan and a bound, and shut sites in `states`, until its lists would be short.

    It may find no plan where `max_distance` holds for the centres but not for every customer.
    """
    weights = job.neighbours.weights
    count = max(FIRST_ENTRIES // first_width(job, states, start), 10 * (job.p or 0), 1)
    if not _is_worthwhile(job, states, start, count) or not weights.any():
        return
    job.stage = "Clustering the customers"
    clusters = Clusters(source.points(), weights, job.pause)
    clusters.split(len(weights) // NEIGHBOURHOOD)
    neighbourhoods, count = clusters.members(), max(count, len(clusters))
    while True:
        clusters.split(count)
        per_weight = _search_clusters(job, source, clusters, states, start)
        if per_weight is None or job.plan is None:
            return
        job.stage = "Raising the bound"
        job.multipliers = per_weight * weights
        _bound(job, states, job.fixed_costs - _savings(job, source, per_weight, neighbourhoods))
        job.neighbours.keep_sites(states != SHUT)
        count *= REFINEMENT
        if job.bound >= job.cutoff or not _is_worthwhile(job, states, job.plan, count):
            return


def _search_clusters(
    job: Job, source: PlacedSource, clusters: Clusters, states: States, start: Mask | None
) -> Floats | None:
    """Offer the clusters' plans. Returns each customer's multiplier for a unit of its weight.

    A customer that such a plan leaves out of reach becomes a cluster of its own for the next.
    """
    job.stage, per_weight = "Searching on clusters of customers", None
    start = start if job.plan is None else job.plan
    for _ in range(MOST_REPAIRS):
        totals = np.bincount(clusters.label, job.neighbours.weights).astype(float)
        coarse = job.like(source.at(clusters.centres), totals)
        coarse.neighbours.keep_sites(states != SHUT)
        if not find_first_plan(coarse, states, start):
            break
        if job.plan is None:
            _offer(job, coarse)
        per_weight = _multipliers_per_weight(job, coarse, states)[clusters.label]
        _offer(job, coarse)
        start = coarse.plan
        assert start is not None
        if not clusters.set_apart(_beyond_reach(job, start)):
            break
    return per_weight


def _beyond_reach(job: Job, plan: Mask) -> Floats:
    """By how much each customer's nearest site is too far, or 0."""
    near, sites = job.neighbours, np.flatnonzero(plan)
    excess = np.zeros(len(near.weights))
    if math.isfinite(near.max_distance):
        for rows in batches(np.arange(len(excess)), len(sites)):
            job.pause()
            excess[rows] = near.source.block(rows, sites).min(axis=1) - near.max_distance
    return np.maximum(excess, 0)


def _is_worthwhile(job: Job, states: States, plan: Mask | None, count: int) -> bool:
    customers = len(job.neighbours.weights)
    entries = customers * first_width(job, states, plan)
    return entries > MOST_ENTRIES and REFINEMENT * count <= customers


def _offer(job: Job, coarse: Job) -> None:
    if coarse.plan is not None and (job.plan is None or np.any(coarse.plan != job.plan)):
        job.offer(coarse.plan)


def _multipliers_per_weight(job: Job, coarse: Job, states: States) -> Floats:
    """It fixes no site, since the multipliers must hold down every site's savings."""
    node = Node(states, first_multipliers(coarse, states), 0.0)
    ascent, core, stalls = VolumeAlgorithm(coarse, node, is_first=True), coarse.core(states), 0
    while core.has_choice and stalls < PATIENCE and node.bound < coarse.cutoff:
        job.pause()
        widenings, before = coarse.widenings, ascent.reached
        ascent.run(core)
        gained, missing = ascent.reached - before, coarse.objective - ascent.reached
        stalls = stalls + 1 if gained < LEAST_GAIN * missing else 0
        if gained < 3 * missing:
            favourites = core.favourites(ascent.share[core.sites])
            coarse.consider(core, states, coarse.improve(core, favourites))
        coarse.widen_pinned(core, node.multipliers)
        if widenings != coarse.widenings:
            core = coarse.core(states)
    # A customer that has left the core pays its nearest required site, whatever else opens.
    multipliers = coarse.neighbours.costs_under(states == OPEN)[0]
    multipliers = np.minimum(multipliers, coarse.neighbours.floor)
    multipliers[core.customers] = node.multipliers[core.customers]
    weights = coarse.neighbours.weights
    usable = (weights > 0) & np.isfinite(multipliers)
    return np.divide(multipliers, weights, out=np.zeros(len(weights)), where=usable)


def _savings(job: Job, source: PlacedSource, per_weight: Floats, groups: list[Rows]) -> Floats:
    """For each site, Σ max(0, multiplier − cost) over every customer."""
    near, savings = job.neighbours, np.zeros(source.shape[1])
    for group in groups:
        job.pause()
        sites = source.sites_within(group, min(per_weight[group].max(), near.max_distance))
        sites = sites[near.is_kept[sites]]
        for rows in batches(group, len(sites)) if len(sites) else ():
            distances = source.block(rows, sites)
            saved = np.maximum(per_weight[rows, None] - distances, 0)
            saved[distances > near.max_distance] = 0
            savings[sites] += near.weights[rows] @ saved
    return savings


def _bound(job: Job, states: States, reduced: Floats) -> None:
    """Take in the bound of these reduced costs, and shut the sites that it rules out."""
    assert job.multipliers is not None and job.plan is not None
    opened, ranked = reduced[states == OPEN], np.sort(reduced[states == FREE])
    chosen = ranked[ranked < 0] if job.p is None else ranked[: job.p - len(opened)]
    last_in = chosen[-1] if job.p is not None and len(chosen) else 0.0
    paid = job.multipliers.sum()
    bound = paid + opened.sum() + chosen.sum()
    # No sum above has more terms than this, and none is made of larger magnitudes.
    terms, size = len(job.multipliers) + len(states) + 8, paid + job.fixed_costs.max()
    bound -= terms * EPSILON * size * (len(opened) + len(chosen) + 3)
    job.bound = max(job.bound, min(float(bound), job.discarded))
    if_open = bound + np.maximum(reduced - last_in, 0)
    shut = (states == FREE) & ~job.plan & (if_open >= job.cutoff)
    states[shut] = SHUT
    job.discarded = min(job.discarded, float(if_open[shut].min(initial=math.inf)))
