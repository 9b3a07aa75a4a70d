"""Rank alternatives on many criteria: `muz(read_problem(alternatives, criteria)).scores`."""

from geoplan.ranking.closeness import topsis
from geoplan.ranking.criterion import Criterion
from geoplan.ranking.electre import distil, electre3
from geoplan.ranking.fuzzy import defuzzify, fuzzy_saw
from geoplan.ranking.methods import rank
from geoplan.ranking.outcome import Ranking
from geoplan.ranking.pairwise import priorities
from geoplan.ranking.problem import Problem
from geoplan.ranking.promethee import promethee2
from geoplan.ranking.reading import hierarchy_weights, read_problem
from geoplan.ranking.sensitivity import compare_methods, rank_frequencies, stability_intervals
from geoplan.ranking.shares import ahp
from geoplan.ranking.unitarization import muz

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
]
