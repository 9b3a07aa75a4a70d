"""`geoplan.rank`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from geoplan.analyses import get_analysis
from geoplan.api.arguments import FilePath, TableLike
from geoplan.api.calling import call
from geoplan.api.result import AnalysisResult
from geoplan.monitor import Monitor


def rank(
    alternatives: TableLike,
    criteria: TableLike,
    *,
    comparisons: TableLike | None = None,
    customers: TableLike | None = None,
    matrix: TableLike | None = None,
    method: Literal["muz", "ahp", "fuzzy-saw", "electre3", "topsis", "promethee2"] = "muz",
    unweighted: bool = False,
    weights_from: Literal["comparisons", "column"] = "comparisons",
    priority: Literal["eigenvector", "geometric", "column-mean"] = "eigenvector",
    defuzzify: Literal["cog", "gm", "mom", "fom", "lom", "rcom"] = "cog",
    rcom_lambda: float = 0.5,
    radius: float | None = None,
    weight: str | None = None,
    rate: float | str | None = None,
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
    samples: int | None = None,
    spread: float | None = None,
    seed: int = 0,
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
    """Rank sites, plans or routes on many criteria, and see how sure the winner is. With customers,
    each site gains the columns transport_cost, mean_distance and longest_distance.

    Args:
        alternatives: The sites, plans or routes to rank: a row each, and a column per criterion.
        criteria: What counts, and how much: a row per criterion. Columns: criterion, direction,
            weight, group, target, scale, limit, core, support, indifference, preference, veto.
        comparisons: Pairwise judgements: a row per pair, or a square matrix. Columns: first,
            second, ratio, criterion.
        customers: The places to serve, from which each site is measured. Columns: demand, load.
        matrix: Your own distances: a row per customer and a column per site, or one row per pair.
            Columns: customer, site, distance.
        method: How the criteria become one ranking. muz is zero unitarization, a weighted sum of
            values scaled from 0 to 1. Default: muz.
        unweighted: Ignore the weights, so that all criteria count alike.
        weights_from: Whether the comparisons, if there are any, or the column weight give the
            weights. Default: comparisons.
        priority: How comparisons become weights: the principal eigenvector, the rows' geometric
            means, or the row means of the column-normalised matrix. Default: eigenvector.
        defuzzify: How fuzzy-saw makes a fuzzy score crisp: centre of gravity, geometric mean, the
            middle, first or last of the maxima, or a point between the first and the last. Default:
            cog.
        rcom_lambda: The λ by which rcom defuzzifies: λ × the first of the maxima + (1 − λ) × the
            last. Default: 0.5.
        radius: Measure each site's demand_within_radius and covered_share within this distance or
            time. Unit: km or minutes.
        weight: The column that weighs each row, or 1 to count each row once. Default: demand or a
            usual word for it, else 1 each.
        rate: Cost per unit of demand and distance: a number, or a column's name. Default: 1.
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
        samples: How many sets of random weights to rank under; 0 leaves out the checks of
            stability. Default: 1000, or 0 for electre3 with over 60 alternatives.
        spread: Draw each random weight within this share of your own, such as 0.2. Default: any
            weights at all. Unit: share.
        seed: The same input and seed give the same answer. Default: 0.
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
        The ranking in `frame("ranking")`, best first; on the map, in `sites`.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(get_analysis("rank"), locals())
