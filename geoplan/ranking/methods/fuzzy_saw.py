"""Simple additive weighting on ordered fuzzy numbers (f0, f1, g1, g0)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.ranking.problem import Problem, frozen
from geoplan.ranking.ranks import ScoredRanking

DEFUZZIFIERS = ("cog", "gm", "mom", "fom", "lom", "rcom")


def defuzzify(numbers: ArrayLike, rule: str = "cog", *, rcom_lambda: float = 0.5) -> Floats:
    """One crisp value for each ordered fuzzy number along the last axis.

    fom is f1, lom is g1, mom their mean, rcom λ·f1 + (1 − λ)·g1, cog the centre of gravity, and
    gm the geometric mean: where the diagonals cross. A crisp number gives itself.
    """
    _check_rule(rule, rcom_lambda)
    f0, f1, g1, g0 = np.moveaxis(np.asarray(numbers, dtype=float), -1, 0)
    shares_of_f1 = {"fom": 1.0, "lom": 0.0, "mom": 0.5, "rcom": rcom_lambda}
    if rule in shares_of_f1:
        return shares_of_f1[rule] * f1 + (1 - shares_of_f1[rule]) * g1
    # Measured from f1, or the squares of a narrow number would cancel into noise.
    origin, f0, g1, g0 = f1, f0 - f1, g1 - f1, g0 - f1
    width = g1 + g0 - f0
    moment = (g1 * g1 + g1 * g0 + g0 * g0 - f0 * f0) / 3 if rule == "cog" else g1 * g0
    return origin + np.divide(moment, width, out=np.zeros_like(width), where=width != 0)


@dataclass(frozen=True, eq=False)
class FuzzyRanking(ScoredRanking):
    """`numbers` and `normalised` are alternatives × criteria × (f0, f1, g1, g0)."""

    numbers: Floats
    normalised: Floats
    rule: str
    rcom_lambda: float

    @property
    def fuzzy_scores(self) -> Floats:
        """Alternatives × (f0, f1, g1, g0)."""
        return self.problem.weights @ self.normalised

    def scores_under(self, weights: Floats) -> Floats:
        return self._crisp(weights @ self.normalised).T

    @property
    def contributions(self) -> Floats:
        # cog and gm are not quite additive; the remainder belongs to the criteria with a spread.
        weighted = self.normalised * self.problem.weights[:, None]
        parts, widths = self._crisp(weighted), np.ptp(weighted, axis=2)
        total = widths.sum(axis=1, keepdims=True)
        remainder = (self.scores - parts.sum(axis=1))[:, None]
        return parts + remainder * widths / np.where(total > 0, total, 1)

    def _crisp(self, numbers: Floats) -> Floats:
        return defuzzify(numbers, self.rule, rcom_lambda=self.rcom_lambda)


def fuzzy_saw(problem: Problem, *, rule: str = "cog", rcom_lambda: float = 0.5) -> FuzzyRanking:
    """Spread each value by its criterion's core and support, normalise, weight and defuzzify.

    Maximised components are divided by the largest g0; minimised, the smallest g0 is divided by
    each. A criterion that is the same everywhere counts as a crisp 1.
    """
    _check_rule(rule, rcom_lambda)
    core, support = np.array([criterion.spreads for criterion in problem.criteria]).T
    offsets = np.column_stack([-support, -core, core, support])
    numbers = problem.measures[..., None] + np.where(problem.maximised[:, None], offsets, -offsets)
    g0 = numbers[..., 3]
    up, down = problem.maximised & ~problem.constant, ~problem.maximised & ~problem.constant
    problem.refuse(
        down & (g0 <= problem.noise),
        "Fuzzy SAW divides by a minimised value (or the distance from a target) less its support, "
        "so that must be above 0.",
        "Lower the criterion's support, or use the method muz, topsis, promethee2 or electre3.",
    )
    problem.refuse(
        up & (g0.max(axis=0) <= problem.noise) & (g0 == g0.max(axis=0)),
        "Fuzzy SAW divides by the largest value plus its support, so that must be above 0.",
        "Use the method muz, topsis, promethee2 or electre3.",
    )
    normalised = np.ones(numbers.shape)
    normalised[:, up] = numbers[:, up] / g0[:, up].max(axis=0)[:, None]
    normalised[:, down] = g0[:, down].min(axis=0)[:, None] / numbers[:, down]
    return FuzzyRanking(problem, frozen(numbers), frozen(normalised), rule, rcom_lambda)


def _check_rule(rule: str, rcom_lambda: float) -> None:
    if rule not in DEFUZZIFIERS:
        raise InputError(f'There is no defuzzifier "{rule}".', f"Use {', '.join(DEFUZZIFIERS)}.")
    if not 0 <= rcom_lambda <= 1:
        raise InputError(f"The λ of rcom is {rcom_lambda:g}.", "Use a share from 0 to 1.")
