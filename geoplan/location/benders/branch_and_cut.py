"""Branching on the sites: a dive that opens them, from the waiting node of lowest bound."""

from __future__ import annotations

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.location.benders.cuts import Cuts
from geoplan.location.benders.master import Master, Relaxation
from geoplan.location.benders.search_state import CoverageState

_ROOT_ROUNDS, _NODE_ROUNDS = 200, 50
# A cut is added if it is broken by this share of a group's cost; at a plan, by almost anything.
_ROOT_TOLERANCE, _NODE_TOLERANCE, _PLAN_TOLERANCE = 1e-5, 3e-4, 1e-10
_WHOLE = 1e-6


@dataclass(frozen=True, eq=False)
class Node:
    """`branch` is how it left its parent: 0 or 1, the site, and how far that site's share moved."""

    opened: Flags
    allowed: Flags
    bound: float
    branch: tuple[int, int, float] | None = None


class BranchAndCut:
    def __init__(self, state: CoverageState, plan: Flags) -> None:
        self.state, self.master = state, Master(state, Cuts(state, plan))
        self._waiting: list[tuple[float, int, Node]] = []
        self._order = itertools.count()
        self._discarded = math.inf
        # Pseudocosts: what closing and opening each site has added to the bound, and how often.
        self._gains, self._trials = np.zeros((2, 2, len(plan)))

    def run(self, plan: Flags) -> None:
        state, problem = self.state, self.state.problem
        state.stage = "Raising the bound"
        root = self._solve_root(plan)
        state.stage = "Closing the gap"
        node: Node | None = Node(problem.required, problem.allowed, state.bound)
        for visited in itertools.count():
            lowest = self._waiting[0][0] if self._waiting else math.inf
            self._prove(min(lowest, math.inf if node is None else node.bound))
            if state.bound >= state.cutoff or not (node or self._waiting):
                return
            if root.levels is not None:
                self.master.usable &= ~self._too_dear(root, self.master.usable & ~problem.required)
            # Swaps are tried ever more seldom: at the nodes 0, 1, 4, 9 and so on.
            swaps = math.isqrt(visited) ** 2 == visited
            node = self._explore(node or heapq.heappop(self._waiting)[2], swaps)

    def _prove(self, bound: float) -> None:
        state = self.state
        state.bound = max(state.bound, min(bound, self._discarded, state.objective))

    def _solve_root(self, plan: Flags) -> Relaxation:
        """Cuts are made at a point that trails the master's solutions, which steadies them."""
        state, master, allowed = self.state, self.master, self.state.problem.allowed
        master.restrict(state.problem.required, allowed)
        trailing, before = (plan + allowed * plan.sum() / allowed.sum()) / 2, -math.inf
        master.add_cuts(trailing, None, 0.0)
        for _ in range(_ROOT_ROUNDS):
            root = master.solve()
            self._prove(state.rounded(root.bound))
            gain, before = root.bound - before, root.bound
            if root.levels is None or state.bound >= state.cutoff or gain < 2e-6 * root.bound:
                break
            shares = root.levels[: master.sites]
            trailing = (trailing + shares) / 2
            added = master.add_cuts(trailing, root.levels, _ROOT_TOLERANCE)
            if not added or gain < 1e-4 * root.bound:
                added |= master.add_cuts(shares, root.levels, _ROOT_TOLERANCE)
            if not added:
                break
        return root

    def _explore(self, node: Node, swaps: bool) -> Node | None:
        """Returns the child to dive into."""
        state = self.state
        node = replace(node, allowed=node.allowed & self.master.usable)
        free, count = node.allowed & ~node.opened, node.opened.sum()
        if (node.opened & ~node.allowed).any():
            return None
        if not free.any() or (state.p is not None and not count < state.p < node.allowed.sum()):
            state.offer_covering(node.opened if state.p == count else node.allowed)
            return None
        found = self._tighten(node) if node.bound < state.cutoff else Relaxation(node.bound)
        bound = max(node.bound, state.rounded(found.bound))
        if node.branch is not None and found.bound and node.bound < state.cutoff:
            side, site, moved = node.branch
            self._gains[side, site] += (min(bound, state.objective) - node.bound) / moved
            self._trials[side, site] += 1
        shares = free / 2 if found.levels is None else found.levels[: len(free)]
        if bound < state.cutoff:
            self._round(shares, node, found.price_of_missing if swaps else None)
        if bound >= state.cutoff:
            self._discarded = min(self._discarded, bound)
            return None
        site = self._branching_site(shares, free)
        only = np.arange(len(free)) == site
        if found.levels is not None:
            node = replace(node, allowed=node.allowed & ~self._too_dear(found, free & ~only))
        moved = float(np.clip(shares[site], 0.01, 0.99))
        closed = Node(node.opened, node.allowed & ~only, bound, (0, site, moved))
        heapq.heappush(self._waiting, (bound, next(self._order), closed))
        return Node(node.opened | only, node.allowed, bound, (1, site, 1 - moved))

    def _tighten(self, node: Node) -> Relaxation:
        """Add cuts until they gain little. A whole solution gets all the cuts that it needs."""
        state, master, before = self.state, self.master, -math.inf
        master.restrict(node.opened, node.allowed)
        for _ in range(_NODE_ROUNDS):
            found = master.solve()
            if found.levels is None or found.bound >= state.enough:
                break
            shares = found.levels[: master.sites]
            is_whole = np.abs(shares - shares.round()).max() < _WHOLE
            missing = min(state.objective - found.bound, 0.01 * found.bound)
            if not is_whole and found.bound - before <= 0.1 * missing:
                break
            before, tolerance = found.bound, _PLAN_TOLERANCE if is_whole else _NODE_TOLERANCE
            if not master.add_cuts(shares.round() if is_whole else shares, found.levels, tolerance):
                break
        return found

    def _round(self, shares: Floats, node: Node, price: float | None) -> None:
        state, plan = self.state, node.opened | (shares > 0.5)
        if state.p is not None:
            liking = np.where(node.opened, 2, np.where(node.allowed, shares, -1))
            plan = np.argsort(np.argsort(-liking, kind="stable")) < state.p
        state.offer_covering(plan)
        if price is not None:
            for factor in (1, 1.5, 3):
                plan, covers_enough = state.swap(plan, factor * price)
                if covers_enough or not price:
                    break

    def _too_dear(self, found: Relaxation, among: Flags) -> Flags:
        """The sites that no better plan opens, by their reduced costs."""
        return among & (found.bound + np.maximum(found.reduced_costs, 0) > self.state.objective)

    def _branching_site(self, shares: Floats, free: Flags) -> int:
        mean = (self._gains.sum(axis=1) + 1e-300) / np.maximum(self._trials.sum(axis=1), 1)
        expected = (self._gains / mean[:, None] + 0.3) / (self._trials + 0.3)
        doubt = np.where(np.abs(shares - 0.5) < 0.5 - _WHOLE, shares * (1 - shares), 0)
        scores = expected[0] * expected[1] * doubt + 1e-12 * shares
        return int(np.where(free, scores, -1).argmax())
