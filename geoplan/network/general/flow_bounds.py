"""Where each product can be of use, and the most of it that a best plan needs."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.general.problem import Lanes, NetworkProblem


def yields(problem: NetworkProblem, site: Indices, product: Indices) -> sparse.csr_array:
    """Products × these pairs: what making one unit there adds to or takes from each product."""
    recipes, count = problem.recipes, len(site)
    position = np.full(problem.shape[:2], -1)
    position[site, product] = np.arange(count)
    own = position[recipes.site, recipes.product]
    factors = np.r_[np.ones(count), -recipes.quantities[own >= 0]]
    at = np.r_[product, recipes.input[own >= 0]], np.r_[np.arange(count), own[own >= 0]]
    return sparse.csr_array((factors, at), shape=(len(problem.products), count))


def useful_lanes(problem: NetworkProblem) -> Lanes:
    """Without the lanes that lead nowhere, and the modes that are dearer and no cleaner."""
    lanes, count = problem.lanes, len(problem.sites)
    allowed = problem.allowed_places
    useful = obtainable(problem)[lanes.origin, lanes.product]
    useful &= wanted(problem)[lanes.destination, lanes.product]
    if problem.sites.min_loads.any():
        # Goods that circle between sites count towards a min_load, and need no source.
        useful |= np.maximum(lanes.origin, lanes.destination) < count
    lanes = lanes.only(useful & allowed[lanes.origin] & allowed[lanes.destination])
    if len(problem.modes) == 1:
        return lanes
    pair = (lanes.origin * len(allowed) + lanes.destination) * len(problem.products) + lanes.product
    order = np.lexsort((lanes.co2, lanes.costs + problem.co2_price * lanes.co2, pair))
    pair, co2, beaten = pair[order], lanes.co2[order], np.zeros(len(order), dtype=bool)
    for step in range(1, len(problem.modes)):
        beaten[step:] |= (pair[step:] == pair[:-step]) & (co2[step:] >= co2[:-step])
    return lanes.only(np.sort(order[~beaten]))


def obtainable(problem: NetworkProblem) -> Flags:
    """Places × products: where a product can be, if every site that may open does."""
    lanes, recipes, count = problem.lanes, problem.recipes, len(problem.sites)
    allowed = problem.allowed_places
    makes = problem.supply.offered & allowed[:count, None]
    has = np.r_[makes, problem.returns.quantities.any(axis=(2, 3))]
    yielded = (recipes.quantities < 0) & makes[recipes.site, recipes.product]
    has[recipes.site[yielded], recipes.input[yielded]] = True
    return _spread(has, allowed, lanes.origin, lanes.destination, lanes.product, count)


def wanted(problem: NetworkProblem) -> Flags:
    """Places × products: from where a product can reach a customer, a recipe, disposal or stock."""
    lanes, recipes, count = problem.lanes, problem.recipes, len(problem.sites)
    allowed = problem.allowed_places
    takes = problem.disposal.offered | (problem.sites.storage > 0)[:, None]
    makes = problem.supply.offered
    used = (recipes.quantities > 0) & makes[recipes.site, recipes.product]
    takes[recipes.site[used], recipes.input[used]] = True
    needs = np.r_[takes & allowed[:count, None], problem.demand.quantities.any(axis=(2, 3))]
    return _spread(needs, allowed, lanes.destination, lanes.origin, lanes.product, count)


def _spread(
    reached: Flags, allowed: Flags, start: Indices, end: Indices, product: Indices, sites: int
) -> Flags:
    """Along the lanes into sites, until nothing changes. Customers pass nothing on."""
    inward = (end < sites) & allowed[end]
    start, end, product = start[inward], end[inward], product[inward]
    while (new := reached[start, product] & ~reached[end, product]).any():
        reached[end[new], product[new]] = True
    return reached


def largest_amounts(problem: NetworkProblem) -> Floats:
    """The most units of each product that a best plan has in one period, all sites together.

    These are the big-M values that tie flows to open sites. With recipes, a linear programme over
    the pooled products finds them.
    """
    loads, spare = problem.loads, _spare_load(problem)
    demand, returns = (o.quantities.sum(axis=0) for o in (problem.demand, problem.returns))
    stocked = problem.sites.storage.any()
    demand, returns = (
        (q.sum(axis=1) if stocked else q.max(axis=1)).max(axis=1) for q in (demand, returns)
    )
    if not problem.supply.capacities[problem.recipes.site, problem.recipes.product].any():
        return np.asarray(demand + returns + spare / loads)
    span = len(problem.periods) if stocked else 1
    supply = problem.supply.capacities.max(axis=2) * span
    site, product = np.nonzero(supply)
    # Quantities count as loads here, and as shares of the load that must move. What may be sold
    # is left out of that, since a capacity of 999999999 would make all else vanish beside it.
    ordered, circling = float((demand + returns) @ loads), problem.sites.min_loads.sum() * span
    unit = float(ordered + circling) or spare
    net = (
        sparse.diags_array(loads)
        @ yields(problem, site, product)
        @ sparse.diags_array(1 / loads[product])
    )
    ample = _amplification(net) * (ordered + spare) / unit
    sinks = problem.disposal.capacities.sum(axis=0).max(axis=1) * span * loads
    sinks = np.minimum((sinks + problem.sites.storage.sum()) / unit, ample)
    limits = np.r_[demand * loads / unit + sinks, returns * loads / unit]
    most = supply[site, product] * loads[product] / unit
    amounts = np.full(len(loads), spare)
    for n, gains in enumerate(net.maximum(0).toarray()):
        # A cycle of recipes that loses nothing could turn for ever, to no purpose.
        for turns in (most, np.minimum(most, ample)):
            found = linprog(
                -gains,
                sparse.vstack([net, -net]),
                limits,
                bounds=np.c_[np.zeros(len(turns)), turns],
            )
            if found.success:
                amounts[n] = -found.fun * unit * (1 + 1e-6)
                break
    return np.asarray(returns + (amounts + circling) / loads)


def _spare_load(problem: NetworkProblem) -> float:
    """The load that may move for no customer: to meet a `min_load`, or to be sold."""
    sites, loads = problem.sites, problem.loads[:, None]
    span = len(problem.periods) if sites.storage.any() else 1
    spare = sites.min_loads.sum()
    if (sold := problem.disposal.unit_costs < 0).any():
        sales = (problem.disposal.capacities * loads)[sold]
        limits = np.r_[
            (problem.supply.capacities * loads).ravel(), problem.largest_capacities, sales
        ]
        limits = np.r_[limits, problem.sites.storage, (problem.disposal.capacities * loads)[~sold]]
        spare += min(sales.sum(), limits[np.isfinite(limits)].sum())
    return float(spare * span)


def _amplification(net: sparse.csr_array) -> float:
    """A generous bound on the load that recipes can tie to one unit of load of another product."""
    ratios = abs(net).tocoo()
    worst = np.ones(net.shape[0])
    np.maximum.at(worst, ratios.row, np.maximum(ratios.data, 1 / np.maximum(ratios.data, 1e-9)))
    return float(min(10 * worst.prod(), 1e6))
