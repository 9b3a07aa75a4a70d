"""The declaration of `routes`, and its answer."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.options import is_download
from geoplan.analyses.travel_options import network_for
from geoplan.geo import gazetteer
from geoplan.ranking.specs import COMPARISONS, CRITERIA
from geoplan.results import Figure, Layer, Result, Table
from geoplan.results.background_roads import with_roads
from geoplan.results.frames import records
from geoplan.routing.alternative_routes.endpoints import Reading, readings_of, settle
from geoplan.routing.alternative_routes.options import FROM, OPTIONS, TO
from geoplan.routing.alternative_routes.ranking import criteria_for, rank_routes
from geoplan.solver.proof import Cause, Proof
from geoplan.travel import Travel
from geoplan.wording import format_value, listed

_TITLE = "Alternative routes"
_SEARCH = ("count", "measure", "max_overlap", "max_detour", "fuel_use", "max_snap")


def solve(request: Request) -> Result:
    from geoplan.roads import find_routes

    options, monitor = request.options, request.monitor
    meant = [each[:2] for end in (FROM, TO) for each in readings_of(options[end.name], end)]
    network = None if is_download(options["roads"]) else network_for(request, np.array(meant))
    start, end = (
        settle(options[option.name], option, network, options["max_snap"], monitor)
        for option in (FROM, TO)
    )
    network = network or network_for(request, np.array([start[:2], end[:2]]))
    if options["fuel_price"] is None:
        monitor.note("With no --fuel-price, fuel_cost is in litres.")
    routes = find_routes(
        network,
        (start.lon, start.lat),
        (end.lon, end.lat),
        fuel_price=1.0 if options["fuel_price"] is None else options["fuel_price"],
        monitor=monitor,
        **{name: options[name] for name in _SEARCH},
    )
    travel, marks = Travel("road", network=network), _marks(start, end, routes.attrs["snap_km"])
    if routes.empty:
        cause = Cause(
            f"No road or ferry for {network.vehicle} leads from {start.label} to {end.label} "
            f"in {network.name}."
        )
        result = Result(_TITLE, proof=Proof("infeasible"), causes=(cause,), data={"routes": []})
    else:
        result = _answer(request, routes)
    credits = (*travel.credits, *([gazetteer.CREDIT] if start.is_town or end.is_town else []))
    data = {**result.data, "snap_km": list(routes.attrs["snap_km"])}
    result = replace(result, layers=(*result.layers, marks), credits=credits, data=data)
    return with_roads(result, travel)


def _answer(request: Request, routes: GeoDataFrame) -> Result:
    _tell_if_few(request, len(routes))
    table = DataFrame(routes.drop(columns="geometry")).set_axis(range(1, len(routes) + 1))
    table.attrs = {"source": "the routes"}
    criteria = criteria_for(request, table)
    ranked = rank_routes(request, table, criteria)
    standing = DataFrame(ranked.data["ranking"], columns=["id", "rank", "score"])
    standing = standing.astype({"id": str, "rank": "Int64", "score": float})
    drawn = standing.merge(table, on="id", how="right")
    shown = drawn.sort_values("rank", kind="stable").dropna(axis=1, how="all")
    winners = drawn[(drawn["rank"] == 1).fillna(False)]
    if winners.empty:
        request.monitor.warn("Every route breaks a limit of the criteria, so none is ranked.")
    drawn = GeoDataFrame(drawn, geometry=routes.geometry.array)
    others = (
        replace(t, headline=t.name == "dropped") for t in ranked.tables if t.name != "criteria"
    )
    return Result(
        _TITLE,
        _summary(request, table, ranked),
        figures=_figures(len(table), winners),
        tables=(
            Table("routes", "Routes", shown, headline=True),
            *(each for each in others if each.name != "alternatives"),
            Table("alternatives", "The routes as alternatives to rank", table),
            Table("criteria", "Criteria", criteria),
        ),
        layers=(Layer("routes", "Routes", "routes", drawn, label="id", colour="id"),),
        charts=ranked.charts if len(table) > 1 else (),
        data={"routes": records(drawn.drop(columns="geometry")), **ranked.data},
    )


def _tell_if_few(request: Request, found: int) -> None:
    options = request.options
    if found < options["count"]:
        why = (
            "before the search was stopped."
            if request.monitor.stopped
            else f"with at most {options['max_overlap']:.0%} in common and a detour of at most "
            f"{options['max_detour']:.0%}. Raise --max-overlap or --max-detour for more."
        )
        request.monitor.warn(f"Only {found} of {options['count']} routes could be found {why}")


def _summary(request: Request, table: DataFrame, ranked: Result) -> str:
    best = table.iloc[0]
    superlative = "fastest" if request.options["measure"] == "minutes" else "shortest"
    text = (
        f"Route A is the {superlative}: {format_value(best['km'], 'km')} "
        f"in {format_value(best['minutes'], 'min')}."
    )
    if len(table) > 1 and ranked.has_answer:
        text += f" {ranked.title}. {ranked.summary}"
    return text


def _figures(count: int, winners: DataFrame) -> tuple[Figure, ...]:
    figures = [Figure("Routes", count)]
    if len(winners):
        figures.append(Figure("Ranked first", listed(winners["id"])))
    if len(winners) == 1:
        first: Any = winners.iloc[0]
        figures += [Figure("Length", first["km"], "km"), Figure("Time", first["minutes"], "min")]
    return tuple(figures)


def _marks(start: Reading, end: Reading, snap_km: tuple[float, float]) -> Layer:
    columns = {"id": ["Start", "End"], "place": [start.label, end.label], "snap_km": snap_km}
    frame = GeoDataFrame(columns, geometry=shapely.points([start[:2], end[:2]]), crs=4326)
    return Layer("ends", "Start and end", "marks", frame, label="id")


ANALYSIS = Analysis(
    "routes",
    "Alternative routes",
    "Find really different road routes between two places, and rank them on km, minutes, "
    "mean_speed, fuel_cost, toll_km, signals, paved_share and rest_stops.",
    (Input(CRITERIA), Input(COMPARISONS)),
    OPTIONS,
    solve,
    examples=('"52.23N 21.01E" Płock --roads mazowieckie.osm.pbf --count 4 -o out',),
)
