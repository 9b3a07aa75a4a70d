"""Set-cover (LSCP), max-cover (MCLP) and p-center without capacities.

All three become one `Covering` (`instance`, made in `solving` and `center`), which `reduction`
shrinks. `search` runs the methods on two threads: plans come from `greedy` and `local_search`,
bounds from `lagrangian_bound`, and the proof from HiGHS on what those leave undecided (`milp`).

Effort is counted in list entries, never in seconds, so an input and a seed give one answer unless
the time limit or Stop ends the search.
"""
