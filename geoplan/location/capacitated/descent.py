"""Local search over sets of sites, each priced by its transportation problem."""

from __future__ import annotations

import numpy as np

from geoplan.location.capacitated.flows import PYTHON_STEP, Flow, Work, solve_flow
from geoplan.location.capacitated.instance import Instance
from geoplan.location.capacitated.kernels import OPEN, Floats, Ints, Mask
from geoplan.location.capacitated.kernels.knapsack import site_profits
from geoplan.solver.proof import ROUNDING

_NEAR_SITES, _MOVES_TRIED = 16, 3
_MOST_REMEMBERED = 100_000


class Descent:
    """Moves, closes and opens single sites for as long as that helps.

    Under the present prices of capacity, a knapsack gives a floor under the cost of each move.
    Only the few moves with the lowest floors get a transportation problem.
    """

    def __init__(self, instance: Instance, random: np.random.Generator) -> None:
        self.instance, self.random = instance, random
        self._floors: dict[bytes, float] = {}
        self._settled: set[bytes] = set()

    def improve(self, flow: Flow, sites: Ints) -> Work[Flow]:
        """Looks at these open sites, and again at any whose customers change."""
        waiting = self.random.permutation(sites).tolist()
        if len(self._floors) + len(self._settled) > _MOST_REMEMBERED:
            self._floors, self._settled = {}, set()
        while flow.opened.tobytes() not in self._settled:
            last = not waiting
            moves = self._additions(flow) if last else self._moves_of(flow, waiting.pop())
            better = yield from self._first_better(flow, (yield from moves))
            if better is not None:
                again = self.random.permutation(changed_sites(self.instance, flow, better)).tolist()
                flow, waiting = better, [site for site in again if site not in waiting] + waiting
            elif last:
                self._settled.add(flow.opened.tobytes())
        return flow

    def _moves_of(self, flow: Flow, site: int) -> Work[list[Mask]]:
        instance = self.instance
        if not flow.opened[site] or instance.states[site] == OPEN:
            return []
        place = int(np.searchsorted(flow.sites, site))
        priced = flow.priced_costs(instance)
        paid = priced.min(axis=0)
        priced[place] = np.inf
        second = priced.min(axis=0)
        freed = instance.fixed_costs[site] - flow.prices[place] * instance.capacities[site]
        loss = (second - paid).sum() - freed
        rows = np.flatnonzero((second > paid) | (priced[-1] <= paid))
        gains = np.maximum(second[rows] - instance.costs[:-1, rows], 0).sum(axis=1)
        without = flow.opened.copy()
        without[site] = False
        missing = instance.total_load - instance.capacities[:-1] @ without
        useless = flow.opened
        if instance.holds_everyone(flow.opened) and instance.serves_everyone:
            useless = useless | (instance.capacities[:-1] < missing)
        order = np.argsort(-gains, kind="stable")
        near = order[~useless[order]][:_NEAR_SITES]
        yield 2 * priced.size + 3 * len(rows) * len(gains)
        moves = yield from self._openings(without, near, second, loss)
        if instance.p is None and loss < 0 and missing <= 0:
            moves.append(without)
        return moves

    def _additions(self, flow: Flow) -> Work[list[Mask]]:
        if self.instance.p is not None:
            return []
        paid = flow.priced_costs(self.instance).min(axis=0)
        return (yield from self._openings(flow.opened, np.flatnonzero(~flow.opened), paid, 0.0))

    def _openings(self, opened: Mask, sites: Ints, paid: Floats, loss: float) -> Work[list[Mask]]:
        """`opened` with one of `sites`, for the few that may best make up for the loss."""
        instance, profits = self.instance, np.empty(len(sites))
        site_profits(instance.costs, paid, instance.loads, instance.capacities, sites, profits)
        yield 4 * len(sites) * len(paid) + 3 * PYTHON_STEP
        floors = loss + instance.fixed_costs[sites] - profits
        best = np.argsort(floors, kind="stable")[:_MOVES_TRIED]
        return [opened | (np.arange(len(opened)) == site) for site in sites[best[floors[best] < 0]]]

    def _first_better(self, flow: Flow, moves: list[Mask]) -> Work[Flow | None]:
        cutoff, prices = flow.cost * (1 - ROUNDING), flow.all_prices()
        for opened in moves:
            if self._floors.get(opened.tobytes(), 0.0) < cutoff:
                prices[:-1][opened & ~flow.opened] = prices[:-1][flow.opened & ~opened].sum()
                trial = yield from solve_flow(self.instance, opened, prices, cutoff)
                if trial.cost < cutoff:
                    return trial
                self._floors[opened.tobytes()] = trial.cost
        return None


def changed_sites(instance: Instance, before: Flow, after: Flow) -> Ints:
    """The open sites that have gained or lost more than a little of their load."""
    places = np.searchsorted(before.sites, after.sites[:-1])
    moved = np.abs(after.amounts[:-1] - before.amounts[places]).sum(axis=1)
    sites = after.sites[:-1]
    return sites[~before.opened[sites] | (moved > 0.1 * instance.capacities[sites])]
