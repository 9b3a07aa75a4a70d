"""The Lagrangian bound of one part of the search, and the sites that it decides."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from geoplan.location.lagrangian.arrays import OPEN, SHUT, Floats, States
from geoplan.location.lagrangian.kernels.subgradient import BOUND, ROUNDS, ascend
from geoplan.location.lagrangian.search_state import Job
from geoplan.location.lagrangian.subproblem import Core

# What the Python around one run costs, in list entries.
RUN_WORK = 50_000


@dataclass
class Node:
    """The plans that agree with `states`. None of them that matters costs less than `bound`.

    The arrays cover the whole problem, so that they outlive any one core.
    """

    states: States
    multipliers: Floats
    bound: float

    def copy(self) -> Node:
        return Node(self.states.copy(), self.multipliers.copy(), self.bound)


class VolumeAlgorithm:
    """The volume algorithm at one node. It carries on as the node's core shrinks or widens.

    `share` is how often each site of the whole problem has been open lately.
    """

    def __init__(self, job: Job, node: Node, *, is_first: bool) -> None:
        self._job, self._node = job, node
        self._direction = np.zeros(len(node.multipliers))
        # Multipliers that were raised before need only fine steps, as in a late round.
        age = 0.0 if is_first else 100.0
        self._pace = np.array([-math.inf, 0.15, 0.0, 0.0, age])
        self.share = np.zeros(len(node.states))
        self.if_open = self.if_shut = self.reduced = np.empty(0)

    @property
    def reached(self) -> float:
        """The bound of the node's multipliers on the last core, not rounded."""
        return float(self._pace[BOUND])

    def run(self, core: Core, rounds: int = 25) -> None:
        """Raise the node's bound. `if_open`, `if_shut` and `reduced` are then for this core."""
        job, node, pace = self._job, self._node, self._pace
        multipliers = np.minimum(node.multipliers[core.customers], core.cap)
        direction, share = self._direction[core.customers], self.share[core.sites]
        # Heavy customers take longer steps, though less than in proportion.
        typical = (multipliers.sum() or job.objective) / max(1, len(multipliers))
        scale = (multipliers / typical + 0.25) ** 0.6
        self.if_open, self.if_shut, self.reduced = np.full((3, len(share)), -math.inf)
        pace[BOUND] = -math.inf
        last = pace[ROUNDS] + rounds
        while pace[ROUNDS] < last and node.bound < job.cutoff:
            job.pause()
            at_once = min(int(last - pace[ROUNDS]), job.rounds_at_once(core))
            job.work += ascend(
                *core.lists,
                *core.columns,
                *(core.cap, core.fixed, core.p or -1, core.constant),
                *(multipliers, scale, direction, share),
                *(self.reduced, self.if_open, self.if_shut, pace),
                *(job.objective, job.enough, at_once),
            )
            node.bound = max(node.bound, job.rounded(self.reached))
        job.work += RUN_WORK
        node.multipliers[core.customers] = multipliers
        self._direction[core.customers], self.share[core.sites] = direction, share

    def fix_sites(self, core: Core, ceiling: float, at_least: float = 1) -> float:
        """Decide the sites whose other choice costs `ceiling` or more, if there are that many.

        Returns a bound on the plans that are lost.
        """
        shut, opened = self.if_open >= ceiling, self.if_shut >= ceiling
        lost = np.concatenate([self.if_open[shut], self.if_shut[opened]])
        if len(lost) < max(1, at_least):
            return math.inf
        self._node.states[core.sites[shut]] = SHUT
        self._node.states[core.sites[opened]] = OPEN
        return self._job.rounded(float(lost.min()))
