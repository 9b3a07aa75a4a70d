"""Kernels that filter, turn and read the customers' lists of sites, which are sorted by cost."""

from geoplan.location.lagrangian.arrays import Floats, Indices, Mask, Rows, States
from geoplan.location.lagrangian.kernels import KERNELS, LISTS


@KERNELS.add(f"i8({LISTS}, f8[::1], i1[::1], i8[::1], {LISTS}, i8[::1])")
def keep_undecided(
    start: Indices,
    site: Indices,
    cost: Floats,
    cap: Floats,
    state: States,
    new_number: Rows,
    new_start: Indices,
    new_site: Indices,
    new_cost: Floats,
    kept: Rows,
) -> int:
    """Lower each `cap` to the nearest open site, and copy the free sites that cost less.

    Customers with any such site are listed in `kept`; their count is returned.
    """
    count = filled = 0
    new_start[0] = 0
    for i in range(len(cap)):
        limit = cap[i]
        for entry in range(start[i], start[i + 1]):
            j = site[entry]
            if cost[entry] >= limit:
                break
            if state[j] > 0:
                limit = cost[entry]
                break
            new_site[filled] = new_number[j]
            new_cost[filled] = cost[entry]
            filled += state[j] == 0
        while filled > new_start[count] and new_cost[filled - 1] >= limit:
            filled -= 1
        cap[i] = limit
        if filled > new_start[count]:
            kept[count] = i
            count += 1
            new_start[count] = filled
    return count


@KERNELS.add(f"void({LISTS}, {LISTS})")
def transpose(
    start: Indices,
    site: Indices,
    cost: Floats,
    column_start: Indices,
    customer: Indices,
    column_cost: Floats,
) -> None:
    """List each site's customers. `column_start` comes in as zeros, two more than the sites."""
    for entry in range(len(site)):
        column_start[site[entry] + 2] += 1
    for j in range(2, len(column_start)):
        column_start[j] += column_start[j - 1]
    for i in range(len(start) - 1):
        for entry in range(start[i], start[i + 1]):
            place = column_start[site[entry] + 1]
            column_start[site[entry] + 1] = place + 1
            customer[place] = i
            column_cost[place] = cost[entry]


@KERNELS.add(f"void({LISTS}, b1[::1], f8[::1])")
def lower_to_nearest(
    start: Indices, site: Indices, cost: Floats, is_open: Mask, paid: Floats
) -> None:
    """Lower what each customer pays to the cost of its nearest listed open site."""
    for i in range(len(paid)):
        for entry in range(start[i], start[i + 1]):
            if is_open[site[entry]]:
                if cost[entry] < paid[i]:
                    paid[i] = cost[entry]
                break


@KERNELS.add(f"void({LISTS}, i8[::1], {LISTS})")
def copy_lists(
    start: Indices,
    site: Indices,
    cost: Floats,
    target: Rows,
    new_start: Indices,
    new_site: Indices,
    new_cost: Floats,
) -> None:
    """Copy list i to the place of list `target[i]`, unless that is negative."""
    for i in range(len(target)):
        if target[i] >= 0:
            place = new_start[target[i]] + 0
            for entry in range(start[i], start[i + 1]):
                new_site[place] = site[entry]
                new_cost[place] = cost[entry]
                place += 1
