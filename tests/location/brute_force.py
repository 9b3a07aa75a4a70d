"""The location models by trying everything, and small random problems to try them on."""

import itertools

import numpy as np
from scipy.optimize import linprog

from geoplan.location import make_problem


def random_problem(model, seed, *, capacitated=False, split=False, partial=False):
    """With ties, zero demands, unreachable pairs, statuses and sometimes a longest distance."""
    random = np.random.default_rng(seed)
    customers, sites = random.integers(2, 6), random.integers(2, 5)
    costs = random.integers(0, 12, (customers, sites)).astype(float)
    costs[random.random(costs.shape) < 0.1] = np.nan
    free_count = model == "set-cover" or (model == "fixed-cost" and random.random() < 0.7)
    return make_problem(
        model,
        costs,
        p=None if free_count else int(random.integers(1, sites + 1)),
        weights=random.integers(0, 6, customers) + partial * (np.arange(customers) == 0),
        rates=random.integers(1, 3, customers),
        loads=random.integers(0, 6, customers) if random.random() < 0.3 else None,
        fixed_costs=random.integers(1, 15, sites) if random.random() < 0.7 else None,
        capacities=random.integers(3, 12, sites) if capacitated else None,
        statuses=random.choice(["candidate", "required", "forbidden"], sites, p=[0.8, 0.1, 0.1]),
        radius=float(random.integers(4, 12)) if "cover" in model or partial else None,
        max_distance=float(random.integers(6, 12)) if random.random() < 0.3 else None,
        split=split,
        cover=float(random.choice([0.3, 0.5, 0.7, 0.9, 1])) if partial else None,
    )


def every_plan(problem):
    """{open sites: the best objective with them}, for every lawful set of sites."""
    sites = range(len(problem.site_ids))
    sizes = [problem.p] if problem.p else range(1, len(sites) + 1)
    values = {}
    for chosen in (c for size in sizes for c in itertools.combinations(sites, size)):
        if all(problem.allowed[j] for j in chosen) and all(
            j in chosen for j in sites if problem.required[j]
        ):
            value = (_best_split if problem.split else _best_whole)(problem, list(chosen))
            if value is not None:
                values[chosen] = value
    return values


def optimum(problem):
    best = max if problem.model == "max-cover" else min
    return best(every_plan(problem).values(), default=None)


def _limit(problem):
    if problem.model == "set-cover" and problem.cover is None:
        return min(problem.radius, problem.max_distance)
    return problem.max_distance


def _may_skip(problem):
    partial = problem.model == "set-cover" and problem.cover is not None
    return (partial or problem.model == "max-cover") and problem.max_distance == np.inf


def _needed(problem):
    return (problem.cover or 0) * problem.demand.sum() - 1e-9


def _opening(problem, chosen):
    if problem.model == "set-cover" and not problem.fixed_costs.any():
        return len(chosen)
    return problem.fixed_costs[chosen].sum() if problem.model in ("fixed-cost", "set-cover") else 0


def assignments(problem, chosen):
    """The distances of each lawful way to give every customer one site; NaN if left out."""
    rows = range(len(problem.customer_ids))
    options = [
        [
            j
            for j in chosen
            if problem.matrix[i, j] < np.inf and problem.matrix[i, j] <= _limit(problem)
        ]
        + [None] * _may_skip(problem)
        for i in rows
    ]
    for picks in itertools.product(*options):
        if all(
            sum(problem.loads[i] for i in rows if picks[i] == j) <= problem.capacities[j]
            for j in chosen
        ):
            distances = np.array(
                [np.nan if j is None else problem.matrix[i, j] for i, j in enumerate(picks)]
            )
            if problem.demand[distances <= problem.cover_radius].sum() >= _needed(problem):
                yield distances


def _best_whole(problem, chosen):
    found = list(assignments(problem, chosen))
    if not found:
        return None
    if problem.model == "max-cover":
        return max(problem.demand[d <= problem.radius].sum() for d in found)
    if problem.model == "p-center":
        return min(d.max() for d in found)
    transport = min(problem.demand * problem.rates @ d for d in found)
    return _opening(problem, chosen) + (0 if problem.model == "set-cover" else transport)


def _best_split(problem, chosen):
    distances = problem.matrix[:, chosen]
    customers, sites = distances.shape
    once = np.kron(np.eye(customers), np.ones(sites))
    loads = np.kron(problem.loads, np.eye(sites))

    def least(costs, limit):
        usable = (np.isfinite(distances) & (distances <= limit)).ravel()
        rows = {"A_ub": np.vstack([loads, once]), "b_ub": [*problem.capacities[chosen]]}
        rows["b_ub"] += [1] * customers
        covered = problem.demand[:, None] * (distances <= problem.cover_radius)
        rows["A_ub"] = np.vstack([rows["A_ub"], -covered.ravel()])
        rows["b_ub"] += [-_needed(problem)]
        if not _may_skip(problem):
            rows.update(A_eq=once, b_eq=np.ones(customers))
        costs = np.where(usable, np.ravel(costs), 0)
        return linprog(costs, bounds=[(0, int(u)) for u in usable], **rows).fun

    nothing = np.zeros(distances.shape)
    if problem.model == "p-center":
        radii = np.unique(distances[distances <= min(_limit(problem), 1e300)])
        return next((r for r in radii if least(nothing, r) is not None), None)
    if problem.model == "max-cover":
        lost = least(-problem.demand[:, None] * (distances <= problem.radius), _limit(problem))
        return None if lost is None else -lost
    weights = (problem.demand * problem.rates)[:, None] * (problem.model != "set-cover")
    transport = least(weights * np.nan_to_num(distances, posinf=0), _limit(problem))
    return None if transport is None else transport + _opening(problem, chosen)
