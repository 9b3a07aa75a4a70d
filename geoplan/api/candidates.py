"""`geoplan.candidates`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from geoplan.analyses import get_analysis
from geoplan.api.arguments import TableLike
from geoplan.api.calling import call
from geoplan.api.result import AnalysisResult
from geoplan.monitor import Monitor


def candidates(
    customers: TableLike,
    *,
    within: TableLike | None = None,
    outside: TableLike | None = None,
    source: Literal["towns", "grid", "customers"] | None = None,
    count: int = 50,
    keep_away: float = 0,
    weight: str | None = None,
    distance: Literal["geodesic", "plane"] = "geodesic",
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
    """Suggest candidate sites, named after their towns and spread as the demand is. Give the
    sites.geojson of the output to locate as its sites.

    Args:
        customers: The places to serve. Columns: demand.
        within: Polygons that every site must lie in.
        outside: Shapes that no site may touch, such as protected areas, rivers or schools.
        source: towns of 1,000 people or more, points of a grid, or the customers' own places.
            Default: towns, or a grid where the area has too few of them.
        count: How many sites to suggest. Default: 50.
        keep_away: The least distance from every shape to avoid. Unit: km. Default: 0.
        weight: The column that weighs each row, or 1 to count each row once. Default: demand or a
            usual word for it, else 1 each.
        distance: geodesic: km on the globe; plane: x and y as typed. Default: geodesic.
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
        The suggested sites in `sites`, which `locate` takes as its own.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(get_analysis("candidates"), locals())
