"""One site for each customer, from the transportation problem's answer, which splits a few.

These functions take an instance that has only the open sites, and change it as they decide.
"""

from __future__ import annotations

import math

import numpy as np

from geoplan.location.capacitated.flows import PYTHON_STEP, Flow, Work, solve_flow
from geoplan.location.capacitated.instance import Instance
from geoplan.location.capacitated.kernels import Ints
from geoplan.location.capacitated.kernels.annealing import anneal

_MOVABLE_A_SITE, _OPTIONS, _TEMPERATURES = 12, 5, 30
# As shares of what a typical customer's load costs at the typical price of capacity: how much worse
# than its second site a further option may be, and the first and last temperatures.
_NEAR, _HOT, _COLD = 0.05, 0.1, 0.003


def serve_from(own: Instance, customer: int, site: int) -> None:
    """Take the customer's load off this site's capacity, and leave it no other site."""
    own.costs[np.arange(len(own.costs)) != site, customer] = np.inf
    own.capacities[site] -= own.loads[customer]
    own.loads[customer] = 0


def most_split(own: Instance, flow: Flow) -> tuple[int, float]:
    """The customer with the most load away from its main site, and that load."""
    away = flow.amounts.sum(axis=0) - flow.amounts.max(axis=0)
    return int(away.argmax()), float(away.max())


def single_source(
    own: Instance, flow: Flow, cutoff: float, sweeps: int, random: np.random.Generator
) -> Work[Ints | None]:
    """Each customer's site, or None if no plan is found that may cost less than the cutoff."""
    own, flow = yield from _round_heavy(own, flow)
    movable = _MOVABLE_A_SITE
    while flow.cost < cutoff:
        places = yield from _anneal(own, flow, movable, sweeps, random)
        if places is not None or movable >= len(own.loads) or cutoff < own.dearest:
            return places
        movable *= 8
    return None


def _round_heavy(own: Instance, flow: Flow) -> Work[tuple[Instance, Flow]]:
    """Give each heavy customer that is split its best site, and let the light ones make room."""
    heavy = 2 * np.median(own.loads)
    for _ in range(3 * len(flow.sites)):
        customer, away = most_split(own, flow)
        if away <= heavy:
            break
        trials = []
        has_room = own.capacities >= own.loads[customer]
        for site in np.flatnonzero((flow.amounts[:, customer] > 0) & has_room):
            decided = own.with_sites(flow.opened)
            serve_from(decided, customer, int(site))
            trials.append((decided, (yield from solve_flow(decided, flow.opened, flow.prices))))
        trials = [trial for trial in trials if trial[1].cost < own.dearest]
        if not trials:
            break
        own, flow = min(trials, key=lambda trial: trial[1].cost)
    return own, flow


def _anneal(
    own: Instance, flow: Flow, movable: int, sweeps: int, random: np.random.Generator
) -> Work[Ints | None]:
    """Each customer's site. Only those who lose least by leaving each site are moved."""
    loads, customers = own.loads, np.arange(len(own.loads))
    priced = flow.priced_costs(own)
    if own.serves_everyone:
        priced[-1] = np.inf
    places = np.where(loads > 0, flow.amounts.argmax(axis=0), priced.argmin(axis=0))
    places = np.where(np.isfinite(priced[places, customers]), places, priced.argmin(axis=0))
    if np.isinf(priced[places, customers]).any():
        return None
    regrets = priced - priced[places, customers]
    regrets[places, customers] = -np.inf
    least = np.where(loads > 0, np.partition(regrets, 1, axis=0)[1], np.inf)
    order = np.lexsort((random.random(len(loads)), least, places))
    rank = customers - np.searchsorted(places[order], places[order])
    free = (least[order] <= 0) & (rank < 5 * movable)
    rows = order[((rank < movable) | free) & np.isfinite(least[order])]
    excess = np.bincount(places, loads, len(priced)) - own.capacities
    if not len(rows):
        return places if (excess <= 0).all() else None
    # Of equal sites, those with room are the likelier options.
    ties = random.random((len(rows), len(priced))) - 0.5 * (excess < 0)
    options = np.lexsort((ties, regrets[:, rows].T))[:, :_OPTIONS].copy()
    regrets = regrets[options, rows[:, None]]
    typical = float(np.median(loads[rows]))
    price = float(flow.prices[:-1].mean() + np.abs(least[rows]).mean() / typical) or 1 / typical
    near = regrets <= regrets[:, [1]] + _NEAR * price * typical
    counts, costs = near.sum(axis=1), own.costs[options, rows[:, None]]
    choice, best_choice = np.zeros((2, len(rows)), dtype=np.int64)
    best = float(costs[:, 0].sum()) if (excess <= 0).all() else math.inf
    penalties, sweeps = flow.prices + 0.3 * price, sweeps // _TEMPERATURES + 1
    yield 20 * priced.size + 10 * PYTHON_STEP
    for temperature in price * typical * np.geomspace(_HOT, _COLD, _TEMPERATURES):
        best = anneal(
            *(options, costs, counts, loads[rows], excess, penalties, choice, best_choice),
            *(best, temperature, 0.01 * price, sweeps, int(random.integers(1, 2**31 - 1))),
        )
        yield 20 * sweeps * len(rows) + PYTHON_STEP
    places[rows] = options[np.arange(len(rows)), best_choice]
    return places if best < math.inf else None
