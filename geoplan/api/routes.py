"""`geoplan.routes`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from geoplan.analyses import get_analysis
from geoplan.api.arguments import FilePath, Place, TableLike
from geoplan.api.calling import call
from geoplan.api.result import AnalysisResult
from geoplan.monitor import Monitor


def routes(
    origin: Place,
    destination: Place,
    *,
    criteria: TableLike | None = None,
    comparisons: TableLike | None = None,
    roads: FilePath,
    count: int = 3,
    measure: Literal["km", "minutes"] = "minutes",
    max_overlap: float = 0.7,
    max_detour: float = 0.4,
    fuel_use: float | None = None,
    fuel_price: float | None = None,
    method: Literal["muz", "ahp", "fuzzy-saw", "electre3", "topsis", "promethee2"] = "muz",
    unweighted: bool = False,
    weights_from: Literal["comparisons", "column"] = "comparisons",
    priority: Literal["eigenvector", "geometric", "column-mean"] = "eigenvector",
    defuzzify: Literal["cog", "gm", "mom", "fom", "lom", "rcom"] = "cog",
    rcom_lambda: float = 0.5,
    vehicle: Literal["car", "truck", "bike", "foot"] = "car",
    vehicle_weight: float | None = None,
    vehicle_height: float | None = None,
    vehicle_width: float | None = None,
    vehicle_length: float | None = None,
    speed_factor: float = 1.0,
    avoid_tolls: bool = False,
    avoid_ferries: bool = False,
    max_snap: float = 5.0,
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
    """Find really different road routes between two places, and rank them on km, minutes,
    mean_speed, fuel_cost, toll_km, signals, paved_share and rest_stops.

    Args:
        origin: The start: a position such as 52.23N 21.01E, or a town.
        destination: The end: a position or a town.
        criteria: What counts, and how much: a row per criterion. Columns: criterion, direction,
            weight, group, target, scale, limit, core, support, indifference, preference, veto.
        comparisons: Pairwise judgements: a row per pair, or a square matrix. Columns: first,
            second, ratio, criterion.
        roads: An OpenStreetMap extract (.osm.pbf, .osm, .gz, .bz2) or osmnx GraphML. "download"
            fetches the area from OpenStreetMap.
        count: The most routes to find. Default: 3.
        measure: Whether route A is the fastest or the shortest. Detours are measured likewise.
            Default: minutes.
        max_overlap: The most that two routes have in common, as a share of the shorter one's
            length. Unit: share. Default: 0.7.
        max_detour: How much worse than the best a route may be: 0.4 is 40%. Unit: share. Default:
            0.4.
        fuel_use: The fuel that the vehicle uses. Default: 7 for a car, 26 for a truck. Unit: litres
            per 100 km.
        fuel_price: The price of a litre. Default: 1, so that fuel_cost is in litres.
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
        The routes, ranked, in `frame("routes")`.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(get_analysis("routes"), locals())
