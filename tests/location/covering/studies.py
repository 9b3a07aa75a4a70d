"""Made-up studies that are small enough to try every set of sites, and hard enough to matter."""

import itertools
from fractions import Fraction

import numpy as np

from geoplan.location import make_problem

KINDS = [
    ("max-cover", None),
    ("set-cover", None),
    ("set-cover", 0.7),
    ("p-center", None),
    ("p-median", 0.7),
    ("fixed-cost", 0.7),
]


def lumpy_problem(model, seed, *, customers=40, sites=11, cover=None, money=1.0, load=1.0):
    """Plane or random distances, a few huge demands, unreachable pairs and statuses."""
    random = np.random.default_rng(seed)
    points = random.normal(size=(customers + sites, 2))
    distances = np.linalg.norm(points[:customers, None] - points[customers:], axis=2)
    if seed % 3 == 0:
        distances = random.integers(0, 20, distances.shape).astype(float)
    radius = float(np.quantile(distances, random.uniform(0.15, 0.35)))
    if model == "set-cover" and cover is None:
        radius = float(max(radius, np.sort(distances)[:, 1].max()))
    longest = float(np.quantile(distances, 0.8)) if seed % 4 == 1 else None
    distances[random.random(distances.shape) < (0.3 if seed % 5 == 2 else 0)] = np.nan
    demand = random.pareto(1.2, customers) * 10 * (random.random(customers) < 0.9)
    demand = np.ceil(demand) if seed % 2 else demand
    demand[: 2 * (seed % 7 == 3)] *= 1e9
    costs = random.uniform(20, 90, sites) * (random.random(sites) < 0.95)
    return make_problem(
        model,
        distances,
        p=None if model in ("set-cover", "fixed-cost") else int(random.integers(3, 6)),
        weights=demand * load,
        rates=random.integers(0, 3, customers) * money / load,
        fixed_costs=costs * money if model == "fixed-cost" or seed % 4 < 2 else None,
        statuses=random.choice(["candidate", "required", "forbidden"], sites, p=[0.9, 0.04, 0.06]),
        radius=radius,
        max_distance=longest,
        cover=cover,
    )


def nearest_for_every_plan(problem):
    """Each lawful set of sites as a row of flags, and its customers' distances."""
    plans = np.array([*itertools.product([False, True], repeat=len(problem.site_ids))][1:])
    plans = plans[plans[:, problem.required].all(axis=1) & ~plans[:, ~problem.allowed].any(axis=1)]
    plans = plans if problem.p is None else plans[plans.sum(axis=1) == problem.p]
    nearest = np.where(plans[:, None], problem.matrix, np.inf).min(axis=2)
    may_skip = problem.model == "max-cover" or (problem.model == "set-cover" and problem.cover)
    lawful = nearest.max(axis=1) <= problem.max_distance
    lawful &= np.isfinite(nearest).all(axis=1) | bool(may_skip)
    if problem.cover is not None:
        spare = float((1 - Fraction(str(problem.cover))) * sum(map(Fraction, problem.demand)))
        lawful &= (nearest > problem.radius) @ problem.demand <= spare
    elif problem.model == "set-cover":
        lawful &= nearest.max(axis=1) <= problem.radius
    return plans[lawful], nearest[lawful]


def true_optimum(problem):
    plans, nearest = nearest_for_every_plan(problem)
    if not len(plans):
        return None
    if problem.model == "max-cover":
        return ((nearest <= problem.radius) @ problem.demand).max()
    if problem.model == "p-center":
        return nearest.max(axis=1).min()
    transport = 0 if problem.model == "set-cover" else nearest @ problem.weights
    return (plans @ problem.opening_costs + transport).min()
