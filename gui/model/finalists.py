"""The few candidates that are worth weighing on more than their cost."""

from __future__ import annotations

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.results import Result
from geoplan.tables.specs import open_today
from geoplan.travel import Travel

from .statuses import rules

RUNNERS_UP = 3


def finalists(sites: DataFrame, result: Result) -> DataFrame:
    """The chosen sites, today's, and the few allowed ones that lie nearest to a chosen one."""
    chosen = sites["id"].isin([site["id"] for site in result.data["sites"]]).to_numpy()
    allowed = rules(sites) != "forbidden"
    kept = chosen | (open_today(sites) & allowed)
    others = np.flatnonzero(~kept & allowed)
    if len(others) > RUNNERS_UP and chosen.any() and isinstance(sites, GeoDataFrame):
        travel = Travel("plane") if sites.crs is None else Travel()
        away = travel.matrix(sites.iloc[others], sites[chosen]).min(axis=1)
        others = others[np.argsort(away, kind="stable")[:RUNNERS_UP]]
    # With no places nothing tells the others apart, so all of them stay.
    kept[others] = True
    return sites[kept]
