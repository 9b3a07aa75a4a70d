"""The colours and marker shapes that the report and the window share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from geoplan.arrays import Floats

if TYPE_CHECKING:
    from geoplan.results import Layer

# Okabe and Ito's colours for the colour-blind, less yellow and black; then four of Paul Tol's.
COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"),
    *("#882255", "#999933", "#6f5bc4", "#44aa99"),
)
HIGHLIGHT = "#d55e00"
NEUTRAL = "#8a94a0"
# For layers with no `colour` or `shade` column.
ROLE_COLOURS = {
    "areas": "#56b4e9",
    "flows": "#0072b2",
    "routes": "#0072b2",
    "candidates": NEUTRAL,
    "customers": "#0072b2",
    "marks": "#882255",
    "sites": HIGHLIGHT,
}
# Viridis without its palest end, from low to high. It also reads in grey.
RAMP = ("#bddf26", "#4ec36b", "#21918c", "#355f8d", "#482475")

# Outlines about (0, 0) with y downwards, each about as heavy as a circle of radius 1.
SHAPES: dict[str, tuple[tuple[float, float], ...]] = {
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "triangle": ((0, -1.3), (1.25, 0.9), (-1.25, 0.9)),
    "diamond": ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
    "wedge": ((0, 1.3), (-1.25, -0.9), (1.25, -0.9)),
    "hexagon": ((1.1, 0), (0.55, 0.95), (-0.55, 0.95), (-1.1, 0), (-0.55, -0.95), (0.55, -0.95)),
}


class Theme(NamedTuple):
    paper: str
    ink: str
    faint_ink: str
    grid: str
    land: str
    sea: str
    border: str
    road: str
    roads: tuple[str, str, str]
    alarm: str
    dark: bool


# Roads come by size, the largest first.
LIGHT = Theme(
    *("#ffffff", "#1d2733", "#5b6775", "#e3e7ec", "#f7f6f1", "#d9e7f1", "#b3b7bd", "#d3d0c8"),
    roads=("#d2bd94", "#c6c2b9", "#dcd9d1"),
    alarm="#d7191c",
    dark=False,
)
DARK = Theme(
    *("#1e2227", "#e6e9ed", "#a3acb8", "#363c45", "#2a2e34", "#171d25", "#565d68", "#454a52"),
    roads=("#756a52", "#545b65", "#3f454e"),
    alarm="#ff5c5c",
    dark=True,
)


def ramp(shares: ArrayLike) -> list[str]:
    """A colour for each share from 0 to 1; grey for NaN."""
    values = np.atleast_1d(np.asarray(shares, dtype=float))
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in RAMP])
    at = np.linspace(0, 1, len(RAMP))
    rgb = np.column_stack([np.interp(np.nan_to_num(values), at, band) for band in stops.T])
    return [
        NEUTRAL if missing else "#" + row.tobytes().hex()
        for row, missing in zip(np.rint(rgb).astype(np.uint8), np.isnan(values), strict=True)
    ]


def shapes_for(layers: Sequence[Layer]) -> dict[str, str]:
    """The name of a shape in `SHAPES` for each text in the layers' `shape` columns."""
    names = list(SHAPES)
    texts = dict.fromkeys(
        str(text)
        for layer in _sites_first(layers)
        if layer.shape
        for text in layer.frame[layer.shape].dropna().unique()
    )
    return {text: names[index % len(names)] for index, text in enumerate(texts)}


def colours_for(layers: Sequence[Layer]) -> dict[str, str]:
    """A colour for each text in the layers' `colour` columns, the same in every layer.

    Where there are more texts than colours, those that share one lie far apart.
    """
    places: dict[str, Floats] = {}
    for text, place in _coloured_places(layers):
        places.setdefault(text, place)
    points = np.nan_to_num(np.array(list(places.values())))
    picks = np.arange(len(places)) % len(COLOURS)
    for index in range(len(COLOURS), min(len(places), 3000)):
        nearest = np.full(len(COLOURS), np.inf)
        np.minimum.at(nearest, picks[:index], np.hypot(*(points[:index] - points[index]).T))
        if np.ptp(nearest) > 0:
            picks[index] = nearest.argmax()
    return {text: COLOURS[pick] for text, pick in zip(places, picks, strict=True)}


def _sites_first(layers: Sequence[Layer]) -> list[Layer]:
    return sorted(layers, key=lambda layer: layer.role != "sites")


def _coloured_places(layers: Sequence[Layer]) -> Iterator[tuple[str, Floats]]:
    for layer in _sites_first(layers):
        if layer.colour:
            column = layer.frame[layer.colour]
            first = (column.notna() & (column != "") & ~column.duplicated()).to_numpy()
            bounds = shapely.bounds(layer.frame.geometry.to_numpy()[first])
            middles = (bounds[:, :2] + bounds[:, 2:]) / 2
            yield from zip(map(str, column[first]), middles, strict=True)
