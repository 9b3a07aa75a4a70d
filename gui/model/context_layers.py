"""Layers that only give the map its context, such as protected areas or sales regions."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.results import Layer, Result
from geoplan.study import Study
from geoplan.tables.schema import TableSpec

from .document import Edit
from .tables.edits import renumbered
from .wording import words

LAYER = TableSpec(
    "layer",
    "Shapes to show on the map. Suggested sites can be kept inside or outside them.",
    located="required",
    shapes=True,
)
# A study keeps nothing of a table but its name and its rows, so the name marks a layer.
_ENDING = " layer"
_MARGIN = 0.03
_PREFIX = "context:"
_TO_AVOID = re.compile(
    r"protect|reserve|natura|\bparks?\b|forest|flood|wetland|avoid|outside|exclu|chronion|schutz"
)


def layer_name(stem: str) -> str:
    return stem.removesuffix(_ENDING) + _ENDING


def layer_title(name: str) -> str:
    return words(name.removesuffix(_ENDING))


def context_tables(study: Study) -> dict[str, GeoDataFrame]:
    return {
        name: frame
        for name, frame in study.tables.items()
        if name.endswith(_ENDING) and isinstance(frame, GeoDataFrame) and len(frame)
    }


def sounds_protected(name: str) -> bool:
    return bool(_TO_AVOID.search(name.casefold().replace("_", " ")))


def context_layer(name: str, frame: GeoDataFrame) -> Layer:
    """In the colour of marks, and with its borders as lines, it stands out from districts."""
    areas = frame[frame.geom_type.str.contains("Polygon", na=False)]
    frame = pd.concat([frame, areas.set_geometry(areas.boundary)], ignore_index=True)
    return Layer(_PREFIX + name, layer_title(name), "marks", frame)


def context_around(study: Study, result: Result) -> list[Layer]:
    """Cut to the result's surroundings, since a report's map shows all that its layers hold."""
    frames = [layer.frame for layer in result.layers if len(layer.frame)]
    if not frames:
        return []
    bounds = np.array([frame.total_bounds for frame in frames])
    low, high = np.nanmin(bounds[:, :2], axis=0), np.nanmax(bounds[:, 2:], axis=0)
    margin = _MARGIN * (high - low).max() or _MARGIN
    layers = []
    for name, table in context_tables(study).items():
        if table.crs == frames[0].crs:
            layer = context_layer(name, table)
            cut = layer.frame.clip_by_rect(*(low - margin), *(high + margin))
            layers.append(replace(layer, frame=layer.frame.set_geometry(cut)[~cut.is_empty]))
    return [layer for layer in layers if len(layer.frame)]


def is_context(layer: Layer) -> bool:
    return layer.name.startswith(_PREFIX)


def copy_as_layer(study: Study, name: str) -> Edit:
    layer = layer_name(name)
    return Edit(f"show {name}", study.with_table(layer, renumbered(study.tables[name], layer)))
