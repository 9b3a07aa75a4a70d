"""`candidates`: sites to choose from, where the demand is."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
import shapely

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.demand_options import WEIGHT, demand_of
from geoplan.analyses.options import Option
from geoplan.arrays import Floats, Shapes
from geoplan.errors import InputError
from geoplan.geo.distances import earth_centred_km
from geoplan.location.candidates import pools
from geoplan.location.candidates.allowed_area import AllowedArea
from geoplan.location.candidates.result import candidates_result
from geoplan.results import Result
from geoplan.tables.schema import TableSpec
from geoplan.tables.specs import CUSTOMERS
from geoplan.travel import positions
from geoplan.travel.globe import LocalProjection

WITHIN = TableSpec(
    "within", "Polygons that every site must lie in.", located="required", shapes=True
)
OUTSIDE = TableSpec(
    "outside",
    "Shapes that no site may touch, such as protected areas, rivers or schools.",
    located="required",
    shapes=True,
)
SOURCE = Option(
    "source",
    "Sites are",
    "towns of 1,000 people or more, points of a grid, or the customers' own places. Default: "
    "towns, or a grid where the area has too few of them.",
    "choice",
    choices=("towns", "grid", "customers"),
)
COUNT = Option(
    "count",
    "Sites to suggest",
    "How many sites to suggest.",
    "integer",
    50,
    minimum=1,
    maximum=5000,
)
KEEP_AWAY = Option(
    "keep_away",
    "Keep away",
    "The least distance from every shape to avoid.",
    "number",
    0,
    unit="km",
    minimum=0,
)
DISTANCE = Option(
    "distance",
    "Distance",
    "geodesic: km on the globe; plane: x and y as typed.",
    "choice",
    "geodesic",
    choices=("geodesic", "plane"),
    group="Distance",
)


def _solve(request: Request) -> Result:
    from geoplan.location.candidates.spreading import spread_by_demand

    customers, count = request.tables["customers"], request.options["count"]
    plane = request.options["distance"] == "plane"
    places, demand = positions(customers, plane=plane), demand_of(request, customers)
    if not demand.any():
        problem, source = "The demand is 0 in every row.", customers.attrs.get("source")
        raise InputError(problem, "Name another column with --weight.", source=source)
    source, pool = _pool(request, places, demand, _allowed_area(request, places))
    straight = (lambda xy: xy) if plane else earth_centred_km
    options = straight(pool[["x", "y"]].to_numpy())
    picked = spread_by_demand(straight(places), demand, options, count, request.monitor)
    if len(picked) < count:
        remedy = "" if source == "grid" else " For more, give --source grid."
        request.monitor.note(f"Only {len(picked):,} places qualify, not {count:,}.{remedy}")
    return candidates_result(request, source, pool.iloc[picked], places, demand)


def _shapes(request: Request, name: str) -> Shapes | None:
    table = request.tables.get(name)
    return None if table is None else table.geometry.to_numpy()


def _allowed_area(request: Request, places: Floats) -> AllowedArea:
    within, outside = _shapes(request, WITHIN.name), _shapes(request, OUTSIDE.name)
    if within is not None and not shapely.area(within).any():
        source = request.tables[WITHIN.name].attrs.get("source")
        raise InputError("This holds no polygon.", "Give areas for --within.", source=source)
    if outside is None and request.options["keep_away"]:
        remedy = "Give the shapes with --outside."
        raise InputError("There is nothing to keep away from.", remedy, source=KEEP_AWAY.flag)
    projection = None if request.options["distance"] == "plane" else LocalProjection(places)
    return AllowedArea(within, outside, request.options["keep_away"], projection)


def _pool(
    request: Request, places: Floats, demand: Floats, area: AllowedArea
) -> tuple[str, pd.DataFrame]:
    """The source that is used, and its allowed points."""
    asked, count = request.options["source"], request.options["count"]
    if asked == "towns" and not area.projection:
        raise InputError("A plane has no towns.", "Use grid or customers.", source=SOURCE.flag)
    makers = {
        "towns": lambda: pools.town_pool(places, area),
        "grid": lambda: pools.grid_pool(places, area, count),
        "customers": lambda: pools.customer_pool(places, demand, request.tables["customers"]["id"]),
    }
    for source in [asked] if asked else ["towns", "grid"] if area.projection else ["grid"]:
        pool = makers[source]()
        pool = pool[area.allows(pool[["x", "y"]].to_numpy())].drop_duplicates(["x", "y"])
        if len(pool) >= count:
            break
    if pool.empty:
        remedy = "Widen --within, or lessen --outside or --keep-away."
        if source != "grid":
            remedy = f"Try --source grid. {remedy if len(request.tables) > 1 else ''}".strip()
        raise InputError("No place qualifies as a site.", remedy)
    if not asked and area.projection and source == "grid":
        request.monitor.note(f"The area has fewer than {count:,} towns, so a grid is used.")
    return source, pool


ANALYSIS = Analysis(
    "candidates",
    "Suggest sites",
    "Suggest candidate sites, named after their towns and spread as the demand is. Give the "
    "sites.geojson of the output to locate as its sites.",
    (
        Input(
            replace(CUSTOMERS, columns=CUSTOMERS.columns[:1], located="required"),
            required=True,
            positional=True,
        ),
        Input(WITHIN),
        Input(OUTSIDE),
    ),
    (SOURCE, COUNT, KEEP_AWAY, WEIGHT, DISTANCE),
    _solve,
    examples=(
        "customers.csv --count 30 -o out",
        "customers.csv --within city.shp --outside parks.shp --keep-away 0.5 -o out",
    ),
)
