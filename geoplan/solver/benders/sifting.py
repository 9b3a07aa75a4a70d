"""Solves a large piece by sifting: a small linear programme holds only the flows in doubt.

Known prices settle most choices. Each choice's critical option takes up what the others leave, so
a choice with no flow in the working set needs no row. A flow joins the set when the new prices
show that it is wrongly held, and when none is, the answer is that of the whole piece.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from geoplan.arrays import Floats, Indices
from geoplan.errors import PlanCheckError
from geoplan.solver.benders.lagrangian_cuts import Pricing
from geoplan.solver.benders.subproblems import Cut
from geoplan.solver.precise_lp import PreciseLp
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Search

_FIRST_SET = 300
_RESTARTS = 3
_SLACK = 64.0


@dataclass(frozen=True, eq=False)
class Sifted:
    """The cheapest flows and their prices. With no flows, the cut says why, if one is known."""

    cut: Cut | None
    pricing: Pricing | None = None
    shares: Floats | None = None


def sift(known: Pricing, switches: Floats, search: Search) -> Sifted:
    piece, cut = known.piece, known.cut(switches)
    if cut.piece is None:
        return Sifted(cut)
    working, restarts = _WorkingSet(known, switches), _RESTARTS
    while not search.over:
        shares, prices, wrong = working.solve()
        if shares is None:
            proof = Pricing(piece, prices, ray=True).cut(switches)
            if proof.at(switches) > 1e-9:
                return Sifted(proof)
            if not len(wrong):
                break
        elif not len(wrong) or (restarts and len(wrong) > 10 * _FIRST_SET):
            pricing = working.priced(prices)
            better = pricing.cut(switches)
            if not len(wrong):
                return Sifted(better, pricing, shares)
            restarts -= 1
            if better.at(switches) > cut.at(switches):
                working, cut = _WorkingSet(pricing, switches), better
                continue
        working.add(wrong)
    return Sifted(None)


def box_step(known: Pricing, switches: Floats, stretch: float) -> Pricing:
    """Better prices near the known ones, from one small programme (Marsten's box-step method).

    The box is `stretch` times as wide as one in which no held flow can come into doubt.
    """
    working = _WorkingSet(known, switches, max(_FIRST_SET, len(known.ranked)))
    try:
        shares, prices, _ = working.solve(stretch * working.least_margin)
    except PlanCheckError:
        return known
    return known if shares is None else working.priced(prices)


class _WorkingSet:
    def __init__(self, pricing: Pricing, switches: Floats, size: int | None = None) -> None:
        piece, ranked, rank = pricing.piece, pricing.ranked, pricing.critical(switches)
        self.piece, self.room = piece, np.append(switches, 1)[piece.switches]
        self._taken = piece.on_switches @ switches
        self._critical = ranked[np.arange(len(rank)), rank]
        self._choice = piece.choice_of
        cheaper = ranked[np.arange(ranked.shape[1]) < rank[:, None]]
        self._start = np.zeros(len(self.room))
        self._start[cheaper] = self.room[cheaper]
        rest = 1 - np.bincount(self._choice[cheaper], self.room[cheaper], len(rank))
        self._start[self._critical] = np.minimum(rest, self.room[self._critical])
        held = (self._choice >= 0) & (self.room > 0)
        held[self._critical] = False
        flows = np.flatnonzero(held)
        margins = abs(pricing.reduced[flows] - pricing.reduced[self._critical[self._choice[flows]]])
        margins /= (
            piece.sensitivities[flows] + piece.sensitivities[self._critical[self._choice[flows]]]
        )
        order = (
            np.argsort(margins)
            if size is None or size >= len(flows)
            else np.argpartition(margins, size)
        )
        size = size or _FIRST_SET
        # Each starts with the flows that are in most doubt.
        self._free, self._held = flows[order[:size]], flows[order[size:]]
        self._others = piece.others[self.room[piece.others] > 0]
        self._known = pricing.prices
        # Prices that run away, as they do where no flows exist, must not widen the box.
        costs = np.abs(piece.costs[piece.choice_of >= 0])
        usual = costs.sum() / max(1, len(costs))
        self.least_margin = np.clip(margins[order[:size]].max(initial=0), usual / 1000, usual / 2)

    def priced(self, prices: Floats) -> Pricing:
        """A row that no open flow touches keeps its known price, which makes cuts much deeper."""
        touched = self.piece.sizes @ self.room > 0
        return Pricing(self.piece, np.where(touched, prices, self._known))

    def add(self, positions: Indices) -> None:
        """Free the first of these held flows, so many that the set at most doubles."""
        positions = positions[: max(_FIRST_SET, len(self._free))]
        self._free = np.r_[self._free, self._held[positions]]
        self._held = np.delete(self._held, positions)

    def solve(self, box: float | None = None) -> tuple[Floats | None, Floats, Indices]:
        """The shares and the prices, or none and a ray; and which held flows these prove wrong."""
        piece, free = self.piece, self._free
        flows, places = np.r_[free, self._others], np.arange(len(free) + len(self._others))
        choices, choice = np.unique(self._choice[free], return_inverse=True)
        critical, own = self._critical[choices], places[: len(free)]
        factors = np.r_[np.ones(len(flows)), -np.ones(len(free))]
        at = np.r_[flows, critical[choice]], np.r_[places, own]
        moves = sparse.csc_array((factors, at), shape=(len(self.room), len(flows)))
        base = self._start - moves @ self._start[flows]
        taken = piece.on_flows @ base + self._taken
        programme = Programme()
        programme.add_columns(piece.costs @ moves, 0, self.room[flows])
        matrix = piece.on_flows @ moves
        if box is not None:
            # Slack that is bought and sold at the edges of the box keeps each price inside it.
            rows = np.flatnonzero(piece.typical)
            slack = sparse.diags_array(piece.typical * _SLACK, format="csc")[:, rows]
            worth = self._known @ slack
            programme.add_columns(box * _SLACK + np.r_[worth, -worth])
            matrix = sparse.hstack([matrix, slack, -slack])
        programme.add_rows(matrix, piece.lower - taken, piece.upper - taken)
        left = base[critical]
        programme.add_sums(
            len(choices), (choice, own, 1), lower=left - self.room[critical], upper=left
        )
        # A column of no consequence, because HiGHS takes no empty programme.
        programme.add_columns(np.zeros(1), 0, 1)
        lp = PreciseLp(programme, np.ones(len(programme.costs)))
        levels, duals = lp.solve(np.zeros(len(programme.row_lower)))
        prices = duals[: len(taken)]
        if box is not None:
            return levels, prices, free[:0]
        paid = prices @ piece.on_flows
        reduced = -paid if levels is None else piece.costs - paid
        values = reduced[self._critical]
        values[choices] += duals[len(taken) :]
        held = self._held
        gains = (values[self._choice[held]] - reduced[held]) * np.where(
            self._start[held] > 0, -1, 1
        )
        wrong = np.flatnonzero(gains > 1e-10 * (abs(reduced[held]) + abs(paid[held])))
        return None if levels is None else base + moves @ levels[: len(flows)], prices, wrong
