"""The colour, size and marker of each row of a layer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from geoplan.geo.distances import Floats
from geoplan.report import palette
from geoplan.results import Layer
from geoplan.tables.specs import open_today

HOLLOW = "#ffffff"
_MARKERS = {"sites": "square", "candidates": "square", "marks": "diamond"}


@dataclass(frozen=True, eq=False)
class Looks:
    """`rows` has the columns colour, size (a radius or a width), marker, today and period."""

    layer: Layer
    dimension: int
    rows: pd.DataFrame

    @classmethod
    def of(cls, layer: Layer, colours: Mapping[str, str], shapes: Mapping[str, str]) -> Looks:
        dimension = int(shapely.get_dimensions(layer.frame.geometry.array).max())
        marker = _MARKERS.get(layer.role, "circle")
        rows = {
            "colour": _colours(layer, colours),
            "size": _sizes(layer, dimension),
            "marker": [shapes.get(text, marker) for text in texts(layer, layer.shape)],
            "today": open_today(layer.frame) & (layer.role in ("sites", "candidates")),
            "period": texts(layer, layer.period),
        }
        return cls(layer, dimension, pd.DataFrame(rows))


def texts(layer: Layer, column: str | None) -> np.ndarray:
    if column is None:
        return np.full(len(layer.frame), "", dtype=object)
    cells = layer.frame[column]
    return np.where(cells.isna(), "", cells.astype(str).to_numpy(object))


def amounts(layer: Layer, column: str) -> Floats:
    """NaN where there is no finite number."""
    values = pd.to_numeric(layer.frame[column], errors="coerce").astype(float)
    return values.where(np.isfinite(values)).to_numpy()


def _colours(layer: Layer, colours: Mapping[str, str]) -> list[str]:
    if layer.shade and not np.isnan(values := amounts(layer, layer.shade)).all():
        below_top = (np.nanmax(values) - values) / (np.nanmax(values) - np.nanmin(values) or 1)
        return palette.ramp(np.round(1 - below_top, 2))
    if layer.colour:
        return [colours.get(text, palette.NEUTRAL) for text in texts(layer, layer.colour)]
    plain = HOLLOW if layer.role == "candidates" else palette.ROLE_COLOURS[layer.role]
    if layer.role == "sites" and plain in colours.values():
        plain = palette.LIGHT.ink
    return [plain] * len(layer.frame)


def _sizes(layer: Layer, dimension: int) -> Floats:
    """A marker's area, or a line's width, follows the value, down to what can still be seen."""
    count = len(layer.frame)
    if dimension == 1:
        usual = np.interp(
            count, (6, 60, 600), (3.6, 2, 1.2) if layer.role == "routes" else (1.8, 1.2, 0.6)
        )
        least, most = min(usual, 0.9), np.interp(count, (30, 120, 400), (6, 3.5, 2.5))
    elif layer.role == "customers":
        usual = np.interp(count, (50, 500, 5000), (4.5, 3, 1.6))
        least, most = usual * 0.55, np.interp(count, (20, 300, 5000), (11, 15, 7))
    else:
        is_faint = layer.role == "candidates" and not (layer.shade or layer.colour)
        is_faint |= layer.role == "marks" and not layer.label and count > 3
        usual = (3.4 if is_faint else 7.5) * np.interp(count, (30, 1000), (1, 0.45))
        least, most = usual * 0.8, usual * 1.3
    values = np.nan_to_num(amounts(layer, layer.size)).clip(0) if layer.size else np.zeros(count)
    if not np.ptp(values):
        return np.full(count, round(usual, 1))
    shares = (values / values.max()) ** (1 if dimension == 1 else 0.5)
    if layer.role == "customers":
        # Many large circles would hide each other and the map.
        most = np.clip(80 / np.sqrt((shares**2).sum()), usual, most)
    return np.maximum(shares * most, least).round(1)
