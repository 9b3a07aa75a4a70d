"""The declaration of `rank`, and its steps."""

from __future__ import annotations

from dataclasses import replace

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.ranking.distance_criteria import measure_candidates
from geoplan.ranking.from_request import read_instance
from geoplan.ranking.intermediate_tables import with_intermediate_tables
from geoplan.ranking.options import MEASURING_OPTIONS, METHOD_OPTIONS, SENSITIVITY_OPTIONS
from geoplan.ranking.result import answer
from geoplan.ranking.sensitivity_result import with_sensitivity
from geoplan.ranking.specs import ALTERNATIVES, COMPARISONS, CRITERIA
from geoplan.results import Result
from geoplan.results.background_roads import with_roads
from geoplan.tables.specs import CUSTOMERS, MATRIX


def solve(request: Request) -> Result:
    instance = read_instance(request, measure_candidates(request))
    result = answer(instance)
    if instance.ranking is None:
        return result
    result = with_sensitivity(result, instance, instance.ranking)
    result = with_intermediate_tables(result, instance, instance.ranking)
    travel = instance.candidates.travel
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
    (*METHOD_OPTIONS, *MEASURING_OPTIONS, *SENSITIVITY_OPTIONS),
    solve,
    examples=(
        "sites.csv criteria.csv -o out",
        "sites.csv criteria.csv --method topsis --customers customers.csv",
    ),
)
