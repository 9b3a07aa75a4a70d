"""Lagrangian relaxation for the p-median and fixed-cost models without capacities, compiled.

- **Short lists.** Each customer knows only its nearer sites, and a floor under the cost of all
  the others. Letting it pay that floor in place of being served relaxes the problem, so every
  bound holds for the whole. A list is widened when a plan or a multiplier reaches its floor, and
  plans are always priced at their true distances (`neighbours`).
- **Clusters.** Where the lists would still be too long, clusters of nearby customers suggest the
  plan and the multipliers, and the bound that these give shuts most sites first (`aggregation`).
- **Plans** come from swapping, adding and dropping sites, starting from what the bound favours.
- **Bounds** relax the rule that each customer is served once. The volume algorithm raises the
  multipliers and averages how often each site opens. A bound is lowered by its possible rounding
  error, and rounded up only if every cost in it is whole (`bound`).
- **Shrinking.** A site is fixed open or shut when the other choice cannot beat the best plan by
  more than the gap. What is still undecided is the `subproblem`.
- **Closing** the gap goes by turns (`closing_the_gap`): `branch_and_bound` on its sites, and HiGHS
  on the plans near the bound (`reduced_problem`). HiGHS also finds a first plan, or
  proves that there is none, where unreachable pairs defeat the swaps (`first_plan`).

Effort is counted in list entries, never in seconds, so an input and a seed give one answer unless
the time limit or Stop ends the search. A small problem runs the same `kernels` as plain Python
rather than wait for numba.
"""

from geoplan.location.lagrangian.distance_sources import DistanceSource
from geoplan.location.lagrangian.kernels import KERNELS
from geoplan.location.lagrangian.solving import MedianOutcome, solve_median

is_compiled, warm_up = KERNELS.is_compiled, KERNELS.load

__all__ = ["KERNELS", "DistanceSource", "MedianOutcome", "is_compiled", "solve_median", "warm_up"]
