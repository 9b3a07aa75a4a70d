"""The subproblem's choice of sites, once each has its value."""

import numpy as np

from geoplan.location.capacitated.kernels import FREE, KERNELS, OPEN, SHUT, Floats, Ints, States


def choose(values: Floats, order: Ints, states: States, limits: Ints, chosen: States) -> float:
    """The sites of least total value within the limits, or infinity if none keep them.

    A limit is (first, last, least, most): so many of the sites from first up to last are open.
    Limits are nested or apart, and inner ones come first, which makes the greedy choice exact.
    `order` lists the free sites, and is left sorted by value.
    """
    for rank in range(1, len(order)):
        site = order[rank]
        while rank and values[order[rank - 1]] > values[site]:
            order[rank] = order[rank - 1]
            rank -= 1
        order[rank] = site
    for site in range(len(states)):
        chosen[site] = states[site]
    for limit in range(len(limits)):
        first, last, count = limits[limit, 0], limits[limit, 1], 0
        for site in range(first, last):
            count += chosen[site] == OPEN
        if count > limits[limit, 3]:
            return np.inf
        for site in order:
            if first <= site < last and chosen[site] == FREE:
                count += 1
                if count <= limits[limit, 2]:
                    chosen[site] = OPEN
                elif count > limits[limit, 3]:
                    chosen[site] = SHUT
        if count < limits[limit, 2]:
            return np.inf
    total = 0.0
    for site in range(len(states)):
        if chosen[site] == FREE:
            chosen[site] = OPEN if values[site] < 0 else SHUT
        if chosen[site] == OPEN:
            total += values[site]
    return total


@KERNELS.add("void(f8[::1], i8[::1], i1[::1], i8[:, ::1], i1[::1], f8[::1])", choose)
def reduced_costs(
    values: Floats, order: Ints, states: States, limits: Ints, chosen: States, rises: Floats
) -> None:
    """The subproblem's choice of sites, and what the opposite choice of each free one adds."""
    least = choose(values, order, states, limits, chosen)
    other = np.empty(len(states), np.int8)
    for site in order:
        states[site] = -chosen[site]
        rises[site] = choose(values, order, states, limits, other) - least
        states[site] = FREE
