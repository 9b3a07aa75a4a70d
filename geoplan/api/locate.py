"""`geoplan.locate`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

from geoplan.analyses import get_analysis
from geoplan.api.arguments import FilePath, TableLike
from geoplan.api.calling import call
from geoplan.api.result import AnalysisResult
from geoplan.monitor import Monitor


def locate(
    customers: TableLike,
    sites: TableLike | None = None,
    *,
    matrix: TableLike | None = None,
    goals: TableLike | None = None,
    model: Literal["p-median", "fixed-cost", "p-center", "set-cover", "max-cover"] = "p-median",
    open: int | None = None,
    radius: float | None = None,
    cover: float | None = None,
    max_distance: float | None = None,
    weight: str | None = None,
    rate: float | str | None = None,
    fuel: Sequence[float] | None = None,
    split: bool = False,
    pick: Iterable[Hashable] | None = None,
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
    towards_site: bool = False,
    next_best: int | None = None,
    curve: Iterable[int] | str | None = None,
    pareto: bool = False,
    robustness: int | None = None,
    spread: float = 0.2,
    reach: Sequence[float] | float | str | None = None,
    colour_districts: Literal["site", "distance"] = "site",
    currency: str | None = None,
    demand_unit: str | None = None,
    time_limit: float | None = None,
    gap: float = 0.0001,
    seed: int = 0,
    vary: Mapping[str, Any] | str | None = None,
    solver: Literal["auto", "milp"] = "auto",
    workers: int | None = None,
    scheduler: str | None = None,
    mps: FilePath | None = None,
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
    """Choose which candidate sites to open (facility location). With neither sites nor a matrix,
    the customers' own places are the candidates.

    Args:
        customers: The places to serve. Columns: demand, load.
        sites: The places that may open. Columns: fixed_cost, capacity, status, open_today.
        matrix: Your own distances: a row per customer and a column per site, or one row per pair.
            Columns: customer, site, distance.
        goals: Goal programming: each objective's weight, and a row per aspiration level. Columns:
            objective, weight, level.
        model: What the sites are chosen for. p-median: the least transport cost; fixed-cost: the
            least transport and fixed cost; p-center: the shortest longest trip; set-cover: everyone
            within the radius; max-cover: the most demand within the radius. Default: p-median.
        open: How many sites open. Left empty, fixed-cost finds the best number.
        radius: A customer this near to its site counts as covered. The covering models need it; the
            others report the demand within it. Unit: km or minutes.
        cover: At least this share of the demand must be served within the radius, such as 0.9 for
            90%. set-cover then finds the fewest sites that do so, and the cost models the cheapest
            plan.
        max_distance: No customer may be farther from its site. Unit: km or minutes.
        weight: The column that weighs each row, or 1 to count each row once. Default: demand or a
            usual word for it, else 1 each.
        rate: Cost per unit of demand and distance: a number, or a column's name. Default: 1.
        fuel: Litres per 100 km, the fuel's price and the payload, such as 26,4.66,25: these give
            the cost per unit of demand and km.
        split: With capacities, let several sites share a customer.
        pick: Score exactly these sites, by id, against the optimum.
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
        towards_site: Trips run from the customer to the site, which matters on one-way streets.
        next_best: Also find this many runners-up, each with another set of sites.
        curve: Also solve for each of these numbers of sites, such as 1..8. With a radius, the curve
            also gives the share of the demand covered.
        pareto: Find every plan that no other beats on both cost and the longest distance.
        robustness: Solve this many times more under random demand: how often each site is chosen,
            and each plan's regret.
        spread: How much each customer's demand varies in the draws: standard deviation ÷ mean.
            Default: 0.2.
        reach: Also draw what each open site reaches within each of these distances or times, as
            5,10.
        colour_districts: Customers that are polygons take the colour of their site, or a shade by
            the distance. Default: site.
        currency: What the costs are in, such as EUR or zł. It only labels them.
        demand_unit: What the demand is in, such as kg or people. It only labels it.
        time_limit: End the search after this long and keep the best plan so far. Unit: seconds.
        gap: End the search once no plan can be better by more than this share. Unit: share.
            Default: 0.0001.
        seed: The same input and seed give the same answer. Default: 0.
        vary: Solve once for each value, such as open=2..6 or radius=50,100. Several settings give
            every combination, and each gets the whole time limit.
        solver: auto: the quickest exact method; milp: the plain MILP in HiGHS. Default: auto.
        workers: How many local processes solve the scenarios or draws. Default: one per core, where
            that saves time.
        scheduler: Solve the scenarios or draws on the Dask cluster at this address.
        mps: Also write the plain MILP to this file, for another solver.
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
        `assignments` who serves whom.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(get_analysis("locate"), locals())
