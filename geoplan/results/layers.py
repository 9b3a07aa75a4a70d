"""The map layers that several analyses share."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from typing import TYPE_CHECKING, Any

from geopandas import GeoDataFrame, GeoSeries
from pandas import DataFrame

from geoplan.results.frames import label_column, with_columns
from geoplan.results.result import Layer, Role

if TYPE_CHECKING:
    from geoplan.travel import Travel


def labelled_layer(name: str, title: str, role: Role, frame: GeoDataFrame, **style: Any) -> Layer:
    """Rows of a user's table, under their own names."""
    return Layer(name, title, role, frame, label_column(frame), **style)


def customers_layer(frame: GeoDataFrame, name: str = "customers", **style: Any) -> Layer:
    return labelled_layer(name, name.capitalize(), "customers", frame, table=name, **style)


def unchosen_sites_layer(frame: GeoDataFrame, **style: Any) -> Layer:
    return labelled_layer("candidates", "Sites not chosen", "candidates", frame, **style)


def with_snaps(travel: Travel, table: GeoDataFrame, columns: Mapping[str, Any]) -> GeoDataFrame:
    """Like `with_columns`; on roads, also with each row's distance from its road."""
    snaps = {"snap_km": travel.snap_km(table)} if travel.mode == "road" and len(table) else {}
    return with_columns(table, {**columns, **snaps})


def assignments_layer(pairs: DataFrame, lines: GeoSeries) -> Layer:
    frame = GeoDataFrame(pairs, geometry=lines.to_numpy(), crs=lines.crs)
    return Layer("assignments", "Who serves whom", "flows", frame, size="demand", colour="site")


def service_areas_layer(site_ids: Collection[Hashable], shapes: GeoSeries) -> Layer:
    frame = GeoDataFrame({"site": site_ids}, geometry=shapes.to_numpy(), crs=shapes.crs)
    frame = frame[frame.geometry.notna()].reset_index(drop=True)
    return Layer("service_areas", "Service areas", "areas", frame, colour="site")
