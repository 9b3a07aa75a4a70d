"""The only code that runs PuLP and HiGHS, and the methods for several objectives."""

from geoplan.solver.proof import Cause, Proof, Search

__all__ = ["Cause", "Proof", "Search"]
