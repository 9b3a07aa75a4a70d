"""TOPSIS: closeness to the ideal alternative."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Floats
from geoplan.ranking.problem import Problem, frozen
from geoplan.ranking.ranks import ScoredRanking


@dataclass(frozen=True, eq=False)
class TopsisRanking(ScoredRanking):
    """`normalised`, and its `ideal` and `worst` rows, are before weighting."""

    normalised: Floats
    ideal: Floats
    worst: Floats

    @property
    def to_ideal(self) -> Floats:
        return self._distances(self.ideal, self.problem.weights)

    @property
    def to_worst(self) -> Floats:
        return self._distances(self.worst, self.problem.weights)

    def scores_under(self, weights: Floats) -> Floats:
        to_worst = self._distances(self.worst, weights)
        span = to_worst + self._distances(self.ideal, weights)
        return np.divide(to_worst, span, out=np.full(span.shape, 0.5), where=span > 0)

    @property
    def contributions(self) -> Floats:
        """The score, split as the squared distance from the worst is."""
        squares = ((self.normalised - self.worst) * self.problem.weights) ** 2
        squares[squares.sum(axis=1) == 0] = self.problem.weights
        return self.scores[:, None] * squares / squares.sum(axis=1, keepdims=True)

    def _distances(self, point: Floats, weights: Floats) -> Floats:
        return np.sqrt(weights**2 @ ((self.normalised - point) ** 2).T)


def topsis(problem: Problem) -> TopsisRanking:
    """Score d⁻ ÷ (d⁺ + d⁻), the weighted distances from the worst and the ideal point.

    Each column is divided by its Euclidean length. If nothing differs, every score is 0.5.
    """
    varied = ~problem.constant
    # Scaled first, so that the squares of tiny values do not vanish.
    x = problem.measures[:, varied] / np.abs(problem.measures[:, varied]).max(axis=0)
    normalised = np.zeros(problem.measures.shape)
    normalised[:, varied] = x / np.linalg.norm(x, axis=0)
    low, high = normalised.min(axis=0), normalised.max(axis=0)
    ideal, worst = np.where(problem.maximised, high, low), np.where(problem.maximised, low, high)
    return TopsisRanking(problem, frozen(normalised), frozen(ideal), frozen(worst))
