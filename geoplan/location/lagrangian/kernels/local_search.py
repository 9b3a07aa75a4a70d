"""The kernel that improves a plan by swapping, adding and dropping sites."""

import numpy as np

from geoplan.location.lagrangian.arrays import Floats, Indices, Mask, Rows
from geoplan.location.lagrangian.kernels import KERNELS, LISTS


@KERNELS.add(f"i8({LISTS}, {LISTS}, f8[::1], f8[::1], b1, b1[::1], i8[::1], i8[::1], f8, i8)")
def swap_sites(
    start: Indices,
    site: Indices,
    cost: Floats,
    column_start: Indices,
    customer: Indices,
    column_cost: Floats,
    cap: Floats,
    fixed: Floats,
    any_count: bool,
    is_open: Mask,
    order: Rows,
    cursor: Rows,
    least_gain: float,
    budget: int,
) -> int:
    """Try the sites in `order`, round and round, and make every move that gains at once.

    `cursor` holds the number of sites tried, and the number since the last move: the plan is a
    local optimum once that is all of them. Returns the work done, soon after it passes `budget`.
    """
    customers, sites = len(cap), len(fixed)
    # Each customer's two cheapest open sites. The extra site `sites` stands for paying the cap.
    first, second = np.empty(customers), np.empty(customers)
    server, touched = np.empty(customers, np.int64), np.empty(customers + 2, np.int64)
    # What shutting a site would cost, and how much of that the site on trial would win back.
    loss, regained = np.empty(sites + 1), np.empty(sites + 1)
    for j in range(sites + 1):
        loss[j] = -fixed[j] if j < sites else 0.0
        regained[j] = 0.0
    for i in range(customers):
        first[i] = second[i] = cap[i]
        server[i] = sites
        touched[i] = i
    stale, weakest, work, moved = customers, sites, 0, True

    while True:
        if moved:
            for k in range(stale):
                i = touched[k]
                loss[server[i]] -= second[i] - first[i]
                first[i] = second[i] = cap[i]
                server[i] = sites
                for entry in range(start[i], start[i + 1]):
                    work += 1
                    if is_open[site[entry]]:
                        if server[i] < sites:
                            second[i] = cost[entry]
                            break
                        first[i], server[i] = cost[entry], site[entry]
                loss[server[i]] += second[i] - first[i]
            weakest, lowest = sites, np.inf
            for j in range(sites):
                if is_open[j] and loss[j] < lowest:
                    weakest, lowest = j, loss[j]
            work += sites
            if cursor[1] < 0:
                cursor[1] = 0
            else:
                budget += work  # Instance up is free, so that every call gets on.
        if cursor[1] >= sites or work > budget:
            return work
        entering = order[cursor[0] % sites]
        cursor[0] += 1
        cursor[1] += 1
        leaving, gain = sites, 0.0
        if is_open[entering]:
            if any_count:
                entering, leaving, gain = sites, entering, -loss[entering]
        else:
            gain, count = -fixed[entering], 1
            touched[0] = weakest
            for entry in range(column_start[entering], column_start[entering + 1]):
                i, offer = customer[entry], column_cost[entry]
                if offer < second[i]:
                    dearer = offer if offer > first[i] else first[i]
                    gain += dearer - offer
                    touched[count] = server[i]
                    count += regained[server[i]] == 0.0
                    regained[server[i]] += second[i] - dearer
            work += int(column_start[entering + 1]) - int(column_start[entering]) + 1
            price = 0.0 if any_count else np.inf
            for k in range(count):
                j = touched[k]
                if j < sites and loss[j] - regained[j] < price:
                    leaving, price = j, loss[j] - regained[j]
                regained[j] = 0.0
            gain -= price
        moved = gain > least_gain
        if moved:
            cursor[1], stale = -1, 0
            if entering < sites:
                is_open[entering] = True
                for entry in range(column_start[entering], column_start[entering + 1]):
                    i, offer = customer[entry], column_cost[entry]
                    if offer < second[i]:
                        loss[server[i]] -= second[i] - first[i]
                        second[i] = offer
                        if offer < first[i]:
                            first[i], second[i], server[i] = offer, first[i], entering
                        loss[server[i]] += second[i] - first[i]
            if leaving < sites:
                is_open[leaving] = False
                for entry in range(column_start[leaving], column_start[leaving + 1]):
                    if column_cost[entry] <= second[customer[entry]]:
                        touched[stale] = customer[entry]
                        stale += 1
