"""The towns about each free centre, and what standing there instead would cost."""

from __future__ import annotations

import pandas as pd
from geopandas import GeoDataFrame, points_from_xy

from geoplan.arrays import Floats
from geoplan.geo.gazetteer import nearest_towns
from geoplan.location import Centres
from geoplan.travel import Travel

# How many towns to name of at least this many people: labour and land are in the larger ones.
_WANTED = ((2, 0), (2, 50_000), (2, 250_000))


def towns_near(
    points: GeoDataFrame,
    weights: Floats,
    sites: GeoDataFrame,
    fixed: int,
    centres: Centres,
    travel: Travel,
) -> GeoDataFrame:
    """A table of sites as `locate` takes it."""
    found = []
    for centre in range(fixed, len(sites)):
        site = sites.iloc[[centre]]
        lon, lat = site[["x", "y"]].iloc[0]
        several = len(sites) > 1
        parts = [nearest_towns(lon, lat, 1 if several else n, people) for n, people in _WANTED]
        near = pd.concat(parts)[["local_name", "population", "lon", "lat"]].drop_duplicates()
        near = near.rename(columns={"local_name": "name"})
        towns = GeoDataFrame(near, geometry=points_from_xy(near["lon"], near["lat"]), crs=4326)
        own = centres.served_by == centre
        cost = weights[own] @ centres.distances[own]
        towns["centre"] = site["id"].iloc[0]
        towns["km_away"] = Travel().matrix(site, towns)[0]
        moved = weights[own] @ travel.matrix(points, towns)[own]
        towns["extra_share"] = moved / cost - 1 if cost else float("nan")
        found.append(towns.sort_values("km_away"))
    towns = pd.concat(found).drop_duplicates(["name", "lon", "lat"]).reset_index(drop=True)
    repeat = towns.groupby("name").cumcount()
    towns["name"] = towns["name"].where(repeat == 0, towns["name"] + " " + (repeat + 1).astype(str))
    return towns.rename(columns={"name": "id"})
