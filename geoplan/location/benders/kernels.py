"""The inner loop that sums the customers' Benders cuts by group."""

import numpy as np
from numpy.typing import NDArray

from geoplan.arrays import Floats, Indices
from geoplan.location.lagrangian.kernels import LISTS
from geoplan.solver.compiled import Kernels

KERNELS = Kernels()


@KERNELS.add(f"i8({LISTS}, {'f8[::1], ' * 4} f8, i8[::1], f8[::1], f8[:, ::1], f8[::1], f8[::1])")
def sum_cuts(
    start: NDArray[np.uint32],
    site: NDArray[np.uint32],
    distance: Floats,
    limit: Floats,
    highest: Floats,
    weight: Floats,
    demand: Floats,
    radius: float,
    group: Indices,
    share: Floats,
    factors: Floats,
    sides: Floats,
    reached: Floats,
) -> int:
    """Add each customer's cuts at these shares of the sites to its group's; return the work done.

    Cuts on cost fill the first half of `factors` and `sides`, and cuts on missed demand the rest.
    `reached` gets the shares of the sites within each customer's `limit`, summed until they make 1.
    A cut counts no distance above `highest`.
    """
    groups, work = len(sides) // 2, 0
    for i in range(len(weight)):
        total, level, end = 0.0, limit[i], int(start[i])
        while end < start[i + 1] and distance[end] <= limit[i]:
            total += share[site[end]]
            end += 1
            if total >= 1 - 1e-7:
                level = distance[end - 1]
                break
        reached[i] = total
        work += 10 + 2 * (end - int(start[i]))
        if level > radius:
            sides[groups + group[i]] += demand[i]
            for entry in range(start[i], end):
                if distance[entry] <= radius:
                    factors[groups + group[i], site[entry]] += demand[i]
        if level == np.inf:
            level = distance[end - 1] if end > start[i] else 0.0
        level = level if level < highest[i] else highest[i]
        sides[group[i]] += weight[i] * level
        for entry in range(start[i], end):
            if distance[entry] < level:
                factors[group[i], site[entry]] += weight[i] * (level - distance[entry])
    return work
