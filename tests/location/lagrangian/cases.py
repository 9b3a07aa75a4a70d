"""Awkward random problems for the solver, and two independent ways to their optima."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import cdist

from geoplan.location.lagrangian import solve_median
from geoplan.solver import Search


@dataclass
class Case:
    distances: np.ndarray
    weights: np.ndarray
    p: int | None
    fixed_costs: np.ndarray
    required: np.ndarray
    allowed: np.ndarray
    max_distance: float = math.inf

    @classmethod
    def plain(cls, distances, p, fixed_costs=None):
        customers, sites = distances.shape
        fixed_costs = np.zeros(sites) if fixed_costs is None else fixed_costs
        nowhere = np.zeros(sites, bool)
        return cls(distances, np.ones(customers), p, fixed_costs, nowhere, ~nowhere)

    def solve(self, search=None, **changes):
        return solve_median(**{**vars(self), **changes}, search=search or Search(gap=0))

    @property
    def usable(self):
        return np.isfinite(self.distances) & (self.distances <= self.max_distance)

    def cost_of(self, sites):
        """Infinite for a plan that breaks a rule."""
        sites = list(sites)
        lawful = self.allowed[sites].all() and self.required[sites].sum() == self.required.sum()
        if not lawful or self.p not in (None, len(set(sites))):
            return math.inf
        if not self.usable[:, sites].any(axis=1).all():
            return math.inf
        return self.weights @ self.distances[:, sites].min(axis=1) + self.fixed_costs[sites].sum()

    def by_brute_force(self):
        sites = range(len(self.allowed))
        sizes = [self.p] if self.p else range(1, len(sites) + 1)
        plans = (plan for size in sizes for plan in itertools.combinations(sites, size))
        return min(map(self.cost_of, plans), default=math.inf)

    def by_milp(self):
        """The textbook model, with a variable for each pair."""
        (customers, sites), (rows, columns) = self.distances.shape, np.nonzero(self.usable)
        pairs = len(rows)
        costs = np.r_[self.fixed_costs, self.weights[rows] * self.distances[rows, columns]]
        variables = sparse.eye_array(sites + pairs, format="csr")
        y, x = variables[:sites], variables[sites:]
        of_customer = sparse.eye_array(customers, format="csc")[:, rows]
        found = milp(
            costs / (np.median(costs[costs > 0]) if costs.any() else 1),
            constraints=[
                LinearConstraint(of_customer @ x, 1, 1),
                LinearConstraint(x - y[columns], ub=0),
                LinearConstraint(y.sum(axis=0)[None], self.p or 1, self.p or sites),
            ],
            bounds=Bounds(
                np.r_[self.required, np.zeros(pairs)], np.r_[self.allowed, np.ones(pairs)]
            ),
            integrality=np.arange(sites + pairs) < sites,
            options={"mip_rel_gap": 0},
        )
        return self.cost_of(np.flatnonzero(found.x[:sites] > 0.5)) if found.success else math.inf


def awkward_case(seed, most_customers, most_sites):
    """With ties, zero demands, duplicate points, unreachable pairs and sites of every status."""
    random = np.random.default_rng(seed)

    def sometimes(share=0.4):
        return random.random() < share

    customers, sites = (
        random.integers(most // 3, most) + 1 for most in (most_customers, most_sites)
    )
    if sometimes():
        distances = random.uniform(5, 15, (customers, sites))
    else:
        grid = random.choice([4, 12, 1000])
        distances = (
            cdist(*(random.integers(0, grid, (n, 2)) for n in (customers, sites))) * 20 / grid
        )
    weights = random.lognormal(0, random.choice([0, 1, 3]), customers)
    weights[random.random(customers) < random.choice([0, 0.2, 1], p=[0.5, 0.47, 0.03])] = 0
    p = None if sometimes() else int(random.integers(1, sites // random.choice([1, 3]) + 2))
    fixed_costs = random.uniform(0.5, 1, sites) * weights.sum() * random.choice([0, 0.1, 1])
    fixed_costs *= p is None or sometimes()
    if sometimes(0.5):
        distances, weights, fixed_costs = map(np.ceil, (distances, weights, fixed_costs))
    elif sometimes():
        unit = 10.0 ** random.integers(-8, 9)
        weights, fixed_costs = weights * unit, fixed_costs * unit
    distances[random.random(distances.shape) < random.choice([0, 0, 0.2, 0.7])] = np.inf
    status = random.choice(3, sites, p=[0.75, 0.05, 0.2] if sometimes() else [1, 0, 0])
    limit = random.uniform(6, 14) if sometimes(0.3) else math.inf
    return Case(distances, weights, p, fixed_costs, status == 1, status != 2, limit)


def hard_case(seed, size, p):
    """Random costs leave a wide gap under the optimum. An even seed makes them whole."""
    random = np.random.default_rng(seed)
    costs = random.integers(100, 200, (size + 1, size)) / (1000 if seed % 2 else 1)
    return Case.plain(costs[1:], p, None if p else costs[0])


class LooseSource:
    """Like distances on the globe: its near sites are only roughly nearest, its floors are low."""

    def __init__(self, matrix):
        self.matrix, self.shape, self.pairs_read = matrix, matrix.shape, 0
        self._rough = matrix * np.random.default_rng(0).uniform(0.8, 1, matrix.shape)

    def block(self, customers, sites):
        self.pairs_read += len(customers) * len(sites)
        return self.matrix[np.ix_(customers, sites)]

    def nearest(self, customers, k):
        self.pairs_read += len(customers) * k
        rough = self._rough[customers]
        sites = np.argsort(rough, axis=1)[:, :k]
        floor = np.sort(rough, axis=1)[:, min(k, self.shape[1] - 1)]
        return sites, np.take_along_axis(self.matrix[customers], sites, axis=1), floor
