"""A first plan: the site that adds most for its cost, again and again."""

from __future__ import annotations

import numpy as np

from geoplan.location.covering.instance import Covering
from geoplan.location.problem import Flags


def greedy_cover(covering: Covering, start: Flags) -> Flags:
    """Completes `start`. With a limited number of sites it may miss mandatory rows."""
    opened, weights = start.copy(), covering.finite_weights
    missed = covering.rows @ opened == 0
    gains = covering.columns @ (weights * missed)
    most = len(opened) if covering.p is None else min(covering.p, len(opened))
    while opened.sum() < most and covering.weights[missed].sum() > covering.allowance:
        site = int(np.where(opened, -np.inf, gains / covering.costs).argmax())
        opened[site] = True
        newly = covering.rows_of(site)
        newly = newly[missed[newly]]
        gains -= weights[newly] @ covering.rows[newly]
        missed[newly] = False
    if covering.p is not None or covering.missed(opened) > covering.allowance:
        return opened
    return without_spare_sites(covering, opened)


def without_spare_sites(covering: Covering, plan: Flags) -> Flags:
    """Closes each site that the plan can do without, the dearest first."""
    opened, times = plan.copy(), covering.rows @ plan
    room = covering.allowance - covering.missed(plan)
    for site in sorted(np.flatnonzero(plan).tolist(), key=lambda site: -covering.costs[site]):
        rows = covering.rows_of(site)
        if (lost := covering.weights[rows[times[rows] == 1]].sum()) <= room:
            opened[site] = False
            times[rows] -= 1
            room -= lost
    return opened
