"""`matrix`: the distances between two tables of places, also called an OD cost matrix."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.options import Option
from geoplan.analyses.travel_options import TOWARDS_SITE, TRAVEL_OPTIONS, travel_for
from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.results import Result, Table
from geoplan.tables.schema import TableSpec


def _solve(request: Request) -> Result:
    origins, destinations = request.tables["origins"], request.tables["destinations"]
    reverse, monitor = request.options["reverse"], request.monitor
    if reverse and request.options["towards_site"]:
        raise InputError("--reverse and --towards-site ask for opposite ways.", "Leave one out.")
    check_limit("matrix_cells", len(origins) * len(destinations))
    # The origins take the customers' part, so their trips are those towards the site.
    travel = travel_for(replace(request, options={**request.options, "towards_site": not reverse}))
    distances = travel.matrix(origins, destinations, monitor=monitor)
    if travel.mode == "road":
        monitor.note(
            "Trips run from destination to origin."
            if reverse
            else "Trips run from origin to destination. With customers as origins, that is "
            "locate's --towards-site; add --reverse for its default, from site to customer."
        )
    if unreachable := int(np.isinf(distances).sum()):
        monitor.warn(f"{unreachable:,} pairs have no way between them; their cells are empty.")
    frame = pd.DataFrame(
        np.where(np.isinf(distances), np.nan, distances),
        index=pd.Index(origins["id"], name="id"),
        columns=list(destinations["id"]),
    )
    return Result(
        f"{len(origins):,} × {len(destinations):,} distances in {travel.unit}",
        tables=(Table("matrix", "Distances", frame),),
        data={"unit": travel.unit, "unreachable": unreachable},
        credits=travel.credits,
    )


def _places(name: str, help: str) -> Input:
    spec = TableSpec(name, help, located="required", identified=True)
    return Input(spec, required=True, positional=True)


ANALYSIS = Analysis(
    "matrix",
    "Distance matrix",
    "Measure the distances between two tables of places: a row per origin and a column per "
    "destination, empty where there is no way. For locate's --matrix, give the customers as the "
    "origins, the sites as the destinations, and --reverse.",
    (
        _places("origins", "The places that become the rows."),
        _places("destinations", "The places that become the columns."),
    ),
    (
        Option("reverse", "Reverse", "Measure from destination to origin.", "flag", False),
        *(option for option in TRAVEL_OPTIONS if option is not TOWARDS_SITE),
        replace(TOWARDS_SITE, help="Measure from origin to destination, which is the default."),
    ),
    _solve,
    examples=("customers.csv sites.csv --roads region.osm.pbf --reverse -o matrix.csv",),
)
