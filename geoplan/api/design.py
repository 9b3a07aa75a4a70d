"""`geoplan.design`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from geoplan.analyses import get_analysis
from geoplan.api.arguments import FilePath, TableLike
from geoplan.api.calling import call
from geoplan.api.result import AnalysisResult
from geoplan.monitor import Monitor


def design(
    kind: Literal["network", "distribution", "returns", "waste"],
    study: Mapping[str, TableLike] | FilePath,
    *,
    goals: TableLike | None = None,
    objective: Literal["cost", "co2", "service", "time"] | None = None,
    set: Mapping[str, Any] | str | None = None,
    pareto: bool = False,
    sweep: bool = False,
    floor: Mapping[str, Any] | str | None = None,
    against: Literal["cost", "co2", "service", "time"] | None = None,
    points: int | None = None,
    distance: Literal["geodesic", "projected", "plane", "road"] | None = None,
    measure: Literal["km", "minutes"] = "km",
    roads: FilePath | None = None,
    detour: float = 1.0,
    vehicle: Literal["car", "truck", "bike", "foot"] = "car",
    vehicle_weight: float | None = None,
    vehicle_height: float | None = None,
    vehicle_width: float | None = None,
    vehicle_length: float | None = None,
    speed_factor: float = 1.0,
    avoid_tolls: bool = False,
    avoid_ferries: bool = False,
    max_snap: float = 5.0,
    currency: str | None = None,
    demand_unit: str | None = None,
    time_limit: float | None = None,
    gap: float = 0.0001,
    seed: int = 0,
    vary: Mapping[str, Any] | str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    layer: str | None = None,
    delimiter: str | None = None,
    header_row: int | None = None,
    column: Mapping[str, Any] | str | None = None,
    country: str | None = None,
    skip_unplaced: bool = False,
    group_by: Sequence[str] | str | None = None,
    monitor: Monitor | None = None,
) -> AnalysisResult:
    """Design a supply network: which sites open, and what flows where.

    Args:
        kind: Which network. "network": Choose the sites and flows of any chain of suppliers,
            plants, warehouses and collection points, for the least cost, the least CO₂ or the best
            service. "distribution": Choose the warehouses between plants and regions, for the least
            cost of transport, handling and stock, or the shortest longest ride. "returns": Choose
            the collection points of each period, and the depots for deliveries and returns,
            weighing cost, time and service. "waste": Choose the plants, sorting points and
            landfills that supply several products and take their waste at the least cost.
        study: A folder, a workbook or a GeoPackage, or the tables by their names.
        goals: Goal programming: each objective's weight, and a row per aspiration level. Columns:
            objective, weight, level.
        objective: What to optimise, or a front's first objective. Default: cost.
        set: New values for the study's settings, such as {"speed": 50}.
        pareto: Find every plan in which one objective can only improve at the other's expense.
        sweep: Try all weights of the objectives in steps of 5%, and recommend a compromise.
        floor: An objective's worst acceptable value, as NAME=VALUE. May be given several times.
        against: A front's second objective. Default: the first of the others.
        points: Flows can shift by any amount, so a front is drawn through at most this many plans.
            Default: 11.
        distance: geodesic: km on the globe; projected: straight km in a fitting projection; plane:
            x and y as typed; road: along roads. Default: geodesic, or road with a roads file.
        measure: km (the shortest way) or minutes (the fastest). Also the unit of radii and distance
            limits. Default: km.
        roads: An OpenStreetMap extract (.osm.pbf, .osm, .gz, .bz2) or osmnx GraphML. "download"
            fetches the area from OpenStreetMap.
        detour: Multiplies straight distances, so that they stand for roads, such as 1.3. Default:
            1.
        vehicle: Decides which ways are open, and how fast they are. Default: car.
        vehicle_weight: Shuts roads with a lower limit. Default: 2 for a car, 40 for a truck. Unit:
            t.
        vehicle_height: Shuts roads with a lower limit. Default: 1.8 for a car, 4 for a truck. Unit:
            m.
        vehicle_width: Shuts roads with a lower limit. Default: what is usual for the weight. Unit:
            m.
        vehicle_length: Shuts roads with a lower limit. Default: what is usual for the weight. Unit:
            m.
        speed_factor: Multiplies the speeds on roads, such as 0.7 for the rush hour. Default: 1.
        avoid_tolls: Use no toll road.
        avoid_ferries: Use no ferry.
        max_snap: How far a point may lie from its road. That way is no part of the distance. Unit:
            km. Default: 5.
        currency: What the costs are in, such as EUR or zł. It only labels them.
        demand_unit: What the demand is in, such as kg or people. It only labels it.
        time_limit: End the search after this long and keep the best plan so far. Unit: seconds.
        gap: End the search once no plan can be better by more than this share. Unit: share.
            Default: 0.0001.
        seed: The same input and seed give the same answer. Default: 0.
        vary: Solve once for each value, such as open=2..6 or radius=50,100. Several settings give
            every combination, and each gets the whole time limit.
        workers: How many local processes solve the scenarios or draws. Default: one per core, where
            that saves time.
        scheduler: Solve the scenarios or draws on the Dask cluster at this address.
        crs: The CRS of files that don't state theirs, such as EPSG:2180.
        encoding: The encoding of files that don't state it, such as cp1250.
        decimal: The decimal mark, which says whether 1,250 is 1.25 or 1250.
        layer: The sheet or layer to read. For one file alone, write FILE#NAME.
        delimiter: What separates the cells of a CSV, such as ; or tab.
        header_row: The number of the row with the headers.
        column: Which header holds a column, such as lat=North,lon=East.
        country: The country of the postcodes and towns that name none.
        skip_unplaced: Leave out the rows whose postcode or town is not found, and name them.
        group_by: Sum the rows that agree in these columns and in their place into one customer.
            place alone sums by place.
        monitor: Reports progress, and can stop the search.

    Returns:
        The plan with its `status`, `objective`, `bound` and `gap`. `sites` has the open sites, and
        `frame("flows")` what moves where.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(get_analysis(f"design {kind}"), {**locals(), "kind": None})
