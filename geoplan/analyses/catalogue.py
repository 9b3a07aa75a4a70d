"""Which analyses exist. Light to import, so that `geoplan --help` answers at once."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from geoplan.errors import InputError

if TYPE_CHECKING:
    from geoplan.analyses.declaration import Analysis


class Entry(NamedTuple):
    module: str
    summary: str


# Each module named here holds its declaration as ANALYSIS.
CATALOGUE = {
    "greenfield": Entry(
        "location.greenfield.analysis", "find the best position, with no candidates"
    ),
    "locate": Entry("location.analysis", "choose among candidate sites"),
    "candidates": Entry("location.candidates.analysis", "suggest sites where the demand is"),
    "design network": Entry("network.general.analysis", "any supply network of your own"),
    "design distribution": Entry("network.distribution.analysis", "plants, warehouses and regions"),
    "design returns": Entry(
        "network.returns.analysis", "collection points and depots over periods"
    ),
    "design waste": Entry("network.waste.analysis", "plants, sorting points and landfills"),
    "routes": Entry(
        "routing.alternative_routes.analysis",
        "find really different road routes between two places",
    ),
    "tours": Entry("routing.tours.analysis", "plan vehicle tours from sites"),
    "select-routes": Entry(
        "routing.selection.analysis", "choose the cheapest routes that serve everyone"
    ),
    "rank": Entry("ranking.analysis", "rank alternatives on many criteria"),
    "weights": Entry("ranking.weights.analysis", "turn pairwise comparisons into weights"),
}


def get_analysis(name: str) -> Analysis:
    """The analysis that the command of this name runs, such as "design waste"."""
    if name not in CATALOGUE:
        raise InputError(f'There is no analysis "{name}".', f"Use one of: {', '.join(CATALOGUE)}.")
    analysis: Analysis = import_module(f"geoplan.{CATALOGUE[name].module}").ANALYSIS
    return analysis
