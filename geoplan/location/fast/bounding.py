"""Bounds one part of the search: raises its multipliers, tries its plans and fixes its sites."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from geoplan.location.fast.arrays import OPEN, SHUT, Floats, States
from geoplan.location.fast.core import Core
from geoplan.location.fast.job import WORK_AT_ONCE, Job
from geoplan.location.fast.kernels.ascent import BOUND, ROUNDS, STEP, ascend

import os, json
T = dict(amax=0.1, amin=0.01, up=1.1, fails=10, down=0.66, top=2, step=0.1, over=0.0, pw=1.0, rr=50, nr=30, rstall=0.02, nstall=0.2, nstep=0.1, nover=0.0, budget=1e18, br=0, keep=0, mix=0.1, nswap=10, v=0,namax=0.1,namin=0.01,nfails=10)
T.update(json.loads(os.environ.get("TUNE", "{}")))

@dataclass
class Node:
    """The plans that agree with `states`. None of them that matters costs less than `bound`.

    The arrays cover the whole problem, so that they outlive any one core.
    """

    states: States
    multipliers: Floats
    bound: float


class Ascent:
    """The volume algorithm at one node. It carries on as the node's core shrinks or widens."""

    def __init__(self, job: Job, node: Node, step: float) -> None:
        self.job, self.node = job, node
        self.direction = np.zeros(len(node.multipliers))
        self.share = np.zeros(len(node.states))
        self.pace = np.array([-math.inf, step, 0.0, 0.0])
        self.if_open = self.if_shut = self.reduced = np.empty(0)
        self.root = True

    @property
    def step(self) -> float:
        return float(self.pace[STEP])

    def run(self, core: Core, rounds: int) -> None:
        """Raise the node's bound. `if_open`, `if_shut` and `reduced` are then for this core."""
        job, node = self.job, self.node
        multipliers = np.minimum(node.multipliers[core.customers], core.cap)
        direction, share = self.direction[core.customers], self.share[core.sites]
        scale = multipliers + T["mix"] * (multipliers.sum() or job.objective) / max(1, len(multipliers))
        scale **= T["pw"]
        self.if_open, self.if_shut, self.reduced = np.full((3, len(share)), -math.inf)
        self.pace[BOUND] = -math.inf
        last = self.pace[ROUNDS] + rounds
        n = "" if self.root else "n"
        tune = np.array([T[n+"amax"], T[n+"amin"], T["up"], T[n+"fails"], T["down"], T["top"]], float)
        while self.pace[ROUNDS] < last and node.bound < job.cutoff:
            job.pause()
            at_once = min(int(last - self.pace[ROUNDS]), 1 + WORK_AT_ONCE // (core.entries + 1))
            job.work += ascend(
                *core.lists,
                *core.columns,
                *(core.cap, core.fixed, core.p or -1, core.constant),
                *(multipliers, scale, direction, share),
                *(self.reduced, self.if_open, self.if_shut, self.pace),
                *(job.objective * (1 + T[n+"over"]), job.enough, at_once), tune
            )
            node.bound = max(node.bound, job.rounded(float(self.pace[BOUND])))
        node.multipliers[core.customers] = multipliers
        self.direction[core.customers], self.share[core.sites] = direction, share

    def fix_sites(self, core: Core) -> tuple[int, float]:
        """Decide the sites whose other choice is hopeless: (how many, a bound on what is lost)."""
        shut, opened = self.if_open >= self.job.enough, self.if_shut >= self.job.enough
        self.node.states[core.sites[shut]] = SHUT
        self.node.states[core.sites[opened]] = OPEN
        lost = np.concatenate([self.if_open[shut], self.if_shut[opened]])
        return len(lost), self.job.rounded(float(lost.min(initial=math.inf)))
