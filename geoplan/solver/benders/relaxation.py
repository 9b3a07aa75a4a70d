"""The master problem of a large programme, tightened by Lagrangian cuts.

Cuts from known prices are cheap, so they come first. Better prices take a linear programme, and
are sought for as long as they pay.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from geoplan.arrays import Floats
from geoplan.solver.benders.branching import SIZE, WHOLE, excludes
from geoplan.solver.benders.lagrangian_cuts import ChoicePiece
from geoplan.solver.benders.price_pool import PricePool
from geoplan.solver.benders.subproblems import Cut, Master, Relaxed
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Search

_ROOT_ROUNDS, _PATIENCE = 300, 10
_STEEPEST = 100 * SIZE
_CHEAP_ROUNDS, _LONGEST_REST = 6, 50


def is_whole(relaxed: Relaxed) -> bool:
    return bool(abs(relaxed.switches - relaxed.switches.round()).max() <= WHOLE)


class Relaxation:
    """A gain is negligible below a ten-thousandth of `scale`, by default of the bound."""

    def __init__(
        self,
        whole: Programme,
        pieces: Sequence[ChoicePiece],
        unit: float,
        search: Search,
        scale: float | None,
    ) -> None:
        self._floors = floors = np.array([np.minimum(piece.costs, 0).sum() for piece in pieces])
        self.master, self.pools = (
            Master(whole, unit, floors),
            [PricePool(piece) for piece in pieces],
        )
        self._whole, self._search, self._scale = whole, search, scale and scale / unit
        self._rest = self._failures = 0

    def root_bounds(self) -> Iterator[float]:
        """Rising bounds. Cuts are sought towards a point well inside, where they are deep."""
        lower, upper = self._whole.lower, self._whole.upper
        inside, bounds = upper, [-math.inf] * _PATIENCE
        all_on = (pool.solve(upper, self._search).cut for pool in self.pools)
        self.add([cut for cut in all_on if cut is not None])
        for _ in range(_ROOT_ROUNDS):
            self.master.drop_idle_cuts()
            if (relaxed := self.tightened(lower, upper, math.inf, 0)) is None:
                yield math.inf
                return
            bounds.append(max(bounds[-1], relaxed.bound))
            yield bounds[-1]
            if bounds[-1] - bounds[-_PATIENCE] <= 2 * self._negligible(relaxed):
                return
            inside = 0.7 * inside + 0.3 * relaxed.switches
            self._reprice(0.7 * inside + 0.3 * relaxed.switches, relaxed)

    def tightened(
        self, lower: Floats, upper: Floats, cutoff: float, repricings: int
    ) -> Relaxed | None:
        """The relaxation within these bounds, once further cuts gain little; None if infeasible."""
        last, rounds = -math.inf, 0
        while (relaxed := self.master.solve(lower, upper)) is not None:
            if relaxed.bound >= cutoff or self._search.over:
                break
            rising = relaxed.bound > last + self._negligible(relaxed) / 10
            last, rounds = relaxed.bound, rounds + 1
            if rising and rounds < _CHEAP_ROUNDS and self._cut_cheaply(relaxed.switches, relaxed):
                continue
            if not repricings or is_whole(relaxed):
                break
            repricings, rounds = (
                repricings - 1 if self._reprice(relaxed.switches, relaxed) else 0,
                0,
            )
        return relaxed

    def add(self, cuts: Sequence[Cut], relaxed: Relaxed | None = None) -> bool:
        """Add those that exclude `relaxed`, and say whether there were any."""
        if useful := [cut for cut in cuts if relaxed is None or excludes(cut, relaxed)]:
            self.master.add([self._flattened(cut) for cut in useful])
        return bool(useful)

    def _flattened(self, cut: Cut) -> Cut:
        """A cut too steep for the solver is mixed with its piece's floor, which also holds."""
        size = max(abs(cut.constant), abs(cut.slopes).max())
        if cut.piece is None or size <= _STEEPEST:
            return cut
        share = _STEEPEST / size
        constant = share * cut.constant + (1 - share) * self._floors[cut.piece]
        return Cut(constant, share * cut.slopes, cut.piece)

    def _negligible(self, relaxed: Relaxed) -> float:
        return 1e-4 * (self._scale or abs(relaxed.bound))

    def _cut_cheaply(self, switches: Floats, relaxed: Relaxed) -> bool:
        return self.add([pool.cut(switches) for pool in self.pools], relaxed)

    def _reprice(self, switches: Floats, relaxed: Relaxed) -> bool:
        """Add cuts from better prices, and say whether that paid. If not, it rests for a while."""
        if self._rest:
            self._rest -= 1
            self._cut_cheaply(switches, relaxed)
            return False
        paid = False
        for _ in range(2):
            cuts, gains = zip(*(pool.improved_cut(switches) for pool in self.pools), strict=True)
            if sum(gains) <= self._negligible(relaxed) or self._search.over:
                break
            paid = True
        self.add(cuts, relaxed)
        self._failures = 0 if paid else self._failures + 1
        self._rest = min(self._failures**2 // 2, _LONGEST_REST)
        return paid
