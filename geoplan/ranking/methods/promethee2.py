"""PROMETHEE II: net outranking flows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Floats
from geoplan.ranking.problem import Problem, frozen
from geoplan.ranking.ranks import AdditiveRanking


def ramp(differences: Floats, start: float, end: float, noise: float) -> Floats:
    """0 up to `start` and 1 from `end`; a step just after `start` where the two are equal."""
    if end - start <= noise:
        return (differences > start + noise).astype(float)
    rise = np.clip((differences - start) / (end - start), 0, 1)
    rise[differences <= start + noise] = 0
    rise[differences >= end - noise] = 1
    return rise


@dataclass(frozen=True, eq=False)
class PrometheeRanking(AdditiveRanking):
    """`normalised` holds each criterion's net flow: `strengths` less `weaknesses`."""

    strengths: Floats
    weaknesses: Floats

    @property
    def positive_flows(self) -> Floats:
        return self.strengths @ self.problem.weights

    @property
    def negative_flows(self) -> Floats:
        return self.weaknesses @ self.problem.weights

    @property
    def preferences(self) -> Floats:
        """The weighted preference for the row's alternative over the column's."""
        problem = self.problem
        total = np.zeros((len(problem.ids),) * 2)
        for j, criterion in enumerate(problem.criteria):
            lead = np.subtract.outer(problem.gains[:, j], problem.gains[:, j])
            total += problem.weights[j] * ramp(lead, *criterion.thresholds[:2], problem.noise[j])
        return total


def promethee2(problem: Problem) -> PrometheeRanking:
    """Score the mean preference over the others, less theirs over it: from −1 to 1.

    Preference rises linearly from `indifference` to `preference`, or is a step without them.
    """
    strengths, weaknesses = np.zeros(problem.values.shape), np.zeros(problem.values.shape)
    for j in np.flatnonzero(~problem.constant):
        shape = (*problem.criteria[j].thresholds[:2], problem.noise[j])
        strengths[:, j] = _mean_preference(problem.gains[:, j], *shape)
        weaknesses[:, j] = _mean_preference(-problem.gains[:, j], *shape)
    net = frozen(strengths - weaknesses)
    return PrometheeRanking(problem, net, frozen(strengths), frozen(weaknesses))


def _mean_preference(gains: Floats, indifference: float, preference: float, noise: float) -> Floats:
    """By sorting and running sums, so that thousands of sites need no table of pairs."""
    gains = gains - np.median(gains)
    ascending = np.sort(gains)
    behind = np.searchsorted(ascending, gains - indifference - noise)
    if preference - indifference <= noise:
        return behind / (len(gains) - 1)
    far_behind = np.searchsorted(ascending, gains - preference + noise).clip(max=behind)
    # Summed outwards from the median, so that an outlier cannot swamp the others' digits.
    middle = len(gains) // 2
    lower, upper = -np.cumsum(ascending[:middle][::-1])[::-1], np.cumsum(ascending[middle:])
    sums = np.concatenate([lower, [0], upper])
    leads = (behind - far_behind) * (gains - indifference) - (sums[behind] - sums[far_behind])
    return (far_behind + leads / (preference - indifference)) / (len(gains) - 1)
