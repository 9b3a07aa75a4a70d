"""Benders decomposition, for models in which a few binaries switch on many flows."""

from geoplan.solver.benders.branch_and_cut import solve_by_decomposition

__all__ = ["solve_by_decomposition"]
