"""The compiled search for all five models with capacities (CFLP, CPMP), single-source or split.

- **One problem.** Every model is restated as capacitated facility location (`instance`). p-center
  asks it whether a plan exists within a radius (`center`).
- **Plans** come from a local search over sets of sites (`local_search`, `descent`). A set is priced
  by its transportation problem (`flows`), and annealing gives the few customers that this splits
  one site each (`single_source`).
- **Bounds** relax the rule that each customer is served once, which leaves a knapsack for each
  site. The volume algorithm raises the multipliers (`relaxation`).
- **Branching** is on the number of sites in a region (`branch_and_bound`), and then on customers
  (`customer_branching`). What is left after a set amount of work goes to HiGHS (`milp`).

Two threads share the work (`parallel_search`), which is counted, never timed.
"""

# Importing them declares their kernels, which are then all compiled together.
from geoplan.location.capacitated.kernels import annealing, transportation, volume  # noqa: F401
