"""The analysis `rank`: alternatives and criteria to a ranking, and how sure it is."""

from geoplan.analyses.rank.analysis import ANALYSIS
from geoplan.analyses.rank.handover import rankable, starter_criteria

__all__ = ["ANALYSIS", "rankable", "starter_criteria"]
