"""Input tables as map layers."""

from __future__ import annotations

from dataclasses import replace

import geopandas as gpd
import pandas as pd

from geoplan.results import Layer
from geoplan.results.districts import polygons_of
from geoplan.results.result import Role

from ..model.context_layers import LAYER, context_layer
from ..model.wording import words

PREFIX = "input:"
SIZE_COLUMNS = ("demand", "population", "weight")


def input_layer(name: str, frame: pd.DataFrame) -> Layer | None:
    """The table `name` as a layer; None if its rows have no places."""
    if not isinstance(frame, gpd.GeoDataFrame) or frame.active_geometry_name is None:
        return None
    if name == LAYER.name:
        return context_layer(name, frame)
    size = next((c for c in SIZE_COLUMNS if c in frame and frame[c].dtype.kind in "fiu"), None)
    served = name.startswith(("customers", "points")) and "fixed_cost" not in frame
    role: Role = "customers" if served or (size and not name.startswith("sites")) else "candidates"
    return Layer(
        PREFIX + name,
        words(name),
        role,
        frame,
        label=next((c for c in ("name", "id") if c in frame), None),
        size=size if role == "customers" else None,
        table=name,
    )


def with_outlines(layer: Layer) -> list[Layer]:
    """An input's polygons, if it has any, and its points."""
    polygons = polygons_of(layer.frame)
    if polygons is None:
        return [layer]
    areas = replace(layer, role="areas", frame=polygons, size=None, label=None)
    return [replace(areas, name=f"{layer.name}:outlines", title=f"{layer.title}: outlines"), layer]


def is_input(layer: Layer) -> bool:
    return layer.name.startswith(PREFIX)
