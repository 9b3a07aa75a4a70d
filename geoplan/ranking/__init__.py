"""Rank alternatives on many criteria: `topsis(read_problem(alternatives, criteria)).scores`."""

from geoplan.ranking.criterion import Criterion
from geoplan.ranking.from_tables import hierarchy_weights, read_problem
from geoplan.ranking.methods.ahp import ahp
from geoplan.ranking.methods.by_name import rank
from geoplan.ranking.methods.electre3 import distil, electre3
from geoplan.ranking.methods.fuzzy_saw import defuzzify, fuzzy_saw
from geoplan.ranking.methods.promethee2 import promethee2
from geoplan.ranking.methods.topsis import topsis
from geoplan.ranking.methods.zero_unitarization import zero_unitarization
from geoplan.ranking.problem import Problem
from geoplan.ranking.ranks import Ranking
from geoplan.ranking.sensitivity import compare_methods, rank_frequencies, stability_intervals
from geoplan.ranking.weights.pairwise import priorities

muz = zero_unitarization  # Its Polish abbreviation.

__all__ = [
    "Criterion",
    "Problem",
    "Ranking",
    "ahp",
    "compare_methods",
    "defuzzify",
    "distil",
    "electre3",
    "fuzzy_saw",
    "hierarchy_weights",
    "muz",
    "priorities",
    "promethee2",
    "rank",
    "rank_frequencies",
    "read_problem",
    "stability_intervals",
    "topsis",
    "zero_unitarization",
]
