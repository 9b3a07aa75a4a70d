"""Branch and bound over the sites."""

from __future__ import annotations

import heapq
import itertools
import math

import numpy as np

from geoplan.location.lagrangian.arrays import FREE, OPEN, SHUT
from geoplan.location.lagrangian.bound import Node, VolumeAlgorithm
from geoplan.location.lagrangian.search_state import Job
from geoplan.location.lagrangian.subproblem import Core

# Once the waiting nodes fill this many bytes the search goes depth first, which needs no more.
NODE_MEMORY = 300_000_000
# An ascent ends after this many turns in a row that each gain less than this share of the gap.
ROOT_PATIENCE, NODE_PATIENCE = (3, 0.02), (1, 0.2)
SWAP_EVERY_NODES = 10


class Tree:
    """Searches the plans of `root`, which holds what is true of all of them that matter.

    None of them beats both `bound` and the job's plan. That is the job's own bound if the root
    `is_whole_problem`. `share` is how often the root's last ascent opened each site.
    """

    def __init__(self, job: Job, root: Node, *, is_whole_problem: bool) -> None:
        self.job, self.root, self._is_whole_problem = job, root, is_whole_problem
        self.bound = job.bound if is_whole_problem else 0.0
        self._discarded = job.discarded
        self.share = np.zeros(len(root.states))
        self._core: Core | None = None
        self._core_widenings = job.widenings
        self._waiting: list[tuple[float, int, Node]] = []
        self._dive: list[Node] = []
        self._room = NODE_MEMORY // (root.multipliers.nbytes + root.states.nbytes + 500)
        self._order = itertools.count()
        self._visited = 0

    @property
    def is_solved(self) -> bool:
        return self.bound >= self.job.cutoff

    def prove(self, bound: float) -> None:
        """Take in a bound on the plans that have not been discarded."""
        self.bound = max(self.bound, min(bound, self._discarded, self.job.objective))
        if self._is_whole_problem:
            self.job.bound = self.bound

    def root_core(self) -> Core:
        if self._core is None or self._core_widenings != self.job.widenings:
            self._core = None  # Frees it before the next is built.
            self._core, self._core_widenings = self.job.core(self.root.states), self.job.widenings
        return self._core

    def tighten_root(self) -> None:
        """Worth repeating: a fresh ascent gets further, and a better plan decides more sites."""
        is_first = not self._waiting and not self._dive
        ascent = VolumeAlgorithm(self.job, self.root, is_first=is_first)
        core = self._tighten(self.root, ascent)
        self.share = ascent.share
        if core is None:
            self.prove(math.inf)
        elif is_first:
            self._branch(self.root, core, ascent)

    def search(self, work: float) -> None:
        """Take the waiting nodes, lowest bound first, for about this much work."""
        job, root = self.job, self.root
        limit = job.work + work
        while job.work < limit and not self.is_solved:
            node = self._dive.pop() if self._dive else heapq.heappop(self._waiting)[2]
            self._visited += 1
            if node.bound >= job.cutoff:
                self._discard(node.bound)
            # A node that contradicts the root was discarded when the root fixed that site.
            elif not np.any(node.states * root.states < 0):
                node.states = np.where(root.states == FREE, node.states, root.states)
                ascent = VolumeAlgorithm(job, node, is_first=False)
                if core := self._tighten(node, ascent):
                    self._branch(node, core, ascent)
            lowest = self._waiting[0][0] if self._waiting else math.inf
            self.prove(min([lowest, *(node.bound for node in self._dive)]))

    def _discard(self, bound: float) -> None:
        self._discarded = min(self._discarded, bound)

    def _tighten(self, node: Node, ascent: VolumeAlgorithm) -> Core | None:
        """Bound and shrink the node until that stalls. Returns its core, or None if it is done."""
        job, is_root = self.job, node is self.root
        patience, least_gain = ROOT_PATIENCE if is_root else NODE_PATIENCE
        swap_is_due = not is_root and self._visited % SWAP_EVERY_NODES == 0
        core, stalls = self.root_core().shrunk(node.states), 0
        while core.has_choice and stalls < patience:
            widenings, before = job.widenings, ascent.reached
            ascent.run(core)
            gained, missing = ascent.reached - before, job.enough - ascent.reached
            if is_root:
                self.prove(node.bound)
                swap_is_due = gained < 3 * missing  # Until then the shares say little.
            if node.bound < job.cutoff:
                is_open = core.favourites(ascent.share[core.sites])
                job.consider(
                    core, node.states, job.improve(core, is_open) if swap_is_due else is_open
                )
                swap_is_due = False
            if node.bound >= job.cutoff:
                self._discard(node.bound)
                return None
            stalls = stalls + 1 if gained < least_gain * missing else 0
            # Shrinking copies the core, so it waits for enough sites to be worth that.
            self._discard(ascent.fix_sites(core, job.enough, 1 if stalls else len(core.sites) / 10))
            job.widen_pinned(core, node.multipliers)
            if widenings != job.widenings:
                del core
                core = self.root_core()
            core = core.shrunk(node.states)
            if is_root:
                self._core = core
        if core.has_choice:
            return core
        job.consider_only_plan(core, node.states)
        return None

    def _branch(self, node: Node, core: Core, ascent: VolumeAlgorithm) -> None:
        """Split on the site that is most in doubt and draws most customers."""
        start, site, cost = core.lists
        drawn = cost < np.repeat(node.multipliers[core.customers], np.diff(start))
        share = ascent.share[core.sites]
        doubt = share * (1 - share) * (1 + np.bincount(site[drawn], minlength=len(share)))
        for state in (SHUT, OPEN):
            child = node.copy()
            child.states[core.sites[np.argmax(doubt)]] = state
            if len(self._waiting) < self._room:
                heapq.heappush(self._waiting, (child.bound, -next(self._order), child))
            else:
                self._dive.append(child)
