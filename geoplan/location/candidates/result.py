"""Suggested sites as a result."""

from __future__ import annotations

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame, points_from_xy

from geoplan.analyses.declaration import Request
from geoplan.arrays import Floats
from geoplan.geo.distances import earth_centred_km, geodesic_km
from geoplan.geo.gazetteer import CREDIT
from geoplan.location.candidates.names import site_names
from geoplan.results import Figure, Layer, Result, Table
from geoplan.results.frames import label_column, records, with_columns
from geoplan.tables.specs import SUGGESTED

_SOURCES = {"towns": "towns", "grid": "points of a grid", "customers": "customers' own places"}
_AREAS = {"within": "Allowed area", "outside": "Kept clear"}


def candidates_result(
    request: Request, source: str, picked: pd.DataFrame, places: Floats, demand: Floats
) -> Result:
    from scipy.spatial import KDTree

    on_globe = request.options["distance"] != "plane"
    spots = picked[["x", "y"]].to_numpy()
    if on_globe:
        nearest = KDTree(earth_centred_km(spots)).query(earth_centred_km(places))[1]
        distances = geodesic_km(places, spots[nearest])
    else:
        distances, nearest = KDTree(spots).query(places)
    names = site_names(picked, on_globe)
    table = picked.drop(columns="name", errors="ignore").reset_index(drop=True)
    table.insert(0, "id", names)
    table.insert(1, "name", names)
    table["nearest_share"] = np.bincount(nearest, demand, len(table)) / demand.sum()
    sites = GeoDataFrame(table, geometry=points_from_xy(*spots.T), crs=4326 if on_globe else None)
    sites[SUGGESTED] = "yes"
    unit = "km" if on_globe else ""
    note = "nearest_share is the share of the demand to which this site is the nearest."
    return Result(
        "1 suggested site" if len(table) == 1 else f"{len(table):,} suggested sites",
        f"They are picked from {_SOURCES[source]}, and spread as the demand is. This is not yet "
        "a plan: the next step is to choose among them.",
        figures=(
            Figure(
                "Mean distance to the nearest", float(np.average(distances, weights=demand)), unit
            ),
            Figure("Longest distance to the nearest", float(distances.max()), unit),
        ),
        tables=(
            Table("sites", "Suggested sites", table.drop(columns="name"), note, headline=True),
        ),
        layers=(
            *_context(request, demand),
            Layer("sites", "Suggested sites", "sites", sites, "id"),
        ),
        data={"source": source, "sites": records(table)},
        credits=(CREDIT,) if on_globe else (),
    )


def _context(request: Request, demand: Floats) -> list[Layer]:
    layers = []
    for name, title in _AREAS.items():
        if name in request.tables:
            shapes = request.tables[name].geometry
            areas = GeoDataFrame(geometry=shapes[shapes.geom_type.str.contains("Polygon")])
            areas = areas.assign(area=title).reset_index(drop=True)
            if len(areas):
                layers.append(Layer(name, title, "areas", areas, colour="area"))
    customers = request.tables["customers"]
    weighed, label = with_columns(customers, {"demand": demand}), label_column(customers)
    return [
        *layers,
        Layer("customers", "Customers", "customers", weighed, label, "demand", table="customers"),
    ]
