"""The choice among the user's own routes, as a result."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.analyses.declaration import Request
from geoplan.analyses.search_options import start_search
from geoplan.analyses.travel_options import travel_for
from geoplan.results import BarChart, Figure, Layer, Result, Table
from geoplan.results.background_roads import with_roads
from geoplan.results.frames import records
from geoplan.routing.layers import legs_of, lines_of, place_layers, visits_of
from geoplan.routing.selection.from_candidates import Offer, read_offers, solve_offers
from geoplan.routing.site_limits import SiteRules
from geoplan.routing.tours.from_tables import all_places, loads_of
from geoplan.tables import find_column, numbers
from geoplan.travel import Travel
from geoplan.wording import counted, format_number, listed


def choose_offers(title: str, request: Request, rules: SiteRules) -> Result:
    candidates, customers = request.tables["candidates"], request.tables.get("customers")
    loads = None
    if customers is None:
        request.monitor.note("The customers are all those that some route names.")
    elif np.isfinite(rules.capacities).any() and not find_column(candidates, "load"):
        loads = loads_of(request)
    selected = solve_offers(candidates, customers, loads, rules, start_search(request))
    if not selected.proof.has_plan:
        empty: dict[str, list[object]] = {"routes": [], "sites": []}
        return Result(title, proof=selected.proof, causes=selected.causes, data=empty)
    everything, ids = read_offers(candidates, customers, rules.sites)
    rows = np.flatnonzero(candidates["id"].isin(selected.routes))
    offers, taken = [everything[row] for row in rows], candidates.iloc[rows]
    table = pd.DataFrame(taken.drop(columns="geometry", errors="ignore")).reset_index(drop=True)
    visits = visits_of(offers, selected.routes, "route")
    visits["site"] = rules.sites["id"].to_numpy(object)[visits["site"]]
    visits["customer"] = np.array(ids, dtype=object)[visits.index]
    totals = _site_totals(rules, offers, selected.sites)
    travel = travel_for(request)
    total, fixed = selected.proof.objective or 0.0, float(totals["fixed_cost"].sum())
    origin = f", from {listed(selected.sites)}" if selected.sites else ""
    result = Result(
        title,
        f"Take {len(offers):,} of {counted(len(candidates), 'route')}{origin}, to serve "
        f"{counted(len(ids), 'customer')} for {format_number(total)} in all.",
        selected.proof,
        figures=(
            Figure("Total cost", total, better="lower"),
            *([Figure("Sites' fixed cost", fixed, better="lower")] if fixed else []),
            Figure("Routes", len(offers), better="lower"),
            *(
                Figure(
                    f"Sum of {name}", float(numbers(taken, find_column(taken, name) or name).sum())
                )
                for name in rules.budgets
            ),
        ),
        tables=(
            Table("routes", "Routes taken", table, headline=True),
            Table("sites", "Sites", totals, headline=len(totals) > 1),
            Table("stops", "Who is on which route", visits),
        ),
        layers=(
            *_route_layers(request, rules, taken, offers, travel),
            *place_layers(
                customers, rules.sites, visits, totals.drop(columns="fixed_cost"), "route"
            ),
        ),
        charts=(
            BarChart(
                "Cost of each route", selected.routes, (("Cost", tuple(table["cost"])),), "Cost"
            ),
        ),
        data={
            "routes": [
                {"id": name, "site": rules.sites["id"].iloc[offer.site], "cost": offer.cost}
                | {"customers": [ids[customer] for customer in offer.customers]}
                for name, offer in zip(selected.routes, offers, strict=True)
            ],
            "sites": records(totals),
        },
        credits=travel.credits,
    )
    return with_roads(result, travel)


def _site_totals(rules: SiteRules, offers: Sequence[Offer], opened: Sequence[str]) -> pd.DataFrame:
    homes, count = [offer.site for offer in offers], len(rules.sites)
    totals = {
        "id": rules.sites["id"].to_numpy(object),
        "routes": np.bincount(homes, minlength=count),
        "stops": np.bincount(homes, [len(o.customers) for o in offers], count).astype(int),
        "fixed_cost": rules.fixed_costs,
        "cost": np.bincount(homes, [offer.cost for offer in offers], count) + rules.fixed_costs,
    }
    return pd.DataFrame(totals)[np.isin(totals["id"], opened)].reset_index(drop=True)


def _route_layers(
    request: Request, rules: SiteRules, taken: pd.DataFrame, offers: Sequence[Offer], travel: Travel
) -> list[Layer]:
    """The routes' own lines, or else round trips through their customers in the listed order."""
    customers = request.tables.get("customers")
    if isinstance(taken, GeoDataFrame) and taken.active_geometry_name and taken.crs:
        frame = taken.to_crs(4326)
    elif isinstance(customers, GeoDataFrame) and isinstance(rules.sites, GeoDataFrame):
        places = all_places(rules.sites, customers, travel)
        paths = [[o.site, *(len(rules.sites) + c for c in o.customers), o.site] for o in offers]
        lines = lines_of(legs_of(paths), places, travel, request.monitor)
        frame = GeoDataFrame(taken, geometry=lines, crs=places.crs)
    else:
        return []
    return [Layer("routes", "Routes taken", "routes", frame.reset_index(drop=True), colour="id")]
