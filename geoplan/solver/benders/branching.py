"""Best-first branch and bound on the switches, with pseudo-cost branching."""

from __future__ import annotations

import heapq
import itertools
import math
from dataclasses import dataclass, field

import numpy as np

from geoplan.arrays import Floats
from geoplan.solver.benders.subproblems import Cut, Master, Relaxed
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Search, relative_gap

# Costs are scaled so that a plan costs about this much; NOISE is the solver's tolerance there.
SIZE, NOISE = 1e4, 1e-6
WHOLE = 1e-9


@dataclass(frozen=True, order=True)
class Node:
    """`branched` is the switch that was fixed last, to which value, and from how far."""

    bound: float
    number: int
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    branched: tuple[int, int, float] | None = field(default=None, compare=False)


class BranchAndBound:
    """Costs count in `unit`. The gap is a share of `scale`, by default of the best plan's cost."""

    def __init__(
        self,
        whole: Programme,
        master: Master,
        unit: float,
        search: Search,
        stage: str,
        scale: float | None = None,
    ) -> None:
        self.whole, self.master, self.unit, self.search, self.stage = (
            whole,
            master,
            unit,
            search,
            stage,
        )
        self.cost, self.scale = math.inf, scale
        self.waiting: list[Node] = []
        self.numbers = itertools.count()
        self.least_pruned = math.inf
        # What fixing each switch to 0 and to 1 has added to the bound, per unit, and how often.
        self.gains = np.tile(whole.costs / unit + 1, (2, 1))
        self.counts = np.ones(self.gains.shape)

    @property
    def cutoff(self) -> float:
        if self.cost == math.inf:
            return math.inf
        size = abs(self.cost) if self.scale is None else self.scale / self.unit
        return self.cost - self.search.gap * size - NOISE

    @property
    def bound(self) -> float:
        return min(
            self.cost, self.least_pruned, self.waiting[0].bound if self.waiting else math.inf
        )

    def _report(self, bound: float) -> None:
        if self.cost == math.inf or self.scale is not None:
            self.search.monitor.progress(self.stage)
            return
        gap = relative_gap(self.cost, min(bound, self.cost))
        self.search.monitor.progress(self.stage, objective=self.cost * self.unit, gap=gap)

    def _learn(self, node: Node, bound: float) -> None:
        if node.branched is not None:
            switch, side, step = node.branched
            self.gains[side, switch] += (min(bound, self.cost) - node.bound) / max(step, 0.01)
            self.counts[side, switch] += 1

    def _branch(self, node: Node, bound: float, relaxed: Relaxed) -> None:
        switches = relaxed.switches
        settled = relaxed.bound + abs(relaxed.reduced) >= self.cost
        lower = np.where(settled & (switches == 1), 1.0, node.lower)
        upper = np.where(settled & (switches == 0), 0.0, node.upper)
        steps = np.array([switches, 1 - switches])
        worth = (steps * np.maximum(self.gains / self.counts, NOISE)).prod(axis=0)
        worth = np.where(steps.min(axis=0) > WHOLE, worth, steps.min(axis=0) - 1)
        switch = int(np.argmax(np.where(node.lower < node.upper, worth, -2)))
        for side in (0, 1):
            low, up = lower.copy(), upper.copy()
            low[switch] = up[switch] = side
            self._wait(bound, low, up, (switch, side, float(steps[side, switch])))

    def _wait(
        self,
        bound: float,
        lower: Floats,
        upper: Floats,
        branched: tuple[int, int, float] | None = None,
    ) -> None:
        heapq.heappush(self.waiting, Node(bound, next(self.numbers), lower, upper, branched))


def excludes(cut: Cut, relaxed: Relaxed) -> bool:
    allowed = 0.0 if cut.piece is None else relaxed.estimates[cut.piece]
    return bool(cut.at(relaxed.switches) > allowed + NOISE + 1e-9 * abs(allowed))
