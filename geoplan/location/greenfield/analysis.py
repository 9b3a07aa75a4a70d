"""`greenfield`: the best positions, with no candidates."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame, points_from_xy

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.demand_options import FUEL, RATE, WEIGHT, demand_of, rate_of
from geoplan.analyses.options import Option
from geoplan.analyses.search_options import SEARCH_OPTIONS, start_search
from geoplan.analyses.unit_options import UNIT_OPTIONS
from geoplan.arrays import Floats
from geoplan.location import centre_of_gravity, weber_points
from geoplan.location.greenfield.result import GreenfieldPlan, greenfield_result
from geoplan.results import Result
from geoplan.tables.schema import TableSpec
from geoplan.tables.specs import CUSTOMERS
from geoplan.travel import Travel, positions
from geoplan.travel.globe import LocalProjection

POINTS = replace(
    CUSTOMERS,
    name="points",
    help="Customers and suppliers alike, each with a place.",
    columns=CUSTOMERS.columns[:1],
    located="required",
)
FIXED = TableSpec(
    "fixed",
    "Centres that stay where they are. They count among the centres to open.",
    located="required",
    identified=True,
)


@dataclass(frozen=True)
class _Coordinates:
    """To and from the coordinates that the search works in."""

    projection: LocalProjection | None

    def flat(self, places: Floats) -> Floats:
        return places if self.projection is None else self.projection.to_km(places)

    def placed(self, flat: Floats) -> Floats:
        return (
            flat if self.projection is None or not len(flat) else self.projection.to_degrees(flat)
        )


def _solve(request: Request) -> Result:
    points, fixed = request.tables["points"], request.tables.get("fixed")
    mode = request.options["distance"]
    demand = demand_of(request, points)
    weights = demand * rate_of(request, points)
    places = positions(points, plane=mode == "plane")
    coordinates = _Coordinates(LocalProjection(places) if mode == "projected" else None)
    held = None if fixed is None else positions(fixed, plane=mode == "plane")
    count = request.options["open"] or (1 if held is None else len(held) + 1)
    on_globe = mode == "geodesic"
    centres = weber_points(
        coordinates.flat(places),
        weights,
        count=count,
        fixed=None if held is None else coordinates.flat(held),
        geodesic=on_globe,
        search=start_search(request),
    )
    gravity = np.array([centre_of_gravity(coordinates.flat(places), weights, geodesic=on_globe)])
    ids = [] if fixed is None else fixed["id"].tolist()
    spare = (name for n in range(1, 2 * count + 1) if (name := f"Centre {n}") not in ids)
    ids = [*ids, *(next(spare) for _ in range(count - len(ids)))]

    def located(columns: dict[str, object], flat: Floats) -> GeoDataFrame:
        x, y = coordinates.placed(flat).T
        frame = pd.DataFrame({**columns, "x": x, "y": y})
        crs = None if mode == "plane" else 4326
        return GeoDataFrame(frame, geometry=points_from_xy(x, y), crs=crs)

    steps = centres.iterates
    plan = GreenfieldPlan(
        request,
        Travel(mode),
        centres,
        demand,
        weights,
        sites=located({"id": ids}, centres.positions),
        fixed=0 if held is None else len(held),
        gravity=located({"id": ["Centre of gravity"]}, gravity),
        iterates=located({"step": np.arange(len(steps)), "cost": steps[:, 2]}, steps[:, :2]),
    )
    return greenfield_result(plan)


ANALYSIS = Analysis(
    "greenfield",
    "Find the best position",
    "Find where centres should stand, with no candidates: the centre of gravity, and the "
    "positions with the least demand × rate × straight distance. For road distances, give the "
    "towns that it names to locate.",
    (Input(POINTS, required=True, positional=True), Input(FIXED)),
    (
        Option(
            "open",
            "Centres to open",
            "How many centres, the fixed ones included. Default: one more than are fixed.",
            "integer",
            minimum=1,
        ),
        replace(WEIGHT, table="points"),
        RATE,
        FUEL,
        Option(
            "distance",
            "Distance",
            "geodesic: km on the globe; projected: straight km in a fitting projection; "
            "plane: x and y as typed.",
            "choice",
            "geodesic",
            choices=("geodesic", "projected", "plane"),
            group="Distance",
        ),
        *UNIT_OPTIONS,
        *SEARCH_OPTIONS,
    ),
    _solve,
    examples=("customers.csv -o out", "customers.csv --open 3 --weight tonnes"),
)
