"""Branch and Benders cut for a large `SwitchedProgramme`, in which switching on may do harm."""

from __future__ import annotations

import heapq
import math

import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import PlanCheckError
from geoplan.solver.benders.branching import SIZE, WHOLE, BranchAndBound, Node
from geoplan.solver.benders.lagrangian_cuts import pieces_of
from geoplan.solver.benders.relaxation import Relaxation, is_whole
from geoplan.solver.benders.subproblems import Cut
from geoplan.solver.benders.whole_flows import exact_flows, whole_flows
from geoplan.solver.milp import Solution, solve_milp
from geoplan.solver.proof import SOLVER_NOISE, Search, exact_unless_loosened, relative_gap
from geoplan.solver.switched import SwitchedProgramme

_ROOT_DIVES, _DIVE_EVERY = (2, 25), 20
_REPRICINGS = 2
# Columns times nodes.
_EXACT_WORK = 5e6


def branch_and_cut(
    model: SwitchedProgramme,
    search: Search,
    *,
    stage: str,
    start: Floats | None = None,
    nodes: float = math.inf,
    scale: float | None = None,
) -> Solution:
    """Minimise, like `solve_milp`. Once it has a plan, it ends after this many `nodes`."""
    if search.over:
        return Solution("no-solution")
    if not model.matrix[:, model.switch_count :].nnz:
        return solve_milp(model.linked(), search, start=start, stage=stage)
    return _Tree(model, search, stage, scale).solve(start, nodes)


def _unit(model: SwitchedProgramme) -> float:
    """Makes a plan cost about SIZE. Medians keep a prohibitive cost from swamping that."""
    costs, count = abs(model.costs * model.upper), model.switch_count
    switch, flow = (np.median(own[own > 0]) if own.any() else 0 for own in np.split(costs, [count]))
    return float(switch + flow * len(model.choices)) / SIZE or 1.0


class _Tree(BranchAndBound):
    def __init__(
        self, model: SwitchedProgramme, search: Search, stage: str, scale: float | None
    ) -> None:
        self.model, count, unit = model, model.switch_count, _unit(model)
        on_flows = np.diff(model.matrix[:, count:].indptr) > 0
        on_flows[model.deferred] = False
        self.pieces = pieces_of(model, np.flatnonzero(on_flows), unit)
        whole = model.on_switches_alone()
        self.relaxation = Relaxation(whole, self.pieces, unit, search, scale)
        super().__init__(whole, self.relaxation.master, unit, search, stage, scale)
        self.levels: Floats | None = None
        self.relaxes = bool(model.integer[count:].any())
        self.solved: set[bytes] = set()
        self.explored, self.reached = 0, -math.inf

    def solve(self, start: Floats | None, nodes: float) -> Solution:
        if start is not None:
            self.cost, self.levels = float(self.model.costs @ start) / self.unit, start
        gap = self.search.gap
        try:
            self._search(nodes)
        except PlanCheckError:
            # A linear programme has failed. What is known still holds, and the status says so.
            self.least_pruned = min(self.least_pruned, self.reached)
        bound = self.bound * self.unit
        if self.levels is None:
            return Solution("infeasible" if bound == math.inf else "no-solution")
        levels = self.levels if self.relaxes else exact_flows(self.model, self.levels)
        cost = math.fsum(self.model.costs * levels)
        proven = relative_gap(cost, bound, self.scale) <= gap + SOLVER_NOISE
        return Solution("optimal" if proven else "feasible", cost, min(cost, bound), levels)

    def _search(self, nodes: float) -> None:
        """Rival plans can differ by less than the default gap, so the first nodes aim at none."""
        accepted, exact_nodes = self.search, min(nodes, _EXACT_WORK / len(self.model.costs))
        if not self.relaxes:
            self.search = exact_unless_loosened(accepted)
        self._wait(self._root_bound(first_plan=nodes == 0), self.whole.lower, self.whole.upper)
        while self.waiting and self.waiting[0].bound < self.cutoff and not self.search.over:
            if self.explored >= nodes and self.levels is not None:
                break
            self.reached = self.bound
            self._report(self.reached)
            self.master.drop_idle_cuts()
            self._explore(heapq.heappop(self.waiting))
            if self.explored >= exact_nodes:
                self.search = accepted

    def _root_bound(self, first_plan: bool) -> float:
        lower, upper = self.whole.lower, self.whole.upper
        for turn, bound in enumerate(self.relaxation.root_bounds()):
            self.reached = bound
            self._report(bound)
            # A quick dive comes early, so that Stop has a plan to keep.
            if turn in _ROOT_DIVES and bound < self.cutoff:
                self._dive(lower, upper, 0 if turn == _ROOT_DIVES[0] else 1)
            if bound >= self.cutoff or self.search.over or (first_plan and self.cost < math.inf):
                return bound
        self._dive(lower, upper, _REPRICINGS)
        return bound

    def _dive(self, lower: Floats, upper: Floats, repricings: int) -> None:
        """Look for a plan: switch on the largest fraction, again and again."""
        lower, upper, last = lower.copy(), upper.copy(), None
        while not self.search.over:
            relaxed = self.relaxation.tightened(lower, upper, self.cost, repricings)
            if relaxed is None and last is not None:
                lower[last] = upper[last] = 0
                last = None
            elif relaxed is None or relaxed.bound >= self.cost:
                return
            elif not is_whole(relaxed):
                last = int(np.argmax(np.where(relaxed.switches < 1 - WHOLE, relaxed.switches, 0)))
                lower[last] = 1
            else:
                switches = relaxed.switches.round() + 0.0
                if switches.tobytes() in self.solved or self._try(switches, prove=False) < math.inf:
                    return

    def _explore(self, node: Node) -> None:
        self.explored += 1
        limits = node.lower, node.upper
        while relaxed := self.relaxation.tightened(*limits, self.cutoff, _REPRICINGS):
            bound, switches = max(node.bound, relaxed.bound), relaxed.switches.round() + 0.0
            if bound >= self.cutoff or self.search.over:
                self.least_pruned = min(self.least_pruned, bound)
                return self._learn(node, bound)
            if not is_whole(relaxed):
                self._learn(node, bound)
                if self.explored % _DIVE_EVERY == 0:
                    self._dive(*limits, 1)
                return self._branch(node, bound, relaxed)
            if switches.tobytes() not in self.solved:
                self._try(switches, prove=False)
            else:
                least = self._try(switches, prove=True)
                self.least_pruned = min(self.least_pruned, max(bound, least))
                self.master.add([_no_good(switches)])
        return self._learn(node, min(self.cost, node.bound + abs(node.bound)))

    def _try(self, switches: Floats, *, prove: bool) -> float:
        """Keep the plan of these switches if it is better. Returns a bound on its cost."""
        self.solved.add(switches.tobytes())
        found = [pool.solve(switches, self.search) for pool in self.relaxation.pools]
        cuts = [own.cut for own in found if own.cut is not None]
        self.relaxation.add(cuts)
        if any(cut.piece is None for cut in cuts):
            return math.inf
        if len(cuts) < len(found):
            return -math.inf
        least = float(self.whole.costs @ switches) / self.unit
        least += sum(cut.at(switches) for cut in cuts)
        if least >= self.cost:
            return least
        levels = np.zeros(len(self.model.costs))
        levels[: len(switches)] = switches
        if self.relaxes:
            pricings = [own.pricing for own in found if own.pricing is not None]
            target = self.cutoff * self.unit if prove else None
            whole = whole_flows(
                self.model, levels, pricings, least * self.unit, self.unit, target, self.search
            )
            least, plan = whole[0] / self.unit, whole[1]
        else:
            for piece, own in zip(self.pieces, found, strict=True):
                assert own.shares is not None
                levels[piece.columns] = own.shares * self.model.upper[piece.columns]
            plan = levels
        if plan is not None and (cost := float(self.model.costs @ plan) / self.unit) < self.cost:
            self.cost, self.levels = cost, plan
        return least


def _no_good(switches: Floats) -> Cut:
    """At least one switch must change."""
    return Cut(1 - float(switches.sum()), 2 * switches - 1)
