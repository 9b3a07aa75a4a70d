"""Fronts, goals, sweeps and floors as results, for any analysis with several objectives."""

from geoplan.analyses.trade_offs.asking import FLOOR, GOALS, PARETO, SWEEP, asks_for_trade_offs
from geoplan.analyses.trade_offs.methods import trade_off
from geoplan.analyses.trade_offs.subject import Objective, Subject

__all__ = [
    "FLOOR",
    "GOALS",
    "PARETO",
    "SWEEP",
    "Objective",
    "Subject",
    "asks_for_trade_offs",
    "trade_off",
]
