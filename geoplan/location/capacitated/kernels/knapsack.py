"""One site's subproblem: fill its capacity with the customers that it profits most from.

`items` has a row for each customer that brings a profit. Solving reorders the rows.
"""

import numpy as np

from geoplan.location.capacitated.kernels import KERNELS, Count, Floats, Ints

RATIO, PROFIT, LOAD, CUSTOMER, SHARE = range(5)
_MOST_NODES = 1000


def exchange(items: Floats, first: int, second: int) -> None:
    for column in range(SHARE):
        items[first, column], items[second, column] = items[second, column], items[first, column]


def continuous_knapsack(
    items: Floats, count: Count, room: float, guess: float
) -> tuple[float, float]:
    """The greatest profit, and the price of capacity: the profit a unit of the item that is cut.

    That item is found by quickselect, which starts from a guess at the price.
    """
    low, high, price, profit = 0, count, guess, 0.0
    while True:
        above, below, item = low, high, low
        better = equal = 0.0
        while item < below:
            if items[item, RATIO] > price:
                better += items[item, LOAD]
                exchange(items, item, above)
                above += 1
            elif items[item, RATIO] < price:
                below -= 1
                exchange(items, item, below)
                continue
            else:
                equal += items[item, LOAD]
            item += 1
        if better > room:
            high = above
        elif better + equal >= room:
            room -= better
            break
        elif below == high:
            price = items[high, RATIO] if high < count else 0.0
            room -= better + equal
            above = below
            equal = 0.0
            break
        else:
            room -= better + equal
            low = below
        price = items[(low + high) // 2, RATIO]
    for item in range(count):
        items[item, SHARE] = 1.0 if item < above else room / equal if item < below else 0.0
        profit += items[item, SHARE] * items[item, PROFIT]
    return profit, price


def binary_knapsack(
    items: Floats, count: Count, room: float, relaxed: float, price: float
) -> float:
    """Horowitz and Sahni's branch and bound, from the solved continuous knapsack.

    If that takes too long, the continuous solution stays: its profit is no smaller.
    """
    # Rounding down loses this much, so an item that would lose more by changing sides stays put.
    loss = 0.0
    for item in range(count):
        if items[item, SHARE] < 1:
            loss += items[item, SHARE] * items[item, PROFIT]
    core, size, profit = np.empty(count, np.int64), 0, 0.0
    for item in range(count):
        if abs(items[item, PROFIT] - price * items[item, LOAD]) < loss:
            place = size
            while place and items[core[place - 1], RATIO] < items[item, RATIO]:
                core[place] = core[place - 1]
                place -= 1
            core[place] = item
            size += 1
        elif items[item, SHARE] == 1:
            profit += items[item, PROFIT]
            room -= items[item, LOAD]
        if size > 62:
            return relaxed
    best, best_taken, taken, place = -1.0, 0, 0, 0
    for _ in range(_MOST_NODES):
        while place < size:
            item = core[place]
            if items[item, LOAD] <= room:
                taken |= 1 << place
                room -= items[item, LOAD]
                profit += items[item, PROFIT]
            elif profit + room * items[item, RATIO] <= best:
                break
            place += 1
        if profit > best:
            best, best_taken = profit, taken
        while True:
            if taken == 0:
                for place in range(size):
                    items[core[place], SHARE] = (best_taken >> place) & 1
                return best if size else relaxed
            place -= 1
            if (taken >> place) & 1:
                taken ^= 1 << place
                room += items[core[place], LOAD]
                profit -= items[core[place], PROFIT]
                if place + 1 < size and profit + room * items[core[place + 1], RATIO] > best:
                    place += 1
                    break
    return relaxed


@KERNELS.add(
    "void(f8[:, ::1], f8[::1], f8[::1], f8[::1], i8[::1], f8[::1])", exchange, continuous_knapsack
)
def site_profits(
    costs: Floats, paid: Floats, loads: Floats, capacities: Floats, sites: Ints, profits: Floats
) -> None:
    """The most that each of these sites could save customers who now pay so much."""
    items = np.empty((len(paid), 5))
    for place in range(len(sites)):
        count, own = np.int64(0), costs[sites[place]]
        for row in range(len(paid)):
            if own[row] < paid[row]:
                items[count, PROFIT], items[count, LOAD] = paid[row] - own[row], loads[row]
                items[count, RATIO] = items[count, PROFIT] / max(loads[row], 1e-300)
                count += 1
        profits[place] = continuous_knapsack(items, count, capacities[sites[place]], 0.0)[0]
