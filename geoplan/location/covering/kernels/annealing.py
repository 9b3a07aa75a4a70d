"""Simulated annealing for covers that may miss some weight."""

import math

import numpy as np

from geoplan.location.covering.kernels import KERNELS, LISTS, MODULUS, MULTIPLIER, Unsigned
from geoplan.location.problem import Flags, Floats

# The places in `state`, which carries the search from one call to the next.
OBJECTIVE, PRICE = range(2)


@KERNELS.add(f"void({LISTS}, f8[::1], f8[::1], f8, f8, b1[::1], b1[::1], f8[::1], f8, i8, i8)")
def anneal(
    site_start: Unsigned,
    site_row: Unsigned,
    cost: Floats,
    weight: Floats,
    allowance: float,
    drift: float,
    is_open: Flags,
    best: Flags,
    state: Floats,
    temperature: float,
    seed: int,
    work: int,
) -> None:
    """Try random sites, each in the place of the open site that suits it best.

    A change is judged by the weight missed plus `PRICE` times the cost. With a negative
    `allowance` the number of sites stays, and the objective is the weight missed. Otherwise sites
    also open and close, the objective is their cost, and the price drifts so that the plans stay
    near the allowance. A plan that beats `OBJECTIVE` goes into `best`.
    """
    rows, sites = len(weight), len(cost)
    # `owner` sums a row's open sites, so it names the site of a row that is covered once.
    times, owner = np.zeros(rows, np.int64), np.zeros(rows, np.int64)
    # For each site, what it alone covers, and how much of that the entering site would take over.
    # Two more places stand for the rows that no site covers, and those that several do.
    loss, shared = np.zeros(sites + 2), np.zeros(sites + 2)
    slot, members = np.zeros(rows, np.int64), np.zeros(sites, np.int64)
    nobody, several = sites, sites + 1
    count, spent = 0, 0.0
    for j in range(sites):
        if is_open[j]:
            members[count] = j
            count += 1
            spent += cost[j]
            for entry in range(site_start[j], site_start[j + 1]):
                times[site_row[entry]] += 1
                owner[site_row[entry]] += j
    for i in range(rows):
        slot[i] = nobody if times[i] == 0 else owner[i] if times[i] == 1 else several
        loss[slot[i]] += weight[i]

    price = state[PRICE]
    while work > 0:
        seed = seed * MULTIPLIER % MODULUS
        entering, leaving, at = seed % sites, -1, -1
        seed = seed * MULTIPLIER % MODULUS
        tolerated = -temperature * math.log(seed / MODULUS)
        work -= 30
        if allowance >= 0:
            is_ample = loss[nobody] <= allowance or spent >= state[OBJECTIVE]
            price *= 1 + drift if is_ample else 1 - drift
        if is_open[entering]:
            if allowance < 0 or loss[entering] - price * cost[entering] > tolerated:
                continue
            entering, leaving = -1, entering
            for k in range(count):
                at = k if members[k] == leaving else at
        else:
            for entry in range(site_start[entering], site_start[entering + 1]):
                i = site_row[entry]
                shared[slot[i]] += weight[i]
            least = 0.0 if allowance >= 0 else np.inf
            for k in range(count):
                j = members[k]
                change = loss[j] - shared[j] - price * cost[j]
                shared[j] = 0.0
                if change < least:
                    least, at = change, k
            change = least + price * cost[entering] - shared[nobody]
            shared[nobody] = 0.0
            work -= 2 * count + 2 * int(site_start[entering + 1] - site_start[entering])
            if change > tolerated:
                continue
            if at >= 0:
                leaving = members[at]
        if leaving >= 0:
            count -= 1
            members[at] = members[count]
        if entering >= 0:
            members[count] = entering
            count += 1
        for j, sign in ((entering, 1), (leaving, -1)):
            if j >= 0:
                is_open[j] = sign > 0
                spent += sign * cost[j]
                work -= 6 * int(site_start[j + 1] - site_start[j])
                for entry in range(site_start[j], site_start[j + 1]):
                    i = site_row[entry]
                    times[i] += sign
                    owner[i] += sign * j
                    loss[slot[i]] -= weight[i]
                    slot[i] = nobody if times[i] == 0 else owner[i] if times[i] == 1 else several
                    loss[slot[i]] += weight[i]
        reached = loss[nobody] if allowance < 0 else spent if loss[nobody] <= allowance else np.inf
        if reached < state[OBJECTIVE]:
            state[OBJECTIVE] = reached
            for j in range(sites):
                best[j] = is_open[j]
    state[PRICE] = price
