"""Layers that only give the map its context, such as protected areas or sales regions."""

from __future__ import annotations

import re

from geopandas import GeoDataFrame

from geoplan.results import Layer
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
_PREFIX = "context:"
_TO_AVOID = re.compile(
    r"protect|reserve|natura|\bparks?\b|forest|flood|wetland|avoid|outside|exclu|chronion|schutz"
)


def layer_name(stem: str) -> str:
    return stem.removesuffix(_ENDING) + _ENDING


def context_tables(study: Study) -> dict[str, GeoDataFrame]:
    return {
        name: frame
        for name, frame in study.tables.items()
        if name.endswith(_ENDING) and isinstance(frame, GeoDataFrame) and len(frame)
    }


def sounds_protected(name: str) -> bool:
    return bool(_TO_AVOID.search(name.casefold().replace("_", " ")))


def context_layer(name: str, frame: GeoDataFrame) -> Layer:
    """Drawn as marks, whose colour stands out from districts and service areas."""
    return Layer(_PREFIX + name, words(name.removesuffix(_ENDING)), "marks", frame)


def is_context(layer: Layer) -> bool:
    return layer.name.startswith(_PREFIX)


def copy_as_layer(study: Study, name: str) -> Edit:
    layer = layer_name(name)
    return Edit(f"show {name}", study.with_table(layer, renumbered(study.tables[name], layer)))
