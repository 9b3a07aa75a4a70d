"""Benders cuts without a linear programme, from prices on all rows but the choices.

Once those rows are priced, each choice is a continuous knapsack: it takes its cheapest columns, as
far as their switches allow. The cut is a Lagrangian bound, so it holds for any prices, and it
counts every column, whether or not a linear programme has ever seen it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from geoplan.arrays import Floats, Indices
from geoplan.solver.benders.decomposition import components
from geoplan.solver.benders.subproblems import Cut
from geoplan.solver.switched import SwitchedProgramme

_MOST_PIECES = 40
_FULL = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class ChoicePiece:
    """Flows that share no row with others, each as a share of its upper bound.

    The rows are lower ≤ on_flows·x + on_switches·y ≤ upper. `options` lists the flows of each
    choice, padded with −1. In `switches`, one past the last switch means always on.
    """

    number: int
    columns: Indices
    costs: Floats
    switches: Indices
    on_flows: sparse.csc_array
    on_switches: sparse.csr_array
    lower: Floats
    upper: Floats
    options: Indices
    others: Indices

    @cached_property
    def choice_of(self) -> Indices:
        """Each flow's choice, or −1."""
        choices = np.full(len(self.costs), -1)
        choices[self.options[self.options >= 0]] = np.nonzero(self.options >= 0)[0]
        return choices

    @cached_property
    def sizes(self) -> sparse.csr_array:
        return abs(self.on_flows).tocsr()

    @cached_property
    def typical(self) -> Floats:
        """For each row, the mean size of the options' factors in it; 0 if it has none."""
        factors = self.sizes[:, self.choice_of >= 0]
        return np.asarray(factors.sum(axis=1) / (factors > 0).sum(axis=1).clip(1))

    @cached_property
    def sensitivities(self) -> Floats:
        """How far each flow's reduced cost can move if every price moves by 1 ÷ `typical`."""
        steps = np.divide(1, self.typical, out=np.zeros(len(self.typical)), where=self.typical > 0)
        return np.asarray(steps @ self.sizes).clip(1e-12)


def pieces_of(model: SwitchedProgramme, rows: Indices, unit: float) -> list[ChoicePiece]:
    """The independent parts of these rows, with costs that count in `unit`."""
    count, whole = model.switch_count, model.matrix[rows]
    shares = whole[:, count:] @ sparse.diags_array(model.upper[count:])
    flow_labels, row_labels = components(shares)
    merged = np.full(sum(shares.shape), -1)
    merged[np.unique(row_labels)] = np.arange(len(np.unique(row_labels))) % _MOST_PIECES
    is_choice, pieces = np.isin(rows, model.choices), []
    for number in range(merged.max() + 1):
        flows, own = np.flatnonzero(merged[flow_labels] == number), merged[row_labels] == number
        choices, priced = shares[own & is_choice][:, flows], own & ~is_choice
        widths = np.diff(choices.indptr)
        options = np.full((len(widths), widths.max(initial=1)), -1)
        options[np.arange(options.shape[1]) < widths[:, None]] = choices.indices
        pieces.append(
            ChoicePiece(
                number,
                flows + count,
                (model.costs * model.upper)[flows + count] / unit,
                model.switches[flows] % (count + 1),
                shares[priced][:, flows].tocsc(),
                whole[priced][:, :count],
                model.row_lower[rows[priced]],
                model.row_upper[rows[priced]],
                options,
                np.flatnonzero(np.bincount(choices.indices, minlength=len(flows)) == 0),
            )
        )
    return pieces


class Pricing:
    """A piece under one set of prices. A `ray` leaves out the costs, and so tests feasibility."""

    def __init__(self, piece: ChoicePiece, prices: Floats, *, ray: bool = False) -> None:
        sides = np.where(prices > 0, piece.lower, piece.upper)
        self.prices, sides = (np.where(np.isfinite(sides), each, 0.0) for each in (prices, sides))
        self.piece, self._ray, self._constant = piece, ray, float(self.prices @ sides)
        self.reduced = (0 if ray else piece.costs) - self.prices @ piece.on_flows
        self._count = piece.on_switches.shape[1]
        reduced = np.append(self.reduced, np.inf)
        self.ranked = np.take_along_axis(piece.options, reduced[piece.options].argsort(axis=1), 1)
        self._ranked_costs = reduced[self.ranked]
        self._ranked_switches = np.append(piece.switches, self._count + 1)[self.ranked]
        others = piece.switches[piece.others], np.minimum(self.reduced[piece.others], 0)
        self._slopes = np.bincount(*others, self._count + 2).astype(float)
        self._slopes[: self._count] -= self.prices @ piece.on_switches

    def critical(self, switches: Floats) -> Indices:
        """For each choice, the rank of the option that completes it; −1 if too few are on."""
        room = np.r_[switches, 1, 0]
        rank, filled = np.full(len(self.ranked), -1), np.zeros(len(self.ranked))
        rows, first, width = np.arange(len(rank)), 0, 8
        # Most choices end among their first few options, so the far ones are seldom looked at.
        while len(rows) and first < self.ranked.shape[1]:
            sums = room[self._ranked_switches[rows, first : first + width]].cumsum(axis=1)
            sums += filled[rows, None]
            filled[rows], done = sums[:, -1], sums[:, -1] >= _FULL
            rank[rows[done]] = first + (sums[done] < _FULL).sum(axis=1)
            rows, first, width = rows[~done], first + width, 2 * width
        return rank

    def cut(self, switches: Floats) -> Cut:
        """The strongest cut at these switches. If a choice cannot be met, a cut that says so."""
        count, rank = self._count, self.critical(switches)
        if (rank < 0).any():
            unmet = self._ranked_switches[rank < 0]
            worst = unmet[np.r_[switches, 1, 0][unmet].sum(axis=1).argmin()]
            return Cut(1.0, -np.isin(np.arange(count), worst).astype(float))
        starts = np.arange(len(rank)) * self.ranked.shape[1]
        values = self._ranked_costs.ravel()[starts + rank]
        cheaper = np.arange(rank.sum()) + np.repeat(starts - rank.cumsum() + rank, rank)
        gains = self._ranked_costs.ravel()[cheaper] - np.repeat(values, rank)
        slopes = self._slopes + np.bincount(
            self._ranked_switches.ravel()[cheaper], gains, count + 2
        )
        constant = self._constant + float(values.sum() + slopes[count])
        if not self._ray:
            return Cut(constant, slopes[:count], self.piece.number)
        size = max(abs(constant), abs(slopes[:count]).max()) or 1.0
        return Cut(constant / size, slopes[:count] / size)
