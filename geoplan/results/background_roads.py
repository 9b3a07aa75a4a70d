"""The roads about a result, for the report's map to draw under it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoplan.results import Result

if TYPE_CHECKING:
    from geoplan.travel import Travel

_TIERS = {"motorway": 0, "trunk": 0, "primary": 0, "secondary": 1, "tertiary": 1}
_MOST_SEGMENTS = 150_000


def with_roads(result: Result, travel: Travel) -> Result:
    """The result with its `roads`. Lesser roads are left out where there are too many to draw."""
    network = getattr(travel, "network", None)
    frames = [layer.frame for layer in result.layers if len(layer.frame)]
    if network is None or not frames:
        return result
    edges = np.array([frame.total_bounds for frame in frames])
    low, high = np.nanmin(edges[:, :2], axis=0), np.nanmax(edges[:, 2:], axis=0)
    # The map is wider than the result, by how much depends on the result's shape.
    reach = (high - low) * 0.15 + (high - low)[::-1] * (1.2, 0.3) + 0.002
    segments, classes = network.segments()
    near = ((segments >= low - reach) & (segments <= high + reach)).all(axis=2).any(axis=1)
    codes, names = pd.factorize(np.asarray(classes)[near])
    tiers = np.array([_TIERS.get(str(name).removesuffix("_link"), 2) for name in names])[codes]
    counts = np.bincount(tiers.astype(int), minlength=3)
    drawn = np.flatnonzero((counts > 0) & (counts.cumsum() <= _MOST_SEGMENTS))
    if not len(drawn):
        return result
    lines = shapely.line_merge(
        [shapely.multilinestrings(segments[near][tiers == tier]) for tier in drawn]
    )
    lines = shapely.simplify(lines, (high - low).max() / 4000, preserve_topology=False)
    return replace(result, roads=GeoDataFrame({"tier": drawn}, geometry=lines, crs=4326))
