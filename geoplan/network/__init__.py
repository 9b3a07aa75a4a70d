"""Whole networks from arrays: distribution, returns and waste.

For tables and maps, use `geoplan.analyses.get_analysis("design distribution")` and its like.
"""

from geoplan.multiobjective.goal_programming import Goal
from geoplan.network.distribution.problem import DistributionProblem
from geoplan.network.facilities import Facilities
from geoplan.network.returns.problem import ReturnsProblem
from geoplan.network.solving import best_plan, goal_plan, pareto_front, shortfalls, weight_sweep
from geoplan.network.waste.problem import WasteProblem

__all__ = [
    "DistributionProblem",
    "Facilities",
    "Goal",
    "ReturnsProblem",
    "WasteProblem",
    "best_plan",
    "goal_plan",
    "pareto_front",
    "shortfalls",
    "weight_sweep",
]
