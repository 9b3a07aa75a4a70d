"""Row-weighting local search for set cover, after Gao, Yao, Weise and Li (2015)."""

import numpy as np

from geoplan.location.covering.kernels import KERNELS, LISTS, MODULUS, MULTIPLIER, Unsigned
from geoplan.location.problem import Flags, Floats

# A site that closes stays closed for so many steps.
TABU = 2


@KERNELS.add(f"f8({LISTS}, {LISTS}, f8[::1], f8[::1], b1[::1], b1[::1], f8, f8, i8, i8)")
def weigh_rows(
    row_start: Unsigned,
    row_site: Unsigned,
    site_start: Unsigned,
    site_row: Unsigned,
    cost: Floats,
    weight: Floats,
    is_open: Flags,
    best: Flags,
    ceiling: float,
    enough: float,
    seed: int,
    work: int,
) -> float:
    """Look for covers that cost less than `ceiling`, until one costs `enough` or work runs out.

    The open sites stay under the ceiling, and a row that they miss gains weight, so that it is
    covered next. Each cover found goes into `best` and lowers the ceiling, which is returned.
    """
    rows, sites = len(weight), len(cost)
    # An open site's score is the weight that it alone covers; a closed one's, what it would add.
    score = np.zeros(sites)
    moved_at, members = np.zeros(sites, np.int64), np.zeros(sites, np.int64)
    # `owner` sums a row's open sites, so it names the site of a row that is covered once.
    times, owner = np.zeros(rows, np.int64), np.zeros(rows, np.int64)
    missed, place = np.zeros(rows, np.int64), np.zeros(rows, np.int64)
    count = misses = 0
    spent = 0.0
    for j in range(sites):
        if is_open[j]:
            members[count] = j
            count += 1
            spent += cost[j]
            for entry in range(site_start[j], site_start[j + 1]):
                times[site_row[entry]] += 1
                owner[site_row[entry]] += j
    for i in range(rows):
        if times[i] == 1:
            score[owner[i]] += weight[i]
        elif times[i] == 0:
            missed[misses], place[i] = i, misses
            misses += 1
            for entry in range(row_start[i], row_start[i + 1]):
                score[row_site[entry]] += weight[i]

    step, entered = TABU, -1
    while work > 0:
        step += 1
        if misses == 0 and spent < ceiling:
            ceiling = spent
            for j in range(sites):
                best[j] = is_open[j]
            if ceiling <= enough:
                break
        if misses == 0 or spent >= ceiling:
            if count == 0:
                break
            at, least = 0, np.inf
            for k in range(count):
                j = members[k]
                loss = score[j] / cost[j]
                if loss > least or j == entered:
                    continue
                if loss < least or moved_at[j] < moved_at[members[at]]:
                    at, least = k, loss
            left = members[at]
            count -= 1
            members[at], is_open[left], moved_at[left] = members[count], False, step
            spent -= cost[left]
            score[left] = 0.0
            work -= 20 + 2 * count + 3 * int(site_start[left + 1] - site_start[left])
            for entry in range(site_start[left], site_start[left + 1]):
                i = site_row[entry]
                times[i] -= 1
                owner[i] -= left
                if times[i] == 1:
                    score[owner[i]] += weight[i]
                elif times[i] == 0:
                    missed[misses], place[i] = i, misses
                    misses += 1
                    gain = weight[i]
                    for other in range(row_start[i], row_start[i + 1]):
                        score[row_site[other]] += gain
                    work -= int(row_start[i + 1] - row_start[i])
            continue

        for k in range(misses):
            i = missed[k]
            weight[i] += 1.0
            for entry in range(row_start[i], row_start[i + 1]):
                score[row_site[entry]] += 1.0
            work -= int(row_start[i + 1] - row_start[i])
        seed = seed * MULTIPLIER % MODULUS
        i = missed[seed % misses]
        entered, most = int(row_site[row_start[i]]), -1.0
        for entry in range(row_start[i], row_start[i + 1]):
            j = int(row_site[entry])
            gain = score[j] / cost[j]
            if gain < most or step - moved_at[j] <= TABU:
                continue
            if gain > most or moved_at[j] < moved_at[entered]:
                entered, most = j, gain
        members[count], is_open[entered], moved_at[entered] = entered, True, step
        count += 1
        spent += cost[entered]
        alone = score[entered]
        work -= 20 + 3 * int(site_start[entered + 1] - site_start[entered])
        for entry in range(site_start[entered], site_start[entered + 1]):
            i = site_row[entry]
            if times[i] == 1:
                score[owner[i]] -= weight[i]
            elif times[i] == 0:
                misses -= 1
                missed[place[i]], place[missed[misses]] = missed[misses], place[i]
                gain = weight[i]
                for other in range(row_start[i], row_start[i + 1]):
                    score[row_site[other]] -= gain
                work -= int(row_start[i + 1] - row_start[i])
            times[i] += 1
            owner[i] += entered
        score[entered] = alone
    return ceiling
