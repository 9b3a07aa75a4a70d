"""The ranking panel: weights, criteria and comparisons on one side, their outcome on the other."""

from .panel import RankingPanel

__all__ = ["RankingPanel"]
