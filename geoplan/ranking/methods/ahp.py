"""AHP's last step: the alternatives' shares under each criterion, weighted and summed."""

from __future__ import annotations

import numpy as np

from geoplan.ranking.problem import Problem, frozen
from geoplan.ranking.ranks import AdditiveRanking


def ahp(problem: Problem) -> AdditiveRanking:
    """Sum weight × share. A share is x ÷ Σx, on 1/x when minimised, or a pairwise priority.

    The weights are the problem's; `hierarchy_weights` derives them from comparisons.
    """
    measured = ~problem.constant & [name not in problem.judged for name in problem.names]
    x = problem.measures
    problem.refuse(
        measured & ~problem.maximised & (x <= problem.noise),
        "AHP divides by a minimised value, or by the distance from a target, so that must be "
        "above 0.",
        "Use the method muz, topsis, promethee2 or electre3.",
    )
    problem.refuse(
        measured & (x < 0),
        "AHP takes shares of a total, so a value cannot be negative.",
        "Use the method muz, topsis, promethee2 or electre3.",
    )
    merits = np.ones(x.shape)
    for j, name in enumerate(problem.names):
        if name in problem.judged:
            merits[:, j] = problem.judged[name]
        elif measured[j]:
            merits[:, j] = x[:, j] if problem.maximised[j] else x[:, j].min() / x[:, j]
    return AdditiveRanking(problem, frozen(merits / merits.sum(axis=0)))
