"""The declaration of `rank`, and its steps."""

from __future__ import annotations

from dataclasses import replace

from geoplan.analyses.backdrop import with_roads
from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.rank.answer import answer
from geoplan.analyses.rank.measuring import measure_candidates
from geoplan.analyses.rank.options import MEASURING_OPTIONS, METHOD_OPTIONS, SURENESS_OPTIONS
from geoplan.analyses.rank.setting import build_setting
from geoplan.analyses.rank.sureness import with_sureness
from geoplan.analyses.rank.workings import with_workings
from geoplan.ranking.specs import ALTERNATIVES, COMPARISONS, CRITERIA
from geoplan.results import Result
from geoplan.tables.specs import CUSTOMERS, MATRIX


def solve(request: Request) -> Result:
    setting = build_setting(request, measure_candidates(request))
    result = answer(setting)
    if setting.ranking is None:
        return result
    result = with_sureness(result, setting, setting.ranking)
    result = with_workings(result, setting, setting.ranking)
    travel = setting.candidates.travel
    return with_roads(result, travel) if travel else result


ANALYSIS = Analysis(
    "rank",
    "Rank on many criteria",
    "Rank sites, plans or routes on many criteria, and see how sure the winner is. With customers, "
    "each site gains the columns transport_cost, mean_distance and longest_distance.",
    (
        Input(ALTERNATIVES, required=True, positional=True),
        Input(CRITERIA, required=True, positional=True),
        Input(COMPARISONS),
        Input(replace(CUSTOMERS, help="The places to serve, from which each site is measured.")),
        Input(MATRIX),
    ),
    (*METHOD_OPTIONS, *MEASURING_OPTIONS, *SURENESS_OPTIONS),
    solve,
    examples=(
        "sites.csv criteria.csv -o out",
        "sites.csv criteria.csv --method topsis --customers customers.csv",
    ),
)
