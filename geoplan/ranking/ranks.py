"""What every method answers: ranks, and the means to rank again under other weights."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geoplan.arrays import Floats
from geoplan.ranking.problem import Integers, Problem, frozen

# Scores are of order 1; two that differ by less than this are tied.
TIE = 1e-11


def ranks_of(scores: Floats) -> Integers:
    """Ranks along the last axis, the highest score first. Ties share a rank (1, 1, 3)."""
    order = np.argsort(-scores, axis=-1)
    descending = np.take_along_axis(scores, order, axis=-1)
    starts = np.diff(descending, axis=-1, prepend=np.inf) < -TIE
    places = np.where(starts, np.arange(1, scores.shape[-1] + 1), 0)
    ranks = np.empty(scores.shape, dtype=np.int64)
    np.put_along_axis(ranks, order, np.maximum.accumulate(places, axis=-1), axis=-1)
    return ranks


@dataclass(frozen=True, eq=False)
class Ranking(ABC):
    """Arrays follow `problem.ids` down and `problem.criteria` across."""

    problem: Problem

    @abstractmethod
    def ranks_under(self, weights: Floats) -> Integers:
        """A row of ranks for each row of weights."""

    @cached_property
    def ranks(self) -> Integers:
        return frozen(self.ranks_under(self.problem.weights[None])[0])

    @cached_property
    def order(self) -> Integers:
        """Row positions, best first; equal ranks go by id, so that row order plays no part."""
        return frozen(np.lexsort((np.array(self.problem.ids), self.ranks)))

    @property
    def winners(self) -> tuple[str, ...]:
        """Everyone with rank 1."""
        return tuple(self.problem.ids[row] for row in self.order if self.ranks[row] == 1)


@dataclass(frozen=True, eq=False)
class ScoredRanking(Ranking):
    """A ranking by a score, of which more is better."""

    @abstractmethod
    def scores_under(self, weights: Floats) -> Floats:
        """A row of scores for each row of weights."""

    @property
    @abstractmethod
    def contributions(self) -> Floats:
        """Each criterion's part of each score. A row sums to the score."""

    @cached_property
    def scores(self) -> Floats:
        return frozen(self.scores_under(self.problem.weights[None])[0])

    def ranks_under(self, weights: Floats) -> Integers:
        return ranks_of(self.scores_under(weights))


@dataclass(frozen=True, eq=False)
class AdditiveRanking(ScoredRanking):
    """A ranking whose score is the weighted sum of the `normalised` table."""

    normalised: Floats

    def scores_under(self, weights: Floats) -> Floats:
        return weights @ self.normalised.T

    @property
    def contributions(self) -> Floats:
        return self.normalised * self.problem.weights
