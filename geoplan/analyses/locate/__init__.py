"""`locate`: which of these candidates to open."""

from geoplan.analyses.declaration import Analysis, Input
from geoplan.analyses.locate.answer import answer, score_picked
from geoplan.analyses.locate.options import OPTIONS
from geoplan.analyses.trade_offs import GOALS
from geoplan.tables.specs import CUSTOMERS, MATRIX, SITES

__all__ = ["ANALYSIS", "score_picked"]

ANALYSIS = Analysis(
    "locate",
    "Choose sites",
    "Choose which candidate sites to open. With neither sites nor a matrix, the customers' own "
    "places are the candidates.",
    (Input(CUSTOMERS, required=True, positional=True), Input(SITES), Input(MATRIX), GOALS),
    OPTIONS,
    answer,
)
