"""Facility location on a cost matrix; and where to build, with no candidates."""

from geoplan.analyses.fuel import fuel_rate
from geoplan.location.alternatives import cost_distance_front, curve_over_p, next_best
from geoplan.location.formulation import write_mps
from geoplan.location.from_arrays import make_problem
from geoplan.location.functions import fixed_cost, max_cover, p_center, p_median, set_cover
from geoplan.location.greenfield.centres import Centres, centre_of_gravity, weber_points
from geoplan.location.infeasibility.relaxing_limits import solve
from geoplan.location.plan import Plan

__all__ = [
    "Centres",
    "Plan",
    "centre_of_gravity",
    "cost_distance_front",
    "curve_over_p",
    "fixed_cost",
    "fuel_rate",
    "make_problem",
    "max_cover",
    "next_best",
    "p_center",
    "p_median",
    "set_cover",
    "solve",
    "weber_points",
    "write_mps",
]
