"""Hands the routes to the analysis `rank`."""

from __future__ import annotations

from pandas import DataFrame

from geoplan.analyses.declaration import Request
from geoplan.errors import InputError
from geoplan.ranking.analysis import ANALYSIS as RANK
from geoplan.ranking.cells import loose
from geoplan.ranking.options import METHOD_OPTIONS
from geoplan.results import Result
from geoplan.tables import cell_error

# Fuel and mean speed follow from length and time, and would count them twice.
_USUAL_CRITERIA = {
    "minutes": ("min", 4),
    "km": ("min", 2),
    "toll_km": ("min", 1),
    "signals": ("min", 1),
    "paved_share": ("max", 1),
    "rest_stops": ("max", 1),
}
_DIVIDING_METHODS = ("ahp", "fuzzy-saw")


def criteria_for(request: Request, routes: DataFrame) -> DataFrame:
    """The user's criteria, or else those usual ones in which these routes differ."""
    if "criteria" in request.tables:
        _refuse_unfilled(request.tables["criteria"], routes)
        return request.tables["criteria"]
    if "comparisons" in request.tables:
        raise InputError(
            "Comparisons need the criteria that they compare.",
            "Give --criteria too, with the columns criterion and direction.",
        )
    names = [name for name in _USUAL_CRITERIA if name in routes]
    names = [name for name in names if routes[name].round(9).nunique() > 1] or ["minutes"]
    method = request.options["method"]
    for name in names[:] if method in _DIVIDING_METHODS else ():
        if _USUAL_CRITERIA[name][0] == "min" and (routes[name] == 0).any():
            names.remove(name)
            request.monitor.warn(
                f"{name} is not ranked on: it has a 0, and {method} divides by it."
            )
    rows = [(name, *_USUAL_CRITERIA[name]) for name in names or ["minutes"]]
    if len(routes) > 1:
        weights = ", ".join(f"{name} {weight}" for name, _, weight in rows)
        request.monitor.note(f"With no --criteria, the weights are geoplan's own: {weights}.")
    return DataFrame(
        rows, columns=["criterion", "direction", "weight"], index=range(1, len(rows) + 1)
    )


def _refuse_unfilled(criteria: DataFrame, routes: DataFrame) -> None:
    from geoplan.roads.route_criteria import MAP_COLUMNS

    for position, name in enumerate(criteria["criterion"]):
        if loose(name) in MAP_COLUMNS and loose(name) not in routes:
            problem = "The map cannot fill this column for these routes."
            raise cell_error(criteria, position, "criterion", problem, "Remove the criterion.")


def rank_routes(request: Request, routes: DataFrame, criteria: DataFrame) -> Result:
    options = {option.name: request.options[option.name] for option in METHOD_OPTIONS}
    tables = {**request.tables, "alternatives": routes, "criteria": criteria}
    # That a lone route ties with itself on everything needs no warning.
    monitor = request.monitor if len(routes) > 1 else request.monitor.muted()
    return RANK.solve(RANK.request(tables, options, monitor))
