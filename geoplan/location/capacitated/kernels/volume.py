"""The Lagrangian subproblem, and the volume algorithm that raises its value."""

import numpy as np

from geoplan.location.capacitated.kernels import (
    KERNELS,
    OPEN,
    SHUT,
    Customers,
    Floats,
    Ints,
    States,
)
from geoplan.location.capacitated.kernels.choosing_sites import choose
from geoplan.location.capacitated.kernels.knapsack import (
    CUSTOMER,
    LOAD,
    PROFIT,
    RATIO,
    SHARE,
    binary_knapsack,
    continuous_knapsack,
    exchange,
)

# The rows of `customers` and of `sites`, and the places in `pace`, which last from call to call.
MULTIPLIER, DIRECTION, FLOOR, CEILING, SCALE, LOADS = range(6)
USAGE, PRICE, VALUE, CAPACITY, FIXED_COST = range(5)
BOUND, STEP, PATIENCE, FAILURES, ROUNDS = range(5)
# The least and the most weight of a new subgradient in the average.
_LEAST_WEIGHT, _MOST_WEIGHT = 0.02, 0.2
# A site that stays unchosen has its price brought up to date once in so many rounds.
_REFRESH = 32


@KERNELS.add("Tuple((i8[::1], u4[::1], f8[::1]))(f8[:, ::1], f8[::1], i1[::1])")
def list_pairs(costs: Floats, ceiling: Floats, states: States) -> tuple[Ints, Customers, Floats]:
    """For each site that may open, the customers that cost less than their ceilings."""
    start, count = np.empty(len(states) + 1, np.int64), 0
    for site in range(len(states)):
        start[site] = count
        if states[site] != SHUT:
            for row in range(len(ceiling)):
                count += costs[site, row] < ceiling[row]
    start[len(states)] = count
    customer, cost = np.empty(count + 1, np.uint32), np.empty(count + 1)
    for site in range(len(states)):
        count = start[site]
        if states[site] != SHUT:
            for row in range(len(ceiling)):
                customer[count], cost[count] = row, costs[site, row]
                count += costs[site, row] < ceiling[row]
    return start, customer, cost


@KERNELS.add(
    "i8(i8[::1], u4[::1], f8[::1], f8[:, ::1], f8[:, ::1], i8[::1], i1[::1], i8[:, ::1], b1,"
    " f8[::1], f8, f8, i8)",
    exchange,
    continuous_knapsack,
    binary_knapsack,
    choose,
)
def ascend(
    start: Ints,
    customer: Customers,
    cost: Floats,
    customers: Floats,
    sites: Floats,
    order: Ints,
    states: States,
    limits: Ints,
    binary: bool,
    pace: Floats,
    target: float,
    enough: float,
    rounds: int,
) -> int:
    """Take some steps, or stop at a bound that is enough. Returns the work done.

    A step leaves the best multipliers along the average of the subgradients so far. The same
    average of the choices of sites is their `USAGE`. `order` and `limits` are as in `choose`.
    """
    n, m = customers.shape[1], len(states)
    best, direction, loads = customers[MULTIPLIER], customers[DIRECTION], customers[LOADS]
    scale, floor, ceiling = customers[SCALE], customers[FLOOR], customers[CEILING]
    trial, slope, values = np.empty(n), np.empty(n), np.empty(m)
    chosen, solved = np.empty(m, np.int8), np.empty(m, np.int8)
    items, shares = np.empty((n + 1, 5)), np.empty(start[m])
    takers, begin, end = np.empty(start[m], np.uint32), np.empty(m, np.int64), np.empty(m, np.int64)
    work = 0
    for _ in range(rounds):
        length, stride, bound = 0.0, 0.0, 0.0
        for row in range(n):
            moves = best[row] < ceiling[row] if direction[row] > 0 else best[row] > floor[row]
            length += moves * scale[row] * direction[row] ** 2
        if pace[ROUNDS] and length > 0:
            stride = pace[STEP] * (target - pace[BOUND]) / length
        for row in range(n):
            moved = best[row] + stride * scale[row] * direction[row]
            trial[row], slope[row] = min(max(moved, floor[row]), ceiling[row]), 1.0
            bound += trial[row]
        # Any price of its capacity gives a floor under a site's value. Only the sites that are
        # chosen on those terms need their knapsacks solved.
        for site in range(m):
            price = sites[PRICE, site]
            profit = price * sites[CAPACITY, site]
            for pair in range(np.uint64(start[site]), np.uint64(start[site + 1])):
                profit += max(trial[customer[pair]] - cost[pair] - price * loads[customer[pair]], 0)
            values[site], solved[site] = sites[FIXED_COST, site] - profit, 0
        work += start[m] + 6 * n
        used, unsolved = 0, True
        while unsolved:
            total, unsolved = choose(values, order, states, limits, chosen), False
            work += (4 + len(limits)) * (len(order) + m // 4)
            for site in range(m):
                if solved[site] or (
                    chosen[site] != OPEN
                    and (states[site] == SHUT or (site + np.int64(pace[ROUNDS])) % _REFRESH)
                ):
                    continue
                count, room = np.int64(0), sites[CAPACITY, site]
                for pair in range(np.uint64(start[site]), np.uint64(start[site + 1])):
                    profit, load = trial[customer[pair]] - cost[pair], loads[customer[pair]]
                    items[count, RATIO] = profit / max(load, 1e-300)
                    items[count, PROFIT], items[count, LOAD] = profit, load
                    items[count, CUSTOMER] = customer[pair]
                    count += profit > 0
                profit, price = continuous_knapsack(items, count, room, sites[PRICE, site])
                if binary and price > 0:
                    profit = binary_knapsack(items, count, room, profit, price)
                    work += 50 * count
                values[site], sites[PRICE, site] = sites[FIXED_COST, site] - profit, price
                solved[site], unsolved, begin[site] = 1, True, used
                for item in range(count):
                    takers[used], shares[used] = items[item, CUSTOMER], items[item, SHARE]
                    used += 1
                end[site] = used
                work += 3 * (start[site + 1] - start[site]) + 10 * count
        bound += total
        if bound == np.inf:
            pace[BOUND] = bound
            break
        for site in range(m):
            if chosen[site] == OPEN:
                for taken in range(begin[site], end[site]):
                    slope[takers[taken]] -= shares[taken]
        # The new subgradient gets the weight that makes the averaged direction shortest.
        new, mixed = 0.0, 0.0
        for row in range(n):
            moves = best[row] < ceiling[row] if direction[row] > 0 else best[row] > floor[row]
            new += moves * scale[row] * slope[row] ** 2
            mixed += moves * scale[row] * slope[row] * direction[row]
        weight = (length - mixed) / max(new - 2 * mixed + length, 1e-300)
        weight = min(max(weight, _LEAST_WEIGHT), _MOST_WEIGHT) if pace[ROUNDS] else 1.0
        for row in range(n):
            direction[row] += weight * (slope[row] - direction[row])
        for site in range(m):
            sites[USAGE, site] += weight * ((chosen[site] == OPEN) - sites[USAGE, site])
        pace[ROUNDS] += 1
        if bound > pace[BOUND]:
            pace[BOUND], pace[FAILURES] = bound, 0
            for row in range(n):
                best[row] = trial[row]
            for site in range(m):
                sites[VALUE, site] = values[site]
            if mixed >= 0:
                pace[STEP] = min(2.0, 1.1 * pace[STEP])
            if bound >= enough:
                break
        else:
            pace[FAILURES] += 1
            if pace[FAILURES] >= pace[PATIENCE]:
                pace[STEP], pace[FAILURES] = 0.8 * pace[STEP], 0
    return work
