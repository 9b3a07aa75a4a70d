"""`geoplan.matrix`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pandas import DataFrame

from geoplan.api.arguments import FilePath, TableLike
from geoplan.api.calling import call
from geoplan.distance_matrix import ANALYSIS
from geoplan.monitor import Monitor


def matrix(
    origins: TableLike,
    destinations: TableLike,
    *,
    reverse: bool = False,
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
) -> DataFrame:
    """Measure the distances between two tables of places: a row per origin and a column per
    destination, empty where there is no way. For locate's `matrix`, give the customers as the
    origins, the sites as the destinations, and `reverse`.

    Args:
        origins: The places that become the rows.
        destinations: The places that become the columns.
        reverse: Measure from destination to origin.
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
        towards_site: Measure from origin to destination, which is the default.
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
        The distances, labelled by the places' ids. NaN means that there is no way.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(ANALYSIS, locals()).table("matrix")
