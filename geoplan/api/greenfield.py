"""`geoplan.greenfield`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from geoplan.analyses import get_analysis
from geoplan.api.arguments import TableLike
from geoplan.api.calling import call
from geoplan.api.result import AnalysisResult
from geoplan.monitor import Monitor


def greenfield(
    points: TableLike,
    *,
    fixed: TableLike | None = None,
    open: int | None = None,
    weight: str | None = None,
    rate: float | str | None = None,
    fuel: Sequence[float] | None = None,
    distance: Literal["geodesic", "projected", "plane"] = "geodesic",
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
    """Find where centres should stand, with no candidates: the centre of gravity, and the positions
    with the least demand × rate × straight distance. For road distances, give the towns that it
    names to locate.

    Args:
        points: Customers and suppliers alike, each with a place. Columns: demand.
        fixed: Centres that stay where they are. They count among the centres to open.
        open: How many centres, the fixed ones included. Default: one more than are fixed.
        weight: The column that weighs each row, or 1 to count each row once. Default: demand or a
            usual word for it, else 1 each.
        rate: Cost per unit of demand and distance: a number, or a column's name. Default: 1.
        fuel: Litres per 100 km, the fuel's price and the payload, such as 26,4.66,25: these give
            the cost per unit of demand and km.
        distance: geodesic: km on the globe; projected: straight km in a fitting projection; plane:
            x and y as typed. Default: geodesic.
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
        The plan with its `status`, `objective`, `bound` and `gap`. `sites` has the centres, and
        `assignments` who serves whom.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(get_analysis("greenfield"), locals())
