"""Solves a covering problem on two threads, which take turns of a counted length and then meet.

At first one raises the bound while the other looks for plans; then both look for plans. Once that
has cost about as much as HiGHS would, HiGHS takes one thread and the sites that are undecided.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from geoplan.location.covering.greedy import greedy_cover
from geoplan.location.covering.incumbent import Incumbent
from geoplan.location.covering.instance import Covering
from geoplan.location.covering.kernels import KERNELS
from geoplan.location.covering.lagrangian_bound import LagrangianBound
from geoplan.location.covering.local_search import LocalSearch
from geoplan.location.covering.milp import solve_exactly
from geoplan.location.covering.reduction import reduced
from geoplan.location.problem import Indices
from geoplan.solver.proof import Search
from geoplan.solver.waiting import wait_for

Report = Callable[[Incumbent], None]
Task = Callable[[Incumbent, Search], None]

# Up to this many rows × sites, HiGHS is done before the kernels would be compiled.
SMALL_PAIRS = 20_000
# Work is counted in list entries visited, of which a second holds about a billion.
_FIRST_ITERATIONS, _WORK_AN_ENTRY = 100, 3
_LONGEST_RUN = 2_000_000_000
_FIRST_NODES = 2000


def solve_covering(
    covering: Covering,
    start: Indices,
    search: Search,
    report: Report,
    *,
    constant: float = 0.0,
    at_most: float | None = None,
) -> Incumbent:
    """Only Stop or the time limit ends it short of the gap. With no plan the bound is infinite.

    `start` lists sites to begin with. `report` is called often, with the best plan so far.
    """
    covering = reduced(covering, start)
    best = Incumbent(covering, search.gap, constant, at_most)
    for first in [start, start[:0]] if len(start) else [start]:
        best.offer(covering.sites[greedy_cover(covering, covering.flags(first))])
    if math.isinf(best.objective):
        _find_any_plan(best, search)
    if math.isfinite(best.objective) and (covering.p == 0 or not covering.rows.nnz):
        best.prove(best.objective)
    if math.isinf(best.objective):
        return best
    report(best)
    if best.is_settled or search.over:
        return best
    if math.prod(covering.rows.shape) <= SMALL_PAIRS:
        best.prove(solve_exactly(covering, best, search, None)[0])
    else:
        KERNELS.wait(search)
        _Turns(best, search, report).run()
    return best


def _find_any_plan(best: Incumbent, search: Search) -> None:
    """Find a plan where the greedy one failed, or prove that there is none."""
    covering = best.covering
    if covering.p is None:
        best.offer(covering.sites)
        best.prove(0.0 if math.isfinite(best.objective) else math.inf)
        return
    rows = Covering.fewest_sites(covering.with_rows(covering.mandatory).rows, covering.sites)
    found = solve_covering(rows, best.sites, search, lambda _: None, at_most=covering.p)
    best.offer(covering.sites[greedy_cover(covering, covering.flags(found.sites))])
    best.prove(math.inf if found.bound > covering.p else 0.0)


class _Turns:
    def __init__(self, best: Incumbent, search: Search, report: Report) -> None:
        self.best, self.search, self.report = best, search, report
        self.bound = LagrangianBound(best.covering, best.covering.flags(best.sites))
        self.searches = [LocalSearch(search.seed, number) for number in range(2)]
        self.is_exhausted = False
        self.ranking: Indices | None = None
        self.entries = best.covering.rows.nnz + 10 * sum(best.covering.rows.shape)
        self.run_length = _FIRST_ITERATIONS * _WORK_AN_ENTRY * self.entries

    @property
    def is_over(self) -> bool:
        return self.best.is_settled or self.is_exhausted or self.search.over

    def run(self) -> None:
        best, searched, nodes, is_rising = self.best, 0, _FIRST_NODES, True
        while not self.is_over:
            part, rest = self.bound.undecided(best.cutoff, best.covering.flags(best.sites))
            highs_work = _highs_work(part) * nodes // _FIRST_NODES
            if is_rising:
                before = self.bound.value
                self._meet(self._raise_bound, self._improving(1))
                self._rank_sites()
                gain, gap = self.bound.value - before, best.cutoff - self.bound.value
                is_rising = gain > 0.01 * gap > 0 or self.bound.iterations < 4 * _FIRST_ITERATIONS
            elif searched < highs_work / 10 and best.at_most is None:
                self._meet(self._improving(0), self._improving(1))
            else:
                runs = 1 + highs_work // self.run_length
                self._meet(self._prove(part, rest, nodes), self._improving(1, runs))
                nodes = min(8 * nodes, 2**30)
            self.report(best)
            searched += self.run_length
            self.run_length = min(int(1.5 * self.run_length), _LONGEST_RUN, 10_000 * self.entries)

    def _raise_bound(self, best: Incumbent, search: Search) -> None:
        iterations = max(_FIRST_ITERATIONS, self.run_length // (_WORK_AN_ENTRY * self.entries))
        self.bound.raise_for(iterations, best.cutoff, search)
        best.prove(self.bound.value)

    def _rank_sites(self) -> None:
        covering = self.best.covering
        reduced_costs = self.bound.reduced_costs[: len(covering.sites)] / covering.costs
        scale = np.abs(reduced_costs).mean() or 1.0
        order = np.argsort(reduced_costs / scale - 3 * self.bound.shares, kind="stable")
        self.ranking = covering.sites[order]

    def _improving(self, number: int, runs: int = 1) -> Task:
        def improve(best: Incumbent, search: Search) -> None:
            for _ in range(runs):
                if not (best.is_settled or search.over):
                    self.searches[number].improve(best, self.ranking, self.run_length, search)

        return improve

    def _prove(self, part: Covering, rest: float, nodes: int) -> Task:
        def prove(best: Incumbent, search: Search) -> None:
            bound, self.is_exhausted = solve_exactly(reduced(part, best.sites), best, search, nodes)
            best.prove(min(rest, bound))

        return prove

    def _meet(self, first: Task, second: Task) -> None:
        """Each works on its own copy of the best plan.

        One may end the turn early only where the answer cannot depend on which was quicker: the
        second if it settles the problem, and the first if it shows that the second cannot.
        """
        copies = one, other = replace(self.best), replace(self.best)

        def first_decides() -> bool:
            return one.is_settled and not replace(self.best, objective=one.bound).is_settled

        def run_second(search: Search) -> None:
            second(other, search)
            if other.is_settled:
                search.monitor.stop()

        def run_both(search: Search) -> None:
            with ThreadPoolExecutor(1) as pool:
                running = pool.submit(run_second, search)
                first(one, search)
                if first_decides():
                    search.monitor.stop()
            running.result()

        wait_for(run_both, self.search, lambda: self.report(min(copies, key=_objective)))
        for copy in [other] if other.is_settled else [one] if first_decides() else copies:
            self.best.learn_from(copy)


def _objective(best: Incumbent) -> float:
    return best.objective


def _highs_work(part: Covering) -> int:
    """Roughly what HiGHS's first nodes cost."""
    return int(2000 * part.rows.nnz**1.5)
