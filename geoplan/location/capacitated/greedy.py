"""Quick choices of sites, and a plan that needs no compiled code."""

from __future__ import annotations

import numpy as np

from geoplan.location.capacitated.flows import Solution, solution_of
from geoplan.location.capacitated.instance import Instance
from geoplan.location.capacitated.kernels import OPEN, Floats, Mask


def rounded_sites(instance: Instance, usage: Floats, offset: float) -> Mask:
    """Systematic sampling: every region gets its fractional number of sites, rounded."""
    steps = np.floor(np.cumsum(usage) + offset)
    return allowed_sites(instance, np.diff(steps, prepend=0.0) > 0, usage)


def allowed_sites(instance: Instance, opened: Mask, merit: Floats) -> Mask:
    """Nearly these sites, but with the required ones, and p of them or enough for the load."""
    required = instance.states == OPEN
    order = np.lexsort((-merit, ~opened, ~required))
    enough = int(np.searchsorted(np.cumsum(instance.capacities[order]), instance.total_load)) + 1
    allowed = np.zeros(len(opened), dtype=bool)
    allowed[order[: instance.p or max(enough, int((opened | required).sum()))]] = True
    return allowed


def greedy_solution(instance: Instance) -> Solution | None:
    """Sites where the load is; then the heaviest customers first, each to its best with room."""
    m, loads = instance.site_count, instance.loads
    near = np.bincount(instance.costs[:-1].argmin(axis=0), loads, m) / instance.total_load
    count = instance.p or 1.1 * instance.total_load / instance.capacities[:-1].mean()
    for opened in (rounded_sites(instance, count * near, 0.5), np.ones(m, dtype=bool)):
        opened = allowed_sites(instance, opened, instance.capacities[:-1])
        sites = np.append(opened, True).nonzero()[0]
        costs, room = instance.costs[sites].T.copy(), instance.capacities[sites]
        places = np.zeros(len(loads), dtype=np.int64)
        for customer in np.argsort(-loads, kind="stable"):
            places[customer] = np.where(room >= loads[customer], costs[customer], np.inf).argmin()
            room[places[customer]] -= loads[customer]
        pairs = np.arange(len(loads)), sites[places], np.ones(len(loads))
        if solution := solution_of(instance, opened, *pairs):
            return solution
    return None
