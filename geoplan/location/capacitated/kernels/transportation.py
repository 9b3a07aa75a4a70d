"""The transportation problem of a few open sites and many customers.

Successive shortest paths, on a graph of the sites alone: the arc from one site to another moves
the customer that is cheapest to move. Customers start at their cheapest site under any prices of
capacity, so the prices of a like problem leave little to do.
"""

import numpy as np

from geoplan.location.capacitated.kernels import KERNELS, Floats, Ints


@KERNELS.add("Tuple((f8, i8))(f8[:, ::1], f8[::1], f8[::1], i8[::1], f8[::1], f8[:, ::1], f8)")
def transport(
    costs: Floats,
    loads: Floats,
    capacities: Floats,
    sites: Ints,
    prices: Floats,
    flows: Floats,
    cutoff: float,
) -> tuple[float, int]:
    """The least cost, or a bound on it that reaches the cutoff; and the work done.

    `prices` are improved in place. `flows`, given as zeros, gets the load that each of `sites`
    takes from each customer, and in one more column its spare capacity. The last site must have
    room for everyone.
    """
    n, p = len(loads), len(sites)
    nearest, paid = np.zeros(n, np.int64), np.empty(n)
    members, sizes = np.empty((p, n + 1), np.int64), np.zeros(p, np.int64)
    excess, value, total = np.empty(p), 0.0, 0.0
    for row in range(n):
        paid[row] = np.inf
    for k in range(p):
        own, price = costs[sites[k]], prices[k]
        for row in range(n):
            offer = own[row] + price * loads[row]
            nearest[row] = k if offer < paid[row] else nearest[row]
            paid[row] = min(offer, paid[row])
        excess[k] = -capacities[sites[k]]
        value += price * excess[k]
    for row in range(n):
        k = nearest[row]
        value += paid[row]
        if excess[k] + loads[row] > 0:
            # Covering models are full of ties, and an equal site with room saves a path.
            for other in range(p):
                offer = costs[sites[other], row] + prices[other] * loads[row]
                if offer <= paid[row] and excess[other] + loads[row] <= 0:
                    k = other
                    break
        if loads[row] > 0:
            flows[k, row], members[k, sizes[k]] = loads[row], row
            sizes[k] += 1
            excess[k] += loads[row]
            total += loads[row]
    # Spare capacity is one more customer, who costs nothing anywhere. Every site must end full.
    spare = 0.0
    for k in range(p):
        spare -= excess[k]
    for k in range(p):
        if prices[k] == 0:
            flows[k, n] = spare if k == p - 1 else min(spare, max(0.0, -excess[k]))
            spare -= flows[k, n]
            excess[k] += flows[k, n]
    arcs, movers = np.empty((p, p)), np.empty((p, p), np.int64)
    for k in range(p):
        for other in range(p):
            movers[k, other] = -1
    distance, before, reached = np.empty(p), np.empty(p, np.int64), np.empty(p, np.int64)
    work, negligible = n * p + 10 * n, 1e-15 * total
    while value < cutoff:
        k = 0
        for other in range(p):
            distance[other], reached[other] = np.inf, 0
            k = other if excess[other] > excess[k] else k
        source, distance[k] = k, 0.0
        if excess[source] <= negligible:
            break
        while k >= 0 and excess[k] >= 0:
            reached[k], closest = 1, -1
            for other in range(p):
                if reached[other]:
                    continue
                if movers[k, other] < 0:
                    here, there, least, mover = costs[sites[k]], costs[sites[other]], np.inf, n
                    for member in range(sizes[k]):
                        at = np.uint64(members[k, member])
                        change = (there[at] - here[at]) / loads[at]
                        if change < least:
                            least, mover = change, members[k, member]
                    arcs[k, other], movers[k, other] = least, mover
                    work += 2 * sizes[k]
                length = min(arcs[k, other], 0.0) if flows[k, n] > 0 else arcs[k, other]
                length = distance[k] + max(0.0, length + prices[other] - prices[k])
                if length < distance[other]:
                    distance[other], before[other] = length, k
                if distance[other] < (np.inf if closest < 0 else distance[closest]):
                    closest = other
            k = closest
            work += 4 * p
        if k < 0:
            break
        for other in range(p):
            if reached[other]:
                prices[other] += distance[k] - distance[other]
                value += (distance[k] - distance[other]) * excess[other]
        amount, to = min(excess[source], -excess[k]), k
        while to != source:
            giver = before[to]
            reached[to] = n if flows[giver, n] > 0 and arcs[giver, to] >= 0 else movers[giver, to]
            amount, to = min(amount, flows[giver, reached[to]]), giver
        excess[source] -= amount
        excess[k] += amount
        while k != source:
            giver, row = before[k], reached[k]
            if row < n and flows[k, row] == 0:
                members[k, sizes[k]] = row
                sizes[k] += 1
                for other in range(p):
                    change = (costs[sites[other], row] - costs[sites[k], row]) / loads[row]
                    if movers[k, other] >= 0 and change < arcs[k, other]:
                        arcs[k, other], movers[k, other] = change, row
            flows[k, row] += amount
            flows[giver, row] -= amount
            if row < n and flows[giver, row] == 0:
                sizes[giver] -= 1
                for member in range(sizes[giver]):
                    if members[giver, member] == row:
                        members[giver, member] = members[giver, sizes[giver]]
                        break
                for other in range(p):
                    if movers[giver, other] == row:
                        movers[giver, other] = -1
            work += 6 * p + sizes[giver] // 2
            k = giver
    least = prices[p - 1]
    for k in range(p):
        prices[k] = max(0.0, prices[k] - least)
    return value, work
