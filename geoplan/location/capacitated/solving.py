"""The search's entry point."""

from __future__ import annotations

import math

from geoplan.arrays import Flags
from geoplan.location.capacitated.kernels import KERNELS
from geoplan.location.formulation import Formulation
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search

# HiGHS settles this many pairs before the compiled code would have loaded.
FEW_PAIRS = 1000
# The MILP takes up to 2 kB a pair.
MOST_PAIRS = 1_500_000
# A tree that takes more work than this for each pair is left to HiGHS, which has cutting planes.
WORK_A_PAIR = 2_000_000


def solve_capacitated(
    problem: Problem,
    search: Search,
    start: Flags | None = None,
    *,
    work_a_pair: float = WORK_A_PAIR,
    prove: bool = True,
) -> UncheckedPlan:
    """Any model but p-center, perhaps from a known set of sites, which need not be feasible.

    Unless it must `prove` its answer, the search ends once its work is spent.
    """
    pairs = int(problem.usable_pairs().sum())
    if pairs <= FEW_PAIRS:
        return Formulation(problem).solve(search)
    # Imported here, so that a small study does not wait for SciPy.
    from geoplan.location.capacitated.greedy import greedy_solution
    from geoplan.location.capacitated.milp import finish_with_milp
    from geoplan.location.capacitated.parallel_search import ParallelSearch

    state = ParallelSearch(problem, search, start)
    if not KERNELS.loaded:
        KERNELS.wait(search)
    state.run(math.inf if prove and pairs > MOST_PAIRS else work_a_pair * state.instance.costs.size)
    if prove and not search.over:
        finish_with_milp(state, MOST_PAIRS)
    if state.best.solution is None and search.over:
        state.offer(greedy_solution(state.instance))
    return state.answer()


def warm_up() -> None:
    """Load the kernels, compiling them if they are not cached."""
    KERNELS.load()
