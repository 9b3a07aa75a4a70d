"""Iterated local search: perturb the best sites or round the relaxation afresh, then descend."""

from __future__ import annotations

import math

import numpy as np

from geoplan.location.capacitated.descent import Descent, changed_sites
from geoplan.location.capacitated.flows import Flow, Work, solve_flow
from geoplan.location.capacitated.greedy import allowed_sites, rounded_sites
from geoplan.location.capacitated.incumbent import SWEEPS, Incumbent
from geoplan.location.capacitated.kernels import Floats, Mask
from geoplan.location.capacitated.relaxation import ROOT, raise_bound, root_node
from geoplan.solver.proof import ROUNDING

# Many customers are merged into groups, which misprices a set of sites by about this share.
_FEWEST_GROUPS, _GROUPS_A_SITE, _GROUPING_ERROR = 1000, 50, 1e-3
_SHARE_OF_RESTARTS, _SHARE_OF_SHIFTS = 0.3, 0.35
# After so many failures in a row, the best plan is polished with every customer on its own.
_FAILURES_BEFORE_POLISH = 10
# After so many, the search goes on from its next restart, though that is worse.
_FAILURES_BEFORE_LEAVING = 25


class LocalSearch:
    """`hints` are the fractional choices of sites in recent nodes of the tree."""

    def __init__(self, incumbent: Incumbent, start: Mask | None) -> None:
        self.incumbent, self.random, self.start = incumbent, incumbent.random, start
        self.hints: list[Floats] = []
        self._offered: set[bytes] = set()

    def run(self) -> Work[None]:
        """Goes on for ever."""
        whole, incumbent = self.incumbent.instance, self.incumbent
        no_prices = np.zeros(whole.site_count + 1)
        grouped = whole.aggregated(max(_FEWEST_GROUPS, _GROUPS_A_SITE * whole.count_limits[0]))
        yield 10 * whole.costs.size
        root = root_node(grouped)
        for _ in range(2):
            root = yield from raise_bound(grouped, root, whole.dearest, math.inf, ROOT, False)
        descent, usage = Descent(grouped, self.random), root.usage
        starts = [] if self.start is None else [allowed_sites(whole, self.start, usage)]
        flows = []
        for opened in (*starts, rounded_sites(whole, usage, 0.5)):
            flows.append((yield from solve_flow(grouped, opened, no_prices)))
        best = min(flows, key=lambda flow: flow.cost)
        yield from self._offer(best)
        best = yield from descent.improve(best, best.sites[:-1])
        yield from self._offer(best)
        failures, record = 0, best.cost
        while True:
            if (draw := self.random.random()) < _SHARE_OF_RESTARTS:
                usage = self.hints.pop() if self.hints else usage
                opened = rounded_sites(whole, usage, self.random.random())
            elif draw < _SHARE_OF_RESTARTS + _SHARE_OF_SHIFTS:
                opened = self._shifted(best.opened, usage)
            else:
                opened = self._perturbed(best.opened, usage)
            prices = best.all_prices() if best.cost < whole.dearest else no_prices
            flow = yield from solve_flow(grouped, opened, prices)
            flow = yield from descent.improve(flow, changed_sites(grouped, best, flow))
            if flow.cost <= max(best.cost * (1 + _GROUPING_ERROR), incumbent.cost):
                yield from self._offer(flow)
            failures = 0 if flow.cost < best.cost * (1 - ROUNDING) else failures + 1
            if flow.cost <= best.cost:
                best = flow
            elif draw < _SHARE_OF_RESTARTS and failures > _FAILURES_BEFORE_LEAVING:
                best, failures = flow, 0
            record = min(record, best.cost)
            if failures == _FAILURES_BEFORE_POLISH and best.cost <= record * (1 + _GROUPING_ERROR):
                yield from self._polish(prices)

    def _offer(self, grouped: Flow) -> Work[None]:
        best, opened = self.incumbent, grouped.opened
        if (key := np.packbits(opened).tobytes()) not in self._offered:
            self._offered.add(key)
            flow = yield from solve_flow(best.instance, opened, grouped.all_prices(), best.target)
            yield from best.offer_flow(flow, SWEEPS)

    def _polish(self, prices: Floats) -> Work[None]:
        best = self.incumbent
        if best.solution is not None:
            flow = yield from solve_flow(best.instance, best.solution.opened, prices)
            flow = yield from Descent(best.instance, self.random).improve(flow, flow.sites[:-1])
            yield from best.offer_flow(flow, 20 * SWEEPS)

    def _shifted(self, opened: Mask, usage: Floats) -> Mask:
        """Choose two or three neighbouring sites anew: full sites cannot move one at a time."""
        edges = np.concatenate([[-1], np.flatnonzero(opened), [len(opened)]])
        count = min(int(self.random.integers(2, 4)), len(edges) - 2)
        first = int(self.random.integers(len(edges) - 1 - count))
        part = np.arange(edges[first] + 1, edges[first + count + 1])
        merit = (usage + usage.mean()) / self.random.exponential(size=len(usage))
        opened = opened.copy()
        opened[part] = False
        opened[part[np.argsort(-merit[part], kind="stable")[:count]]] = True
        return allowed_sites(self.incumbent.instance, opened, merit)

    def _perturbed(self, opened: Mask, usage: Floats) -> Mask:
        """Close a site or two, and open as many or, if the number is free, one more or fewer."""
        instance, opened = self.incumbent.instance, opened.copy()
        closing = opening = int(self.random.integers(1, 3))
        if instance.p is None:
            opening += int(self.random.integers(-1, 2))
        merit = (usage + 0.2 * usage.mean()) / self.random.exponential(size=len(usage))
        entering = np.argsort(-np.where(opened, -1, merit), kind="stable")[:opening]
        opened[self.random.permutation(np.flatnonzero(opened))[:closing]] = False
        opened[entering] = True
        return allowed_sites(instance, opened, merit)
