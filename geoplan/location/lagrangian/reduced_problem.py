"""The few choices that are left to plans which cost little more than the Lagrangian bound.

A plan costs the bound plus a penalty for each way in which it departs from the multipliers λ:
for a site that opens, its reduced cost above the p-th least; for a customer, how far its nearest
open site lies above λ and how far its second lies below. In a plan that stays under a ceiling,
no penalty reaches `slack`, the room between the bound and the ceiling.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geoplan.location.lagrangian.arrays import Mask, States
from geoplan.location.lagrangian.bound import Node, VolumeAlgorithm
from geoplan.location.lagrangian.branch_and_bound import Tree
from geoplan.location.lagrangian.subproblem import Core

NARROWING, NARROWINGS = 0.7, 20


@dataclass(frozen=True)
class ReducedProblem:
    """What holds for every plan of the root that costs less than `ceiling`.

    It agrees with `states`. Of a customer's list entries in `core`, at most one that is `below`
    opens; if none does, it is served by one `inside`, or pays its cap where `may_pay_cap`.
    """

    ceiling: float
    states: States
    core: Core
    below: Mask
    inside: Mask
    may_pay_cap: Mask

    @cached_property
    def size(self) -> float:
        """Roughly the rows of its model: its distinct sets of sites, a long one as several."""
        start, site, _ = self.core.lists
        # Sets are told apart by the sums of their sites' random keys.
        keys = np.random.default_rng(0).integers(2**32, size=len(self.core.sites))[site]
        sums = np.append(0, np.cumsum(keys * (self.below | self.inside)))
        before, lengths = sums[start[:-1]], np.diff(start)
        steps = (sums[1:] - np.repeat(before, lengths))[self.inside]
        below = np.add.reduceat(self.below, start[:-1].astype(int), dtype=int)
        _, distinct = np.unique(sums[start[:-1] + below] - before, return_index=True)
        return len(np.unique(steps)) + float(below[distinct].sum()) / 10


def largest_reduced_problem(tree: Tree, size: float) -> ReducedProblem | None:
    """With the highest ceiling that fits the size, unless it could not raise the tree's bound."""
    job, node, core = tree.job, tree.root.copy(), tree.root_core()
    ceiling, lowest = job.enough, None
    for _ in range(NARROWINGS):
        ascent = VolumeAlgorithm(job, node, is_first=False)
        ascent.run(core, 1)
        lowest = ascent.reached if lowest is None else lowest
        if math.isfinite(ascent.fix_sites(core, ceiling)):
            core = core.shrunk(node.states)
            if not core.has_choice:
                return None
            ascent.run(core, 1)
        if (
            node.bound >= min(job.rounded(ceiling), job.cutoff)
            or job.rounded(ceiling) <= tree.bound
        ):
            return None
        reduced = _reduced_problem(node, core, ascent, ceiling)
        if reduced.size <= size:
            return reduced
        ceiling = lowest + NARROWING * (ceiling - lowest)
    return None


def _reduced_problem(
    node: Node, core: Core, ascent: VolumeAlgorithm, ceiling: float
) -> ReducedProblem:
    start, site, cost = core.lists
    slack, multipliers = ceiling - ascent.reached, node.multipliers[core.customers]
    last_in = np.partition(ascent.reduced, core.p - 1)[core.p - 1] if core.p else 0.0
    excess = cost - np.repeat(multipliers, np.diff(start))
    below = excess < -slack
    penalty = np.maximum(excess, 0) + np.maximum(ascent.reduced - last_in, 0)[site]
    inside = ~below & (penalty <= slack)
    return ReducedProblem(
        ceiling, node.states, core, below, inside, core.cap <= multipliers + slack
    )
