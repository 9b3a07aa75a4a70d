"""Runs the local search and the branch and bound on two threads that meet at fixed points."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from geoplan.location.capacitated.branch_and_bound import BranchAndBound
from geoplan.location.capacitated.flows import Solution, Work
from geoplan.location.capacitated.incumbent import Incumbent
from geoplan.location.capacitated.instance import make_instance
from geoplan.location.capacitated.kernels import FREE, Mask
from geoplan.location.capacitated.local_search import LocalSearch
from geoplan.location.capacitated.relaxation import Node
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search, relative_gap

_SHORTEST_TURN, _LONGEST_TURN = 10_000_000, 100_000_000
_HINTS_KEPT = 8
_MOST_BYTES = 1e9
_WORK_A_SQUARED_CUSTOMER = 10_000


class ParallelSearch:
    """Each thread does a counted amount of work on data of its own, and then the two meet.

    So an input and a seed give one answer, unless the time limit or Stop ends the search.
    """

    def __init__(self, problem: Problem, search: Search, start: Mask | None) -> None:
        self.problem, self.search = problem, search
        self.instance = instance = make_instance(problem)
        randoms = np.random.default_rng(search.seed % 2**64).spawn(2)
        self.best, other = (Incumbent(instance, search.gap, random) for random in randoms)
        self.trees = BranchAndBound(self.best), BranchAndBound(other)
        self.trees[0].start_at_root()
        self.local = LocalSearch(other, None if start is None else start[instance.columns])
        self._reported: Solution | None = None
        self.work = 0
        self._branching = [tree.run() for tree in self.trees]
        self._improving = self.local.run()
        self._gains = self.trees[0].gains.copy()
        self._local_work = self._improved_at = self._sites_branched_at = 0

    def open_nodes(self) -> list[Node]:
        """All that may still hold a better plan."""
        cutoff = self.best.cutoff
        parts = [[*t.nodes, *t.leaves, *t.undivided, t.active] for t in self.trees]
        return [node for part in parts for node in part if node and node.bound < cutoff]

    @property
    def bound(self) -> float:
        """No plan costs less."""
        least = min((node.bound for node in self.open_nodes()), default=self.best.cutoff)
        return min(max(0.0, self.instance.rounded(least)), self.best.cost)

    def replace_nodes(self, nodes: list[Node]) -> None:
        """End the branching. These nodes hold all that was open."""
        for tree in self.trees:
            tree.nodes, tree.leaves, tree.undivided, tree.active = [], [], [], None
        self.trees[0].undivided = nodes

    def answer(self) -> UncheckedPlan:
        if self.best.solution is not None:
            return self.best.solution.as_plan(self.problem, self.instance, self.bound)
        if self.open_nodes():
            return UncheckedPlan(bound=self.instance.objective(self.bound))
        return UncheckedPlan(infeasible=True)

    def report(self) -> None:
        """The one place from which the best plan reaches whoever waits."""
        if self.best.solution is None:
            self.search.monitor.progress("Finding a first plan")
        else:
            if self.best.solution is not self._reported:
                self._reported = self.best.solution
                self.search.monitor.better_plan(self.answer())
            objective = self.instance.objective(self.best.cost)
            gap = relative_gap(objective, self.instance.objective(self.bound))
            self.search.monitor.progress("Improving the plan", objective=objective, gap=gap)

    def offer(self, solution: Solution | None) -> None:
        for tree in self.trees:
            tree.incumbent.offer(solution)

    def run(self, most_work: float) -> None:
        """Until the tree is done or fills the memory, the work is spent or the search is over."""
        second = self.trees[1]
        with ThreadPoolExecutor(1) as pool:
            while self.work < most_work and not self.search.over and self._can_branch():
                turn = min(_SHORTEST_TURN + self.work // 20, _LONGEST_TURN)
                # The local search has the second thread while it pays, and else a share of it.
                its_turn = self._local_work <= 2 * self._improved_at + self.work // 5
                self._share_nodes(with_second=not its_turn)
                improving = not (second.nodes or second.leaves or second.active)
                improving, cost = improving or its_turn, second.incumbent.cost
                work = self._improving if improving else self._branching[1]
                running = pool.submit(self._advance, work, turn)
                self._advance(self._branching[0], turn)
                running.result()
                self.work += turn
                self._local_work += turn * improving
                if improving and second.incumbent.cost < cost * (1 - 1e-4):
                    self._improved_at = self._local_work
                self._share_findings()
                self.report()

    def _can_branch(self) -> bool:
        nodes = self.open_nodes()
        size = 8 * (len(self.instance.loads) + 3 * self.instance.site_count + 200)
        undivided = {id(node) for tree in self.trees for node in tree.undivided}
        if any((node.states == FREE).any() for node in nodes):
            self._sites_branched_at = self.work
        # HiGHS settles which site serves a few hundred customers sooner than more branching would.
        patience = _WORK_A_SQUARED_CUSTOMER * max(300, len(self.instance.loads)) ** 2
        if self.work - self._sites_branched_at > patience or len(nodes) * size > _MOST_BYTES:
            return False
        return any(id(node) not in undivided for node in nodes)

    def _advance(self, work: Work[None], amount: int) -> None:
        while amount > 0 and not self.search.over and (done := next(work)):
            amount -= done

    def _share_nodes(self, with_second: bool) -> None:
        (first, second), cutoff = self.trees, self.best.cutoff
        for mine, theirs in ((first.nodes, second.nodes), (first.leaves, second.leaves)):
            # A sorted list is a heap.
            nodes = sorted(node for node in mine + theirs if node.bound < cutoff)
            mine[:], theirs[:] = (nodes[::2], nodes[1::2]) if with_second else (nodes, [])

    def _share_findings(self) -> None:
        first, second = self.trees
        self.best.offer(second.incumbent.solution)
        self.offer(self.best.solution)
        self._gains = first.gains + second.gains - self._gains
        first.gains[:], second.gains[:] = self._gains, self._gains
        self.local.hints = (self.local.hints + first.hints + second.hints)[-_HINTS_KEPT:]
        first.hints, second.hints = [], []
