"""Tiny random problems, and every plan of them, costed from the studies' own formulas."""

from itertools import product

import numpy as np

from geoplan.network import DistributionProblem, Facilities, ReturnsProblem

STATUSES = ["candidate"] * 5 + ["required", "forbidden"]


def with_gaps(random, values, share=0.08):
    return np.where(random.random(values.shape) < share, np.inf, values)


def tiny_distribution(seed):
    random = np.random.default_rng(seed)
    return DistributionProblem(
        sites=Facilities(
            "ABC", fixed_costs=random.integers(0, 300, 3), statuses=random.choice(STATUSES, 3)
        ),
        quantities=random.integers(1, 30, (5, 2)) * (random.random((5, 2)) < 0.7),
        inbound_costs=with_gaps(random, random.uniform(0, 5, (2, 3))),
        outbound_costs=with_gaps(random, random.uniform(0, 9, (5, 3))),
        minutes=random.integers(1, 20, (5, 3)),
        handling_costs=random.integers(0, 4, 3),
        min_capital_costs=random.integers(0, 3, 3) * 150,
        capacities=random.integers(30, 90, 3) if seed % 2 else np.inf,
        capital_costs=random.uniform(0.5, 2, 2),
        rotation_days=3,
        truck_load=4,
        working_days=10,
    )


def every_distribution_plan(p):
    """Rows of (cost, time)."""
    served, rows = [j for j in range(5) if p.quantities[j].any()], []
    for sites in product(range(3), repeat=len(served)):
        cost, fine = 0.0, True
        for i in set(sites) | set(np.flatnonzero(p.sites.required)):
            own = [j for j, site in zip(served, sites, strict=True) if site == i]
            volumes, stock = p.quantities[own].sum(axis=0), 0.0
            for k in np.flatnonzero(volumes):
                headway = p.truck_load / (volumes[k] / p.working_days)
                stock += p.capital_costs[k] * volumes[k] * (p.rotation_days + headway)
                cost += (p.inbound_costs[k, i] + p.handling_costs[i]) * volumes[k]
            cost += sum(p.outbound_costs[j, i, 0] * p.quantities[j].sum() for j in own)
            cost += max(stock, p.min_capital_costs[i]) + p.sites.fixed_costs[i]
            fine &= volumes.sum() <= p.capacities[i] and p.sites.allowed[i]
        if fine and np.isfinite(cost):
            rows.append((cost, p.minutes[served, list(sites)].max()))
    return np.array(rows).reshape(-1, 2)


def tiny_returns(seed):
    random = np.random.default_rng(seed)
    shapes = {"depots-customers": (2, 3), "customers-points": (3, 3), "points-depots": (3, 2)}
    km = {leg: with_gaps(random, random.uniform(1, 9, shape)) for leg, shape in shapes.items()}
    return ReturnsProblem(
        points=Facilities("ABC", statuses=random.choice(STATUSES, 3)),
        depots="DE",
        deliveries=random.integers(0, 2, (2, 3)) * 4,
        returns=random.integers(0, 6, (2, 3)),
        unit_costs=km,
        hours={leg: random.uniform(0.1, 1, (2, *shape)) for leg, shape in shapes.items()},
        near=km["customers-points"] < 5,
        capacities=random.integers(3, 11, 3),
        max_points=random.integers(2, 4, 2),
        every_depot=seed % 3 == 0,
    )


def every_returns_plan(p):
    """Rows of (cost, time, −service)."""
    rows = np.zeros((1, 3))
    for period in range(2):
        for part in (_deliveries(p, period), _returns(p, period)):
            part = np.array(list(part)).reshape(-1, 3)
            rows = (rows[:, None] + part[np.isfinite(part[:, 0])]).reshape(-1, 3)
    return rows


def _deliveries(p, t):
    who = np.flatnonzero(p.deliveries[t])
    for depots in map(list, product(range(2), repeat=len(who))):
        cost = p.deliveries[t, who] @ p.unit_costs["depots-customers"][t][depots, who]
        yield cost, p.hours["depots-customers"][t][depots, who].sum(), 0


def _returns(p, t):
    who = np.flatnonzero(p.returns[t])
    if not len(who):
        yield 0, 0, 0
        return
    amounts = p.returns[t, who]
    for points in map(list, product(range(3), repeat=len(who))):
        opened, loads = sorted(set(points)), np.bincount(points, amounts, 3)
        statuses = p.points.allowed[opened].all() and loads[p.points.required].all()
        if len(opened) > p.max_points[t] or (loads > p.capacities).any() or not statuses:
            continue
        share = amounts @ p.near[who, points] / amounts.sum() / p.returns.any(axis=1).sum()
        for depots in map(list, product(range(2), repeat=len(opened))):
            if not p.every_depot or len(set(depots)) == 2:
                cost = amounts @ p.unit_costs["customers-points"][t][who, points]
                cost += loads[opened] @ p.unit_costs["points-depots"][t][opened, depots]
                time = p.hours["customers-points"][t][who, points].sum()
                yield cost, time + p.hours["points-depots"][t][opened, depots].sum(), -share


def dominated(losses, every):
    return ((every <= losses + 1e-9).all(axis=1) & (every < losses - 1e-7).any(axis=1)).any()


def front(pairs):
    kept = []
    for first, second in sorted(map(tuple, pairs.round(9))):
        if not kept or second < kept[-1][1]:
            kept.append((first, second))
    return np.array(kept)


def payoff(every):
    count = every.shape[1]
    orders = [[n, *(other for other in range(count) if other != n)] for n in range(count)]
    return np.array([every[np.lexsort(every.round(9).T[order[::-1]])[0]] for order in orders])


def least_deviation(every, weights, levels):
    ranges = np.ptp(payoff(every), axis=0)
    misses = np.column_stack([abs(every[:, [n]] - own).min(axis=1) for n, own in enumerate(levels)])
    return (misses @ np.divide(weights, ranges, out=0 * ranges, where=ranges > 1e-9)).min()
