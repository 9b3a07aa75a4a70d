"""Best-first branch and bound on the number of open sites in a region.

The relaxation likes to open half a site in a town. Forbidding that one site changes little, for
its neighbour takes over; asking for either two or three in the whole town raises the bound.
"""

from __future__ import annotations

import heapq

import numpy as np

from geoplan.location.capacitated import customer_branching
from geoplan.location.capacitated.flows import PYTHON_STEP, Work, solve_flow
from geoplan.location.capacitated.incumbent import SWEEPS, Incumbent
from geoplan.location.capacitated.kernels import FREE, OPEN, Floats, Mask
from geoplan.location.capacitated.relaxation import ROOT, Node, Schedule, raise_bound, root_node

_NEARLY_WHOLE = 0.05
# With no more customers a site than this, binary knapsacks repay their time in every node.
_FEW_CUSTOMERS_A_SITE = 20
_CHILD = Schedule(60, 0.1, 3)


class BranchAndBound:
    """One thread's part of the tree.

    `nodes` and `leaves` are heaps; in a leaf every site is fixed. `undivided` are the leaves that
    rounding errors keep open. `gains` holds the pseudocosts: for each region, the sums of what
    branching down and up has added to the bound for a whole site, and their number.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.instance = incumbent, incumbent.instance
        self.nodes: list[Node] = []
        self.leaves: list[Node] = []
        self.undivided: list[Node] = []
        self.active: Node | None = None
        self.gains = np.zeros((len(self.instance.regions), 3))
        self.hints: list[Floats] = []
        few = len(self.instance.loads) <= _FEW_CUSTOMERS_A_SITE * self.instance.count_limits[0]
        self._binary = few and not self.instance.split

    def start_at_root(self) -> None:
        self.active = root_node(self.instance)

    def run(self) -> Work[None]:
        """Goes on for ever, and yields no work while it has no node."""
        if self.active is not None:
            for _ in range(2):
                self.active = yield from self._raised(self.active, ROOT)
            yield from self._keep(self.active)
        while True:
            waiting = self.nodes or self.leaves
            self.active = node = heapq.heappop(waiting) if waiting else None
            if node is None:
                yield 0
            elif node.bound >= self.incumbent.cutoff:
                continue
            elif waiting is self.nodes:
                yield from self._branch(node)
            elif self.instance.split:
                self.undivided.append(node)
            else:
                children = yield from customer_branching.divide(node, self.incumbent)
                if children is None:
                    self.undivided.append(node)
                for child in children or ():
                    heapq.heappush(self.leaves, child)

    def _raised(self, node: Node, schedule: Schedule) -> Work[Node]:
        best = self.incumbent
        return raise_bound(self.instance, node, best.target, best.cutoff, schedule, self._binary)

    def _branch(self, node: Node) -> Work[None]:
        regions = self.instance.regions
        sums = np.append(0.0, np.cumsum(node.usage))
        counts = sums[regions[:, 1]] - sums[regions[:, 0]]
        parts = np.stack([counts % 1, 1 - counts % 1], axis=1)
        fractional = parts.min(axis=1) > _NEARLY_WHOLE
        self.hints.append(node.usage)
        yield 5 * PYTHON_STEP
        if not fractional.any():
            yield from self._offer(node.usage > 0.5, node.prices)
            site = int(np.where(node.states == FREE, node.usage, -1).argmax())
            for count in (0, 1):
                child = node.limited(site, site + 1, count, count)
                yield from self._keep((yield from self._raised(child, _CHILD)))
            return
        region = int(np.where(fractional, (self._pseudocosts() * parts).prod(axis=1), -1).argmax())
        (first, last), count = regions[region], int(counts[region])
        room, gains = self.incumbent.target - node.bound, np.zeros(2)
        for side, (least, most) in enumerate(((0, count), (count + 1, last - first))):
            child = yield from self._raised(node.limited(first, last, least, most), _CHILD)
            gains[side] = min(child.bound - node.bound, room) + 1e-4 * room
            yield from self._keep(child)
        self.gains[region] += [*(gains / parts[region] / self.instance.dearest), 1]

    def _pseudocosts(self) -> Floats:
        """A region not yet tried is judged by how far it lies from the other sites."""
        spans, tried = self.instance.spans + 1e-9, self.gains[:, 2] > 0
        known = self.gains[tried, :2] / self.gains[tried, 2:]
        rate = known.mean() / spans[tried].mean() if tried.any() else 1.0
        costs = np.repeat(rate * spans[:, None], 2, axis=1)
        costs[tried] = known
        return costs

    def _keep(self, node: Node) -> Work[None]:
        if node.bound >= self.incumbent.cutoff:
            return
        if (node.states == FREE).any():
            heapq.heappush(self.nodes, node)
            return
        yield from self._offer(node.states == OPEN, node.prices)
        heapq.heappush(self.leaves, (yield from customer_branching.bounded(node, self.incumbent)))

    def _offer(self, opened: Mask, prices: Floats) -> Work[None]:
        best, (least, most) = self.incumbent, self.instance.count_limits
        if least <= opened.sum() <= most:
            flow = yield from solve_flow(self.instance, opened, np.append(prices, 0), best.target)
            yield from best.offer_flow(flow, SWEEPS)
