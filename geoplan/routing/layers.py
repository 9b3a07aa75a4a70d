"""Routes and the places that they serve, as map layers and tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoplan.monitor import Monitor
from geoplan.results import Layer
from geoplan.results.frames import label_column, with_columns
from geoplan.results.layers import customers_layer
from geoplan.routing.selection.set_partitioning import Route
from geoplan.travel import Travel


def legs_of(paths: Iterable[Sequence[int]]) -> pd.DataFrame:
    """For each leg, in order: its `route`, and its `start` and `end` among all places."""
    return pd.DataFrame(
        [(row, *leg) for row, path in enumerate(paths) for leg in pairwise(path)],
        columns=["route", "start", "end"],
    )


def lines_of(
    legs: pd.DataFrame, places: GeoDataFrame, travel: Travel, monitor: Monitor
) -> list[Any]:
    """A line for each route, in the order of driving; in several parts at the antimeridian."""
    drawn = travel.lines(
        places, places, legs["end"], legs["start"], monitor=monitor.muted(obeying=False)
    )
    lines = []
    for _, own in drawn.groupby(legs["route"].to_numpy()):
        runs: list[np.ndarray] = []
        for points in map(shapely.get_coordinates, shapely.get_parts(own.to_numpy())):
            if runs and (runs[-1][-1] == points[0]).all():
                runs[-1] = np.vstack([runs[-1], points[1:]])
            else:
                runs.append(points)
        lines.append(
            shapely.LineString(runs[0]) if len(runs) == 1 else shapely.MultiLineString(runs)
        )
    return lines


def visits_of(routes: Sequence[Route], names: Sequence[str], kind: str) -> pd.DataFrame:
    """A row for each customer, indexed by its position, in the order of driving."""
    rows = [
        (customer, name, stop, route.site)
        for route, name in zip(routes, names, strict=True)
        for stop, customer in enumerate(route.customers, 1)
    ]
    return pd.DataFrame(rows, columns=["row", kind, "stop", "site"]).set_index("row")


def place_layers(
    customers: pd.DataFrame | None,
    sites: pd.DataFrame,
    visits: pd.DataFrame,
    totals: pd.DataFrame,
    kind: str,
) -> list[Layer]:
    """`totals` has a row for each open site, with its `id`. Tables with no places give no layer."""
    layers = []
    if isinstance(customers, GeoDataFrame):
        added = visits.drop(columns="customer").sort_index().to_dict("series")
        frame = with_columns(customers, added)
        size = "load" if "load" in visits else None
        layers.append(customers_layer(frame, size=size, colour=kind))
    if isinstance(sites, GeoDataFrame):
        is_open, label = sites["id"].isin(totals["id"]), label_column(sites)
        if not is_open.all():
            shut = sites[~is_open].reset_index(drop=True)
            layers.append(
                Layer("candidates", "Sites not used", "candidates", shut, label, table="sites")
            )
        frame = with_columns(sites[is_open], totals.drop(columns="id").to_dict("series"))
        layers.append(Layer("sites", "Sites", "sites", frame, label, table="sites"))
    return layers
