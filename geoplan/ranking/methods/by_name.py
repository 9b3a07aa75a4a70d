"""The methods by name."""

from __future__ import annotations

import numpy as np

from geoplan.errors import InputError
from geoplan.ranking.methods.ahp import ahp
from geoplan.ranking.methods.electre3 import electre3
from geoplan.ranking.methods.fuzzy_saw import fuzzy_saw
from geoplan.ranking.methods.promethee2 import promethee2
from geoplan.ranking.methods.topsis import topsis
from geoplan.ranking.methods.zero_unitarization import zero_unitarization
from geoplan.ranking.problem import Problem
from geoplan.ranking.ranks import Ranking

METHODS = {
    "muz": "Zero unitarization",
    "ahp": "AHP",
    "fuzzy-saw": "Fuzzy SAW",
    "electre3": "ELECTRE III",
    "topsis": "TOPSIS",
    "promethee2": "PROMETHEE II",
}


def rank(
    problem: Problem,
    method: str = "muz",
    *,
    unweighted: bool = False,
    defuzzifier: str = "cog",
    rcom_lambda: float = 0.5,
) -> Ranking:
    """Rank by the method of that name. `unweighted` counts every criterion alike."""
    if method not in METHODS:
        raise InputError(f'There is no method "{method}".', f"Use {', '.join(METHODS)}.")
    if method == "muz":
        return zero_unitarization(problem, unweighted=unweighted)
    if unweighted:
        problem = problem.with_weights(np.ones(len(problem.criteria)))
    if method == "fuzzy-saw":
        return fuzzy_saw(problem, rule=defuzzifier, rcom_lambda=rcom_lambda)
    plain = {"ahp": ahp, "electre3": electre3, "topsis": topsis, "promethee2": promethee2}
    return plain[method](problem)
