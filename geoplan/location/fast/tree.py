"""Branch and bound over the sites."""

from __future__ import annotations

import heapq
import itertools
import math

import numpy as np

from geoplan.location.fast.arrays import OPEN, SHUT, States
from geoplan.location.fast.bounding import Ascent, Node, T
from geoplan.location.fast.core import Core
from geoplan.location.fast.job import Job, whole_plan


class Tree:
    def __init__(self, job: Job, states: States) -> None:
        assert job.plan is not None
        self.job = job
        self.root = Node(states.copy(), job.neighbours.costs_under(job.plan)[0], job.bound)
        self._base, self._base_widenings = job.core(states), job.widenings
        self._waiting: list[tuple[float, int, Node]] = []
        self._order = itertools.count()
        self._discarded = math.inf
        self.nodes = 0
        self.pseudo = np.zeros((2, len(states))); self.seen = np.zeros((2, len(states)))

    def base(self) -> Core:
        if self._base_widenings != self.job.widenings:
            self._base, self._base_widenings = self.job.core(self.root.states), self.job.widenings
        return self._base

    def _publish(self, bound: float) -> None:
        waiting = self._waiting[0][2].bound if self._waiting else math.inf
        self.job.bound = max(self.job.bound, min(bound, waiting, self._discarded, self.job.objective))

    def _discard(self, bound: float) -> None:
        self._discarded = min(self._discarded, bound)

    def tighten(self, node: Node, is_root: bool):
        job = self.job
        ascent = Ascent(job, node, T["step"] if is_root else T["nstep"])
        ascent.root = is_root
        core, widenings = self.base().shrunk(node.states), job.widenings
        previous = -math.inf
        stalls = 0
        for turn in itertools.count():
            if not core.has_choice:
                if core.p is None or core.p in (0, len(core.sites)):
                    is_open = np.full(len(core.sites), bool(core.p))
                    if core.cost_of(is_open) < job.objective:
                        job.offer(whole_plan(core, node.states, is_open))
                return None
            ascent.run(core, T["rr"] if is_root else T["nr"])
            self._publish(node.bound)
            if node.bound < job.cutoff:
                is_open = core.favourites(ascent.share[core.sites])
                if is_root or (turn == 0 and self.nodes % T["nswap"] == 0):
                    job.improve(core, is_open)
                job.consider(core, node.states, is_open)
            if node.bound >= job.cutoff:
                self._discard(node.bound)
                return None
            fixed, lost = ascent.fix_sites(core)
            self._discard(lost)
            reached = float(ascent.pace[0])
            gained, previous = reached - previous, reached
            stalled = gained < T["rstall" if is_root else "nstall"] * (job.enough - reached)
            if job.widening_is_due:
                floor = job.neighbours.floor
                paid = np.minimum(node.multipliers, floor)
                pinned = (paid >= floor) & (floor > 0)
                pinned = pinned[core.customers]
                if pinned.any():
                    job.widen(core.customers[(paid >= 0.9 * floor)[core.customers] & (floor[core.customers] > 0)])
            if T["v"] and (is_root or T["v"] > 1):
                import time
                print(f"{time.process_time():.2f} t{turn} lb {reached:.2f} ub {job.objective:.2f} gap {1-reached/job.objective:.6f} n {len(core.cap)} m {len(core.sites)} p {core.p} e {core.entries} step {ascent.step:.4f} wid {job.widenings}")
            if widenings != job.widenings:
                core, widenings = self.base().shrunk(node.states), job.widenings
            elif fixed:
                core = core.shrunk(node.states)
            stalls = stalls + 1 if stalled else 0
            if stalls >= (3 if is_root else 1) and core.has_choice:
                return core, ascent

    def start(self) -> bool:
        self.job.stage = "Raising the bound"
        left = self.tighten(self.root, True)
        if left is not None:
            self._base, self._base_widenings = left[0], self.job.widenings
            self._branch(self.root, *left)
        self._publish(math.inf)
        return left is None

    def _branch(self, node, core, ascent):
        share = ascent.share[core.sites]
        if T["br"] == 0:
            score = -np.abs(share - 0.5)
        elif T["br"] == 1:
            score = share * (1 - share) * (core.fixed - 0 + np.diff(core.columns.start)[:-1])
        elif T["br"] == 2:
            score = -np.abs(share - 0.7)
        else:
            mean = (self.pseudo.sum(1) + 1e-9) / (self.seen.sum(1) + 1e-9)
            est = (self.pseudo[:, core.sites] + mean[:, None]*.5) / (self.seen[:, core.sites] + .5)
            score = est[0] * share * est[1] * (1 - share)
        k = np.argmax(score)
        site = core.sites[k]
        for state in (OPEN, SHUT):
            child = Node(node.states.copy(), node.multipliers.copy(), node.bound)
            child.states[site] = state
            child.origin = (int(state == OPEN), site, ascent.pace[0], max(0.05, 1 - share[k] if state == OPEN else share[k]))
            heapq.heappush(self._waiting, (node.bound, -next(self._order), child))

    def search(self, work: float) -> bool:
        job = self.job
        job.stage = "Closing the gap"
        limit = job.work + work
        while self._waiting and job.work < limit:
            node = heapq.heappop(self._waiting)[2]
            self.nodes += 1
            if node.bound >= job.cutoff:
                self._discard(node.bound)
            else:
                left = self.tighten(node, False)
                side, site, before, moved = node.origin
                after = left[1].pace[0] if left else job.objective
                self.pseudo[side, site] += max(0, after - before) / moved; self.seen[side, site] += 1
                if left is not None:
                    self._branch(node, *left)
            self._publish(math.inf)
        return not self._waiting
