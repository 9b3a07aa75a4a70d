"""Greenfield centres as a result."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.analyses.declaration import Request
from geoplan.analyses.demand_options import transport_label
from geoplan.arrays import Floats
from geoplan.geo.gazetteer import CREDIT, nearest_town_names
from geoplan.location import Centres
from geoplan.location.greenfield.nearby_towns import towns_near
from geoplan.results import Figure, Layer, Result, Series, Table, XYChart
from geoplan.results.frames import records, with_columns
from geoplan.results.layers import (
    assignments_layer,
    customers_layer,
    service_areas_layer,
)
from geoplan.travel import Travel
from geoplan.wording import listed

_STEPS_SHOWN = 30


@dataclass(frozen=True, eq=False)
class GreenfieldPlan:
    """The first `fixed` of the `sites` were given. Each frame has the columns x and y."""

    request: Request
    travel: Travel
    centres: Centres
    demand: Floats
    weights: Floats
    sites: GeoDataFrame
    fixed: int
    gravity: GeoDataFrame
    iterates: GeoDataFrame

    @property
    def points(self) -> GeoDataFrame:
        return self.request.tables["points"]

    @property
    def on_globe(self) -> bool:
        return self.travel.mode != "plane"


def greenfield_result(plan: GreenfieldPlan) -> Result:
    centres, sites = plan.centres, _sites(plan)
    plain = pd.DataFrame(sites.drop(columns="geometry"))
    assignments = pd.DataFrame(
        {
            "customer": plan.points["id"].to_numpy(),
            "site": sites["id"].to_numpy()[centres.served_by],
            "distance": centres.distances,
            "demand": plan.demand,
        }
    )
    iterates = pd.DataFrame(plan.iterates[["step", "x", "y", "cost"]])
    tables = [Table("sites", "Centres", plain, headline=True)]
    layers = _layers(plan, sites, assignments)
    data = {
        "sites": records(plain),
        "centroid": records(plan.gravity[["x", "y"]])[0],
        "heuristic": len(sites) > max(1, plan.fixed),
        "iterates": records(iterates),
        "assignments": records(assignments),
    }
    if plan.on_globe and plan.fixed < len(sites):
        towns = towns_near(plan.points, plan.weights, sites, plan.fixed, centres, plan.travel)
        listing = pd.DataFrame(towns.drop(columns=["geometry", "lon", "lat"]))
        note = "extra_share is the rise in that centre's cost if it stood in the town instead."
        tables.append(Table("towns", "Towns nearby, as candidates", listing, note, headline=True))
        layers.append(Layer("towns", "Towns nearby", "candidates", towns, "id"))
        data["towns"] = records(pd.DataFrame(towns.drop(columns="geometry")))
    tables.append(Table("assignments", "Who serves whom", assignments))
    if len(iterates):
        tables.append(Table("iterates", "Steps from the centre of gravity", iterates))
    return Result(
        _title(plan),
        _summary(plan, sites),
        centres.proof,
        _figures(plan),
        tuple(tables),
        (*layers, Layer("sites", "Centres", "sites", sites, "id", colour="id")),
        _convergence(iterates),
        data=data,
        credits=(CREDIT,) if plan.on_globe else (),
    )


def _title(plan: GreenfieldPlan) -> str:
    count = len(plan.sites)
    if plan.fixed == count:
        return "The score of the fixed centres"
    return "The best position for one centre" if count == 1 else f"Positions for {count} centres"


def _sites(plan: GreenfieldPlan) -> GeoDataFrame:
    centres, sites = plan.centres, plan.sites.copy()
    if plan.on_globe:
        sites["town"] = nearest_town_names(sites[["x", "y"]].to_numpy())
    if plan.fixed:
        sites["fixed"] = np.arange(len(sites)) < plan.fixed
    sums = {"points": None, "demand": plan.demand, "cost": plan.weights * centres.distances}
    for name, values in sums.items():
        sites[name] = np.bincount(centres.served_by, values, len(sites))
    return sites


def _where(plan: GreenfieldPlan, place: pd.Series) -> str:
    x, y = place["x"], place["y"]
    if not plan.on_globe:
        return f"x {x:.4f}, y {y:.4f}"
    return f"{abs(y):.4f}°{'SN'[int(y >= 0)]} {abs(x):.4f}°{'WE'[int(x >= 0)]}"


def _summary(plan: GreenfieldPlan, sites: GeoDataFrame) -> str:
    free = sites.iloc[plan.fixed :]
    if free.empty:
        return "Every centre is fixed, so this only scores them."
    if len(sites) == 1:
        near = f" The nearest town is {sites['town'].iloc[0]}." if plan.on_globe else ""
        doubt = ""
        if plan.centres.proof.bound is None:
            doubt = " The points span so much of the globe that a better position may exist."
        return f"The Weber point is at {_where(plan, sites.iloc[0])}.{near}{doubt}{_gravity(plan)}"
    near = f"The new centres lie near {listed(free['town'])}. " if plan.on_globe else ""
    text = f"{near}Several centres are placed by a heuristic, so better positions may exist."
    if plan.centres.proof.status == "feasible" and plan.centres.proof.bound is not None:
        text += (
            " The bound is true but weak. For a proven plan, choose among candidates with locate."
        )
    return text


def _gravity(plan: GreenfieldPlan) -> str:
    away = round(float(plan.travel.matrix(plan.gravity, plan.sites)[0, 0]), 1)
    text = f" The centre of gravity, the weighted mean of the places, lies {away:,g} km away."
    return text if away and plan.travel.unit == "km" else ""


def _figures(plan: GreenfieldPlan) -> tuple[Figure, ...]:
    centres, unit = plan.centres, plan.travel.unit
    figures = [
        Figure(transport_label(plan.request, unit), centres.proof.objective or 0.0),
        Figure("Mean distance", float(np.average(centres.distances, weights=plan.demand)), unit),
        Figure("Longest distance", float(centres.distances.max()), unit),
        Figure("Centre of gravity", _where(plan, plan.gravity.iloc[0])),
    ]
    if len(plan.sites) == 1:
        distances = plan.travel.matrix(plan.points, plan.gravity)[:, 0]
        cost = float(plan.weights @ distances)
        figures.append(Figure("Transport from the centre of gravity", cost))
    return tuple(figures)


def _layers(plan: GreenfieldPlan, sites: GeoDataFrame, assignments: pd.DataFrame) -> list[Layer]:
    points, served_by = plan.points, plan.centres.served_by
    lines = plan.travel.lines(points, sites, np.arange(len(points)), served_by)
    served = with_columns(points, assignments.drop(columns="customer").to_dict("series"))
    layers = [
        assignments_layer(assignments, lines),
        customers_layer(served, "points", size="demand", colour="site"),
        Layer("centroid", "Centre of gravity", "marks", plan.gravity, "id"),
    ]
    if len(plan.iterates) > 2:
        steps = plan.iterates.iloc[1:-1].head(_STEPS_SHOWN).reset_index(drop=True)
        layers.append(Layer("iterates", "Steps to the Weber point", "marks", steps))
    if len(sites) > 1:
        shapes = plan.travel.service_areas(points, sites, served_by)
        layers.insert(0, service_areas_layer(sites["id"], shapes))
    return layers


def _convergence(iterates: pd.DataFrame) -> tuple[XYChart, ...]:
    if len(iterates) < 2:
        return ()
    first = iterates.head(_STEPS_SHOWN)
    series = Series("Cost", tuple(map(float, first["step"])), tuple(first["cost"].tolist()))
    return (XYChart("The cost at each step from the centre of gravity", "Step", "Cost", (series,)),)
