"""Simulated annealing for the generalised assignment problem: one site for each customer."""

import math

import numpy as np

from geoplan.location.capacitated.kernels import KERNELS, Floats, Ints


@KERNELS.add(
    "f8(i8[:, ::1], f8[:, ::1], i8[::1], f8[::1], f8[::1], f8[::1], i8[::1], i8[::1], f8, f8, f8,"
    " i8, i8)"
)
def anneal(
    options: Ints,
    costs: Floats,
    counts: Ints,
    loads: Floats,
    excess: Floats,
    penalties: Floats,
    choice: Ints,
    best_choice: Ints,
    best: float,
    temperature: float,
    least_penalty: float,
    sweeps: int,
    seed: int,
) -> float:
    """Move customers at one temperature. Returns the least cost met with no site overloaded.

    Customer i is at the site `options[i, choice[i]]`, one of its `counts[i]` options. A move shifts
    it, and may eject a customer from the site that it enters. A site's `excess` over its capacity
    is allowed at a penalty, which grows while it lasts.
    """
    n, p = len(loads), len(excess)
    members, sizes, place = np.empty((p, n), np.int64), np.zeros(p, np.int64), np.empty(n, np.int64)
    cost, overloaded = 0.0, 0
    for row in range(n):
        site = options[row, choice[row]]
        members[site, sizes[site]], place[row] = row, sizes[site]
        sizes[site] += 1
        cost += costs[row, choice[row]]
    for site in range(p):
        overloaded += excess[site] > 0
    for _ in range(sweeps):
        for row in range(n):
            # Lehmer's generator; its products stay within 63 bits.
            seed = seed * 48271 % 2147483647
            option = choice[row] + 1 + ((seed & 1023) * (counts[row] - 1) >> 10)
            option -= counts[row] * (option >= counts[row])
            left, entered, load = options[row, choice[row]], options[row, option], loads[row]
            change = costs[row, option] - costs[row, choice[row]]
            other, onward, third, ejected = -1, 0, left, 0.0
            if sizes[entered] and (seed >> 10) & 7:
                other = members[entered, (seed >> 13) * sizes[entered] >> 18]
                seed = seed * 48271 % 2147483647
                onward = choice[other] + 1 + ((seed & 1023) * (counts[other] - 1) >> 10)
                onward -= counts[other] * (onward >= counts[other])
                third, ejected = options[other, onward], loads[other]
                change += costs[other, onward] - costs[other, choice[other]]
            at_left = excess[left] - load + (ejected if third == left else 0.0)
            at_entered = excess[entered] + load - ejected
            at_third = excess[third] + (0.0 if third == left else ejected)
            rise = (
                change
                + penalties[left] * (max(at_left, 0.0) - max(excess[left], 0.0))
                + penalties[entered] * (max(at_entered, 0.0) - max(excess[entered], 0.0))
                + penalties[third] * (max(at_third, 0.0) - max(excess[third], 0.0))
            )
            if rise > 10 * temperature:
                continue
            seed = seed * 48271 % 2147483647
            if rise > 0 and seed > 2147483647 * math.exp(-rise / temperature):
                continue
            for site, level in ((third, at_third), (left, at_left), (entered, at_entered)):
                overloaded += (level > 0) * 1 - (excess[site] > 0) * 1
                excess[site] = level
            for mover, to in ((row, option), (other, onward)):
                if mover >= 0:
                    site = options[mover, choice[mover]]
                    sizes[site] -= 1
                    last = members[site, sizes[site]]
                    members[site, place[mover]], place[last] = last, place[mover]
                    site, choice[mover] = options[mover, to], to
                    members[site, sizes[site]], place[mover] = mover, sizes[site]
                    sizes[site] += 1
            cost += change
            if not overloaded and cost < best:
                best = cost
                for mover in range(n):
                    best_choice[mover] = choice[mover]
        for site in range(p):
            if excess[site] > 0:
                penalties[site] = min(1.02 * penalties[site], 1e12 * least_penalty)
            else:
                penalties[site] = max(penalties[site] * (1 - 0.02 / p), least_penalty)
    return best
