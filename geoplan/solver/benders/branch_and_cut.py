"""Branch and bound on the binaries, with the flows' costs learnt as cuts on the way."""

from __future__ import annotations

import heapq

import numpy as np

from geoplan.arrays import Floats
from geoplan.solver.benders.branching import SIZE, WHOLE, BranchAndBound, Node, excludes
from geoplan.solver.benders.decomposition import Piece, split
from geoplan.solver.benders.subproblems import Cut, Flows, Master, Relaxed
from geoplan.solver.milp import Solution, solve_milp
from geoplan.solver.programme import Programme
from geoplan.solver.proof import ROUNDING, SOLVER_NOISE, Search, relative_gap
from geoplan.solver.switched import SwitchedProgramme

_ROOT_ROUNDS = 60
_GUESS_EVERY = 20


def solve_by_decomposition(model: SwitchedProgramme, search: Search, *, stage: str) -> Solution:
    """Like `solve_milp`, for costs of 0 or more in a model where switching on never does harm.

    That is, the rows that hold under some binaries still hold when more of them are 1.
    """
    if search.over or not len(model.switches):
        return solve_milp(model, search, stage=stage)
    whole, pieces = model.on_switches_alone(), split(model)
    trial = [Flows(n, piece, 1.0) for n, piece in enumerate(pieces)]
    levels = [own for flows in trial if (own := flows.solve(whole.upper)[0]) is not None]
    sums = whole.matrix @ whole.upper
    if ((sums < whole.row_lower) | (sums > whole.row_upper)).any() or len(levels) < len(trial):
        return Solution("infeasible")
    # Fixed costs are left out of the scale, because a prohibitive one would swamp it.
    least = sum(float(flows.costs @ own) for flows, own in zip(trial, levels, strict=True))
    least += whole.costs[whole.costs > 0].min() if whole.costs.any() else 0.0
    return _Tree(whole, pieces, least / SIZE or 1.0, search, stage).solve(model)


class _Tree(BranchAndBound):
    def __init__(
        self, whole: Programme, pieces: list[Piece], unit: float, search: Search, stage: str
    ) -> None:
        super().__init__(whole, Master(whole, unit, np.zeros(len(pieces))), unit, search, stage)
        self.flows = [Flows(n, piece, unit) for n, piece in enumerate(pieces)]
        self.switches = whole.upper
        self.levels: list[Floats] = []
        self.tried: set[bytes] = set()

    def solve(self, model: Programme) -> Solution:
        self._try(self.whole.upper)
        self._wait(self._root_bound(), self.whole.lower, self.whole.upper)
        while self.waiting and self.waiting[0].bound < self.cutoff and not self.search.over:
            self._report(self.bound)
            self.master.drop_idle_cuts()
            self._explore(heapq.heappop(self.waiting))
        levels = np.zeros(len(model.costs))
        levels[: len(self.switches)] = self.switches
        for flows, own in zip(self.flows, self.levels, strict=True):
            levels[flows.piece.columns] = own
        proven = relative_gap(self.cost, self.bound) <= self.search.gap + SOLVER_NOISE
        cost, bound = self.cost * self.unit, self.bound * self.unit
        return Solution("optimal" if proven else "feasible", cost, bound, levels)

    def _root_bound(self) -> float:
        """Cuts are sought between the relaxation and a point well inside, where they are deep."""
        inside, bound = self.whole.upper, 0.0
        for _ in range(_ROOT_ROUNDS):
            relaxed = self.master.solve(self.whole.lower, self.whole.upper)
            if relaxed is None or self.search.over:
                break
            stalled, bound = relaxed.bound <= bound * (1 + 1e-4), max(bound, relaxed.bound)
            self._report(bound)
            inside = (inside + relaxed.switches) / 2
            arrived = stalled and np.allclose(inside, relaxed.switches, atol=0.02)
            if not self._separate(inside, relaxed) or arrived:
                self._try((relaxed.switches > 0.2).astype(float))
                break
        return bound

    def _explore(self, node: Node) -> None:
        """Only whole switches get cuts here: at fractions they cost more than the nodes saved."""
        seen = set()
        while (relaxed := self.master.solve(node.lower, node.upper)) is not None:
            bound, rounded = max(node.bound, relaxed.bound), relaxed.switches.round() + 0.0
            if bound < self.cutoff and abs(relaxed.switches - rounded).max() > WHOLE:
                self._learn(node, bound)
                self._branch(node, bound, relaxed)
                if node.number % _GUESS_EVERY == 0:
                    self._try((relaxed.switches > 0.3).astype(float))
                return None
            done = bound >= self.cutoff or self.search.over or rounded.tobytes() in seen
            if done or not self._separate(rounded, relaxed):
                # Beside a huge slope, a switch that is whole within a tolerance can hide a gap.
                if bound < self.cutoff * (1 - ROUNDING / 2) and (node.lower < node.upper).any():
                    return self._branch(node, bound, relaxed)
                self.least_pruned = min(self.least_pruned, bound)
                return self._learn(node, bound)
            seen.add(rounded.tobytes())
        return self._learn(node, self.cost)

    def _try(self, switches: Floats) -> None:
        if (key := switches.astype(bool).tobytes()) not in self.tried:
            self.tried.add(key)
            self._separate(switches, None)

    def _separate(self, switches: Floats, relaxed: Relaxed | None) -> bool:
        """Solve the flows, keep a better plan, and say whether a cut now excludes `relaxed`."""
        is_plan = bool((switches == switches.round()).all())
        cuts, found = [], []
        for flows in self.flows:
            levels, cut = flows.solve(switches)
            if levels is not None:
                found.append(levels)
            elif is_plan:
                # These switches are too few, so one more must be on.
                cuts.append(Cut(1.0, switches - 1))
            if cut is not None and (relaxed is None or excludes(cut, relaxed)):
                cuts.append(cut)
        if is_plan and len(found) == len(self.flows):
            self._keep(switches, found)
        if cuts:
            self.master.add(cuts)
        return bool(cuts)

    def _keep(self, switches: Floats, found: list[Floats]) -> None:
        cost = float(self.whole.costs @ switches) / self.unit
        cost += sum(float(flows.costs @ own) for flows, own in zip(self.flows, found, strict=True))
        if cost < self.cost:
            self.cost, self.switches, self.levels = cost, switches, found
