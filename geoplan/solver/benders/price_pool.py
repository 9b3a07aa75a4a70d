"""The prices that are known for one piece, and the three ways from them to a cut."""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Floats
from geoplan.solver.benders.lagrangian_cuts import ChoicePiece, Pricing
from geoplan.solver.benders.sifting import Sifted, box_step, sift
from geoplan.solver.benders.subproblems import Cut
from geoplan.solver.proof import Search

_KEPT = 4


class PricePool:
    """Keeps the pricings that last gave the best cut."""

    def __init__(self, piece: ChoicePiece) -> None:
        self._known = [Pricing(piece, np.zeros(len(piece.lower)))]
        self._stretch = 1.0

    def cut(self, switches: Floats) -> Cut:
        """The best that the known prices give."""
        cuts = [pricing.cut(switches) for pricing in self._known]
        best = int(np.argmax([cut.at(switches) for cut in cuts]))
        self._known.insert(0, self._known.pop(best))
        return cuts[best]

    def improved_cut(self, switches: Floats) -> tuple[Cut, float]:
        """The cut after one step towards the best prices, and by how much that raised it."""
        if (cut := self.cut(switches)).piece is None:
            return cut, 0.0
        pricing = box_step(self._known[0], switches, self._stretch)
        better = pricing.cut(switches)
        gain = better.at(switches) - cut.at(switches)
        if gain > 1e-9 * abs(cut.at(switches)):
            self._known = [pricing, *self._known][:_KEPT]
            self._stretch = min(8.0, 1.3 * self._stretch)
            return better, gain
        stretched, self._stretch = self._stretch > 1, 1.0
        return self.improved_cut(switches) if stretched else (cut, 0.0)

    def solve(self, switches: Floats, search: Search) -> Sifted:
        before = self.cut(switches).at(switches)
        sifted = sift(self._known[0], switches, search)
        if sifted.pricing and sifted.cut and sifted.cut.at(switches) > before + 1e-9 * abs(before):
            self._known = [sifted.pricing, *self._known][:_KEPT]
        return sifted
