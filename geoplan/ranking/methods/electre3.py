"""ELECTRE III: outranking with vetoes, and an order in which some pairs stay incomparable."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.ranking.methods.electre3_distillation import EQUAL, extraction_steps
from geoplan.ranking.methods.promethee2 import ramp
from geoplan.ranking.problem import Integers, Problem, frozen
from geoplan.ranking.ranks import Ranking


@dataclass(frozen=True, eq=False)
class Preorder:
    """Each alternative's class in both distillations (0 is the best), and their intersection."""

    descending: Integers
    ascending: Integers

    @cached_property
    def at_least(self) -> Flags:
        """Whether the row's alternative is above the column's or tied with it."""
        down, up = self.descending, self.ascending
        return frozen((down[:, None] <= down) & (up[:, None] <= up))

    @property
    def above(self) -> Flags:
        return self.at_least & ~self.at_least.T

    @property
    def ranks(self) -> Integers:
        """1 + the number strictly above. A lower rank alone does not mean beaten."""
        return 1 + self.above.sum(axis=0)

    @property
    def incomparable(self) -> list[tuple[int, int]]:
        """The pairs of positions that the two distillations put in opposite orders."""
        pairs = np.argwhere(np.triu(~self.at_least & ~self.at_least.T))
        return [(a, b) for a, b in pairs.tolist()]

    def graph(self) -> tuple[list[list[int]], list[int], list[tuple[int, int]]]:
        """Nodes of tied positions, best first; their levels; the edges that no path implies."""
        tied: dict[tuple[int, int], list[int]] = {}
        for row in np.lexsort((self.ascending, self.descending, self.ranks)).tolist():
            tied.setdefault((self.descending[row], self.ascending[row]), []).append(row)
        nodes = list(tied.values())
        heads = [node[0] for node in nodes]
        above = self.above[np.ix_(heads, heads)]
        levels = np.zeros(len(nodes), dtype=int)
        for node in range(len(nodes)):
            levels[node] = levels[above[:, node]].max(initial=-1) + 1
        implied = above.astype(np.float32) @ above.astype(np.float32) > 0
        return nodes, levels.tolist(), [(a, b) for a, b in np.argwhere(above & ~implied).tolist()]


def distil(credibility: ArrayLike) -> Preorder:
    """Both distillations of a credibility matrix, with s(λ) = 0.3 − 0.15λ."""
    matrix = np.array(credibility, dtype=float, order="C")
    square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1] > 0
    if not (square and matrix.min() >= 0 and matrix.max() <= 1):
        raise InputError("This is no credibility matrix.", "Give a square of values from 0 to 1.")
    return _preorder(matrix, repeated=False)


def _preorder(credibility: Floats, *, repeated: bool) -> Preorder:
    down, up = extraction_steps(credibility, repeated=repeated)
    return Preorder(frozen(down - 1), frozen(up.max() - up))


@dataclass(frozen=True, eq=False)
class ElectreRanking(Ranking):
    """There is no score. In each matrix the row's alternative outranks the column's.

    `partial_concordance` and `discordance` are criteria × alternatives × alternatives.
    """

    partial_concordance: Floats
    discordance: Floats

    @property
    def concordance(self) -> Floats:
        return self._concordance(self.problem.weights)

    @cached_property
    def credibility(self) -> Floats:
        return frozen(self._credibility(self.problem.weights))

    @cached_property
    def preorder(self) -> Preorder:
        return distil(self.credibility)

    @cached_property
    def ranks(self) -> Integers:
        return frozen(self.preorder.ranks)

    @property
    def descending(self) -> list[list[str]]:
        """Classes of ids, best first."""
        return self._classes(self.preorder.descending)

    @property
    def ascending(self) -> list[list[str]]:
        """Classes of ids, best first."""
        return self._classes(self.preorder.ascending)

    @property
    def incomparable(self) -> list[tuple[str, str]]:
        ids = self.problem.ids
        pairs = [(ids[a], ids[b]) for a, b in self.preorder.incomparable]
        return sorted((min(pair), max(pair)) for pair in pairs)

    def ranks_under(self, weights: Floats) -> Integers:
        return np.array([_preorder(self._credibility(row), repeated=True).ranks for row in weights])

    def _concordance(self, weights: Floats) -> Floats:
        size = len(self.problem.ids)
        total = weights @ self.partial_concordance.reshape(len(weights), -1)
        # The weights' sum can miss 1 by a rounding.
        return np.where(total > 1 - 1e-12, 1, total).reshape(size, size)

    def _credibility(self, weights: Floats) -> Floats:
        """C × Π (1 − D) ÷ (1 − C) over the criteria with D > C."""
        concordance = self._concordance(weights)
        factors = np.ones(self.discordance.shape)
        opposed = self.discordance > concordance + EQUAL
        np.divide(1 - self.discordance, 1 - concordance, out=factors, where=opposed)
        return concordance * factors.prod(axis=0)

    def _classes(self, places: Integers) -> list[list[str]]:
        classes: list[list[str]] = [[] for _ in range(places.max() + 1)]
        for name, place in sorted(zip(self.problem.ids, places, strict=True)):
            classes[place].append(name)
        return classes


def electre3(problem: Problem) -> ElectreRanking:
    """Build the credibility that each alternative is at least as good as another, and distil it.

    As a falls behind b, concordance drops from 1 at `indifference` to 0 at `preference`, and
    discordance rises from there to 1 at `veto`. A veto holds whatever its criterion's weight.
    """
    size = len(problem.ids)
    # Memory grows with the square of the alternatives, and time with the cube.
    check_limit("electre_alternatives", size, source=problem.source)
    concordance = np.ones((len(problem.criteria), size, size))
    discordance = np.zeros(concordance.shape)
    for j in np.flatnonzero(~problem.constant):
        indifference, preference, veto = problem.criteria[j].thresholds
        behind = problem.gains[:, j] - problem.gains[:, j, None]
        concordance[j] -= ramp(behind, indifference, preference, problem.noise[j])
        if np.isfinite(veto):
            discordance[j] = ramp(behind, preference, veto, problem.noise[j])
    concordance.flags.writeable = discordance.flags.writeable = False
    return ElectreRanking(problem, concordance, discordance)
