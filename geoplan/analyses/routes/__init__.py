"""The analysis `routes`: really different ways between two places, ranked."""

from geoplan.analyses.routes.analysis import ANALYSIS

__all__ = ["ANALYSIS"]
