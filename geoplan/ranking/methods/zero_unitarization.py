"""Zero unitarization (MUZ)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Floats
from geoplan.ranking.criterion import Criterion
from geoplan.ranking.problem import Problem, frozen
from geoplan.ranking.ranks import TIE, AdditiveRanking


@dataclass(frozen=True, eq=False)
class MuzRanking(AdditiveRanking):
    """`normalised` is z. `total_weight` is 1, or the number of criteria for the plain sum Q."""

    total_weight: float = 1.0

    def scores_under(self, weights: Floats) -> Floats:
        return super().scores_under(weights) * self.total_weight

    @property
    def contributions(self) -> Floats:
        return super().contributions * self.total_weight

    @property
    def classes(self) -> tuple[str, ...]:
        """best, average or worst: the third of the range of scores. A border counts upwards."""
        behind = self.scores.max() - self.scores - TIE
        third = np.ptp(self.scores) / 3
        return tuple(
            "best" if gap <= third else "average" if gap <= 2 * third else "worst" for gap in behind
        )


def zero_unitarization(problem: Problem, *, unweighted: bool = False) -> MuzRanking:
    """Scale each criterion to z from 0 (worst) to 1 (best), and sum weight × z.

    With a target, z rises from 0 at the least value to 1 at the target and falls to 0 at the
    largest. With a `scale` k, the range is 1 to k. A value that all share has z = 1. `unweighted`
    gives the plain sum Q.
    """
    tops = np.array([criterion.scale or np.nan for criterion in problem.criteria])
    problem.refuse(
        ~np.isnan(tops) & ((problem.values < 1) | (problem.values > tops)),
        "This score is outside its criterion's scale.",
        "Use a score from 1 to the scale's top, or empty the criterion's scale.",
    )
    columns = zip(problem.criteria, problem.values.T, problem.noise, strict=True)
    z = frozen(np.column_stack([_unitarize(*column) for column in columns]))
    if unweighted:
        count = len(problem.criteria)
        return MuzRanking(problem.with_weights(np.ones(count)), z, count)
    return MuzRanking(problem, z)


def _unitarize(criterion: Criterion, x: Floats, noise: float) -> Floats:
    low, high = (1.0, criterion.scale) if criterion.scale else (x.min(), x.max())
    if high - low <= noise:
        return np.ones(len(x))
    best = {"max": high, "min": low, "target": criterion.target or 0.0}[criterion.direction]
    z = np.ones(len(x))
    below, above = x < best, x > best
    z[below] = (x[below] - low) / (best - low)
    z[above] = (high - x[above]) / (high - best)
    return z
