"""`geoplan.weights`. Written by tests.tools.make_api from the declaration."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from geoplan.analyses import get_analysis
from geoplan.api.arguments import TableLike
from geoplan.api.calling import call
from geoplan.api.result import AnalysisResult
from geoplan.monitor import Monitor


def weights(
    comparisons: TableLike,
    *,
    criteria: TableLike | None = None,
    priority: Literal["eigenvector", "geometric", "column-mean"] = "eigenvector",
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
    """Turn pairwise comparisons of criteria into weights (AHP), and check their consistency.

    Args:
        comparisons: Pairwise judgements: a row per pair, or a square matrix. Columns: first,
            second, ratio, criterion.
        criteria: What counts, and how much: a row per criterion. Columns: criterion, direction,
            weight, group, target, scale, limit, core, support, indifference, preference, veto.
        priority: How comparisons become weights: the principal eigenvector, the rows' geometric
            means, or the row means of the column-normalised matrix. Default: eigenvector.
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
        The weights in `data["weights"]`, and `data["consistency_ratio"]`.

    Raises:
        InputError: A table or an option is wrong. It says where, and the remedy.
    """
    return call(get_analysis("weights"), locals())
