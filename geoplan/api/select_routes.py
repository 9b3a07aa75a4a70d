"""`geoplan.select_routes`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from geoplan.analyses import get_analysis
from geoplan.api.arguments import FilePath, TableLike
from geoplan.api.calling import call
from geoplan.api.result import AnalysisResult
from geoplan.monitor import Monitor


def select_routes(
    candidates: TableLike | None = None,
    sites: TableLike | None = None,
    *,
    customers: TableLike | None = None,
    fleet: int | None = None,
    max_sites: int | None = None,
    budget: Mapping[str, Any] | str | None = None,
    capacity: float | None = None,
    weight: str | None = None,
    max_shift: float | None = None,
    stop_minutes: float = 0.0,
    vehicles: int | None = None,
    distance_cost: float = 1.0,
    vehicle_cost: float = 0.0,
    effort: float = 1.0,
    distance: Literal["geodesic", "projected", "plane", "road"] | None = None,
    measure: Literal["km", "minutes"] = "km",
    roads: FilePath | None = None,
    speed: float = 60.0,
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
    """Choose the cheapest set of routes that serves each customer exactly once, and the sites with
    them. With no candidates, tours from the sites are pooled and chosen from.

    Args:
        candidates: The routes on offer, each with its cost and the customers that it serves.
            Columns: site, cost, customers.
        sites: The places where vehicles start and end. Columns: fixed_cost, capacity, status,
            open_today, vehicles.
        customers: The places to serve. Columns: demand, load, stop_minutes, site.
        fleet: The most routes in all.
        max_sites: The most sites that may open.
        budget: The largest sum of a numeric column over the routes taken, such as km=900 or co2=40.
        capacity: The most that one vehicle carries, in the unit of the demand.
        weight: The column that weighs each row, or 1 to count each row once. Default: demand or a
            usual word for it, else 1 each.
        max_shift: The longest that a tour may take, stops included. Unit: minutes.
        stop_minutes: How long a visit takes, for customers with no "stop_minutes" of their own.
            Unit: minutes. Default: 0.
        vehicles: The most tours from a site with no "vehicles" of its own. Default: no limit.
        distance_cost: The cost of a vehicle's km, or of its minute with measure="minutes". Default:
            1.
        vehicle_cost: What each tour costs besides. Default: 0.
        effort: Multiplies the length of the search for tours. Default: 1.
        distance: geodesic: km on the globe; projected: straight km in a fitting projection; plane:
            x and y as typed; road: along roads. Default: geodesic, or road with a roads file.
        measure: km (the shortest way) or minutes (the fastest). Also the unit of radii and distance
            limits. Default: km.
        roads: An OpenStreetMap extract (.osm.pbf, .osm, .gz, .bz2) or osmnx GraphML. "download"
            fetches the area from OpenStreetMap.
        speed: Turns straight distances into minutes: 15 for a bike and 5 on foot. Roads have speeds
            of their own. Unit: km/h. Default: 60.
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
        The plan with its `status`, `objective`, `bound` and `gap`. `sites` has the sites in use,
        and `data["routes"]` the routes.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(get_analysis("select-routes"), locals())
