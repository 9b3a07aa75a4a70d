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


# Each module of this package named here holds its declaration as ANALYSIS.
CATALOGUE = {
    "greenfield": Entry("greenfield", "find the best position, with no candidates"),
    "locate": Entry("locate", "choose among candidate sites"),
    "design distribution": Entry("networks.distribution", "plants, warehouses and regions"),
    "design returns": Entry("networks.returns", "collection points and depots over periods"),
    "design waste": Entry("networks.waste", "plants, sorting points and landfills"),
    "routes": Entry("routes", "find really different road routes between two places"),
    "tours": Entry("tours", "plan vehicle tours from sites"),
    "select-routes": Entry("select_routes", "choose the cheapest routes that serve everyone"),
    "rank": Entry("rank", "rank alternatives on many criteria"),
    "weights": Entry("weights", "turn pairwise comparisons into weights"),
}


def get_analysis(name: str) -> Analysis:
    """The analysis that the command of this name runs, such as "design waste"."""
    if name not in CATALOGUE:
        raise InputError(f'There is no analysis "{name}".', f"Use one of: {', '.join(CATALOGUE)}.")
    analysis: Analysis = import_module(f"geoplan.analyses.{CATALOGUE[name].module}").ANALYSIS
    return analysis
