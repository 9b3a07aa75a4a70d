"""Set-cover and max-cover with no capacities, on compact models with no assignment variables.

With a[i,j] = 1 where site j is within the radius of customer i:

    set-cover   min Σ f·y    with Σ_j a[i,j]·y[j] ≥ 1
    max-cover   max Σ w·z    with z[i] ≤ Σ_j a[i,j]·y[j], z ≤ 1 and Σ y = p

Set-cover starts from a few customers and adds those that its answer misses. A bound for some
customers holds for all of them.
"""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.location.formulation import read_sites, site_variables
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem, flags_at
from geoplan.solver.milp import new_model, solve_milp, weighted_sum
from geoplan.solver.proof import Search

_CUSTOMERS_A_ROUND = 1000
# Comparing every two rows or columns takes a square matrix of this side.
_LARGEST_COMPARISON = 4000


def solve_set_cover(problem: Problem, search: Search) -> UncheckedPlan:
    costs = problem.opening_costs
    usable = problem.usable_pairs()
    covers = usable[~usable[:, problem.required].any(axis=1)]
    paid = float(costs[problem.required].sum())
    best = _complete_greedily(covers, costs, np.zeros(len(costs), dtype=bool))
    bound = 0.0
    rows = _hardest(covers, np.arange(len(covers)))
    while len(rows) and not search.over:
        found = cheapest_cover(covers[rows], costs, search)
        bound = max(bound, found.bound or 0.0)
        if found.opened is None:
            break
        completed = _complete_greedily(covers, costs, found.opened)
        best = min(completed, best, key=lambda opened: costs[opened].sum())
        missed = np.flatnonzero(~covers[:, found.opened].any(axis=1))
        if not len(missed) or costs[best].sum() * (1 - search.gap) <= bound:
            break
        rows = np.concatenate([rows, _hardest(covers, missed)])
    return UncheckedPlan(best | problem.required, paid + float(costs[best].sum()), paid + bound)


def cheapest_cover(
    covers: Flags, costs: Floats, search: Search, *, at_most: int | None = None
) -> UncheckedPlan:
    """The cheapest columns that cover every row; with `at_most`, the first few enough."""
    rows, columns = _undominated(covers, costs)
    model = new_model("cover")
    opens = np.array([model.add_variable(f"y{j}", 0, 1, "Integer") for j in columns], dtype=object)
    model += weighted_sum(opens, costs[columns])
    for row in covers[np.ix_(rows, columns)]:
        model += weighted_sum(opens[row], np.ones(row.sum())) >= 1
    options = {}
    if at_most is not None:
        model += weighted_sum(opens, np.ones(len(opens))) <= at_most
        options["mip_max_improving_sols"] = 1
    solution = solve_milp(model, search, stage="Covering the customers", options=options)
    if not solution.has_plan:
        return UncheckedPlan(bound=solution.bound, infeasible=solution.status == "infeasible")
    opened = flags_at(columns[solution.values(opens) > 0.5], len(costs))
    return UncheckedPlan(opened, solution.objective, solution.bound)


def _hardest(covers: Flags, rows: Indices) -> Indices:
    return rows[np.argsort(covers[rows].sum(axis=1), kind="stable")[:_CUSTOMERS_A_ROUND]]


def _undominated(covers: Flags, costs: Floats) -> tuple[Indices, Indices]:
    """Drop a column that a no dearer one contains, and a row that another row implies."""
    rows, columns = np.arange(len(covers)), np.flatnonzero(covers.any(axis=0))
    while True:
        size = len(rows) + len(columns)
        if len(columns) <= _LARGEST_COMPARISON:
            inside = _contained(covers[np.ix_(rows, columns)].T)
            columns = columns[~_beaten(inside & (costs[columns][:, None] >= costs[columns]))]
        if len(rows) <= _LARGEST_COMPARISON:
            rows = rows[~_beaten(_contained(covers[np.ix_(rows, columns)]).T)]
        if len(rows) + len(columns) > 0.95 * size - 1:
            return rows, columns


def _contained(sets: Flags) -> Flags:
    """[a, b] is true where row a is a subset of row b."""
    ones = sets.astype(np.float32)
    return np.asarray(ones @ ones.T == ones.sum(axis=1)[:, None])


def _beaten(yields: Flags) -> Flags:
    """Which items yield to another one; of those that yield to each other, the first stays."""
    return np.asarray((yields & (~yields.T | np.tri(len(yields), k=-1, dtype=bool))).any(axis=1))


def _complete_greedily(covers: Flags, costs: Floats, start: Flags) -> Flags:
    opened = start.copy()
    missed = ~covers[:, opened].any(axis=1)
    gains = covers[missed].sum(axis=0)
    while missed.any():
        site = np.where(gains > 0, costs / np.maximum(gains, 1), np.inf).argmin()
        opened[site] = True
        gains -= covers[missed & covers[:, site]].sum(axis=0)
        missed &= ~covers[:, site]
    times = covers[:, opened].sum(axis=1)
    for site in sorted(np.flatnonzero(opened), key=lambda site: -costs[site]):
        if (times[covers[:, site]] > 1).all():
            opened[site] = False
            times -= covers[:, site]
    return opened


def solve_max_cover(problem: Problem, search: Search) -> UncheckedPlan:
    usable = problem.usable_pairs()
    covers, demand = _merged(usable & (problem.matrix <= problem.cover_radius), problem.demand)
    model = new_model("max_cover", maximise=True)
    opens = site_variables(model, problem)
    covered = [model.add_variable(f"z{i}", 0, 1) for i in range(len(covers))]
    model += weighted_sum(covered, demand)
    for share, row in zip(covered, covers, strict=True):
        model += weighted_sum([*opens[row], share], [*np.ones(row.sum()), -1]) >= 0
    if problem.serves_everyone:
        for row in _merged(usable, problem.demand)[0]:
            model += weighted_sum(opens[row], np.ones(row.sum())) >= 1
    greedy = _cover_most_greedily(covers, demand, problem)
    reached = np.asarray(covers[:, greedy].any(axis=1))
    start = {f"y{j}": float(flag) for j, flag in enumerate(greedy)}
    start.update({f"z{i}": float(flag) for i, flag in enumerate(reached)})
    solution = solve_milp(model, search, start=start, stage="Covering the most demand")
    coverable = float(demand[covers.any(axis=1)].sum())
    bound = coverable if solution.bound is None else min(solution.bound, coverable)
    if solution.has_plan:
        return UncheckedPlan(read_sites(solution, opens, problem), solution.objective, bound)
    if not problem.serves_everyone or usable[:, greedy].any(axis=1).all():
        return UncheckedPlan(greedy, float(demand[reached].sum()), bound)
    return UncheckedPlan(bound=bound, infeasible=solution.status == "infeasible")


def _merged(covers: Flags, demand: Floats) -> tuple[Flags, Floats]:
    """Customers that the same sites cover are one customer."""
    _, first, group = np.unique(
        np.packbits(covers, axis=1), axis=0, return_index=True, return_inverse=True
    )
    return covers[first], np.bincount(group.ravel(), demand).astype(float)


def _cover_most_greedily(covers: Flags, demand: Floats, problem: Problem) -> Flags:
    opened = problem.required.copy()
    missed = ~covers[:, opened].any(axis=1)
    gains = demand[missed] @ covers[missed]
    for _ in range((problem.p or 0) - opened.sum()):
        site = np.where(problem.allowed & ~opened, gains, -np.inf).argmax()
        opened[site] = True
        newly = missed & covers[:, site]
        gains -= demand[newly] @ covers[newly]
        missed &= ~newly
    return opened
