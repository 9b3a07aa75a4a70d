"""A result's maps: one, or one for each period, with a legend that they share."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
import shapely
from markupsafe import Markup

from geoplan.geo import basemap
from geoplan.report import palette
from geoplan.report.maps.features import Features
from geoplan.report.maps.ground import draw_ground, draw_scale, shows_coast
from geoplan.report.maps.labels import Labels
from geoplan.report.maps.legend import Key, legend_of
from geoplan.report.maps.looks import Looks
from geoplan.report.maps.svg import tag
from geoplan.report.maps.view import View
from geoplan.results import Layer, Result
from geoplan.results.result import Role

MOST_PERIODS = 24
_WIDE, _NARROW = 1000, 560


@dataclass(frozen=True)
class Atlas:
    """`maps` holds (period, SVG). `legend` has a layer's number and its keys."""

    ground: Markup
    maps: list[tuple[str, Markup]]
    legend: list[tuple[int, list[Key]]]
    caption: str


def draw_maps(result: Result) -> Atlas | None:
    """None for a result with nothing to show on a map."""
    layers = [_in_degrees(layer) for layer in result.layers if _has_places(layer)]
    if not layers:
        return None
    colours, shapes = palette.colours_for(result), palette.shapes_for(result)
    layers.sort(key=_height)
    looks = [Looks.of(layer, colours, shapes) for layer in layers]
    periods = list(
        dict.fromkeys(p for each in looks[::-1] for p in each.rows["period"].unique() if p)
    )
    if all(period.isdecimal() for period in periods):
        periods.sort(key=int)
    view = View.fitting([layer.frame for layer in layers], _NARROW if periods[1:] else _WIDE)
    explained: set[str] = set()
    # A colour that layers share is explained once, by the layer that it stands for.
    first = {"sites": 0, "routes": 1}
    in_turn = sorted(looks, key=lambda each: (first.get(each.layer.role, 2), -looks.index(each)))
    return Atlas(
        tag("g", draw_ground(view, result.roads), id="ground"),
        [(period, _draw_map(looks, view, period)) for period in periods[:MOST_PERIODS] or [""]],
        [(looks.index(each), legend_of(each, explained)) for each in in_turn],
        _caption(result, view, len(periods)),
    )


def _has_places(layer: Layer) -> bool:
    return bool(np.isfinite(shapely.get_coordinates(layer.frame.geometry.array)).all(axis=1).any())


def _height(layer: Layer) -> float:
    """A few candidates go over the customers, who often stand on the very same spots."""
    is_raised = layer.role == "candidates" and len(layer.frame) <= 100
    return get_args(Role).index(layer.role) + 1.5 * is_raised


def _in_degrees(layer: Layer) -> Layer:
    return layer if layer.frame.crs is None else replace(layer, frame=layer.frame.to_crs(4326))


def _draw_map(looks: list[Looks], view: View, period: str) -> Markup:
    labels, layers = Labels(view), [Features(each, view, period) for each in looks]
    scale = list(draw_scale(view, labels.room))
    for features in layers:
        features.reserve(labels)
    # The top layer has the first pick of the room.
    names = [list(features.label(labels)) for features in reversed(layers)][::-1]
    parts = [
        tag("use", href="#ground"),
        *(tag("g", each.draw(), class_=f"layer-{index}") for index, each in enumerate(layers)),
        *([] if view.plane else labels.towns()),
        *(tag("g", each, class_=f"layer-{index}") for index, each in enumerate(names)),
        *scale,
    ]
    box = f"0 0 {view.width} {view.height}"
    return tag("svg", parts, viewBox=box, role="img", aria_label="Map", class_="map")


def _caption(result: Result, view: View, periods: int) -> str:
    sentences = {
        f"The first {MOST_PERIODS} of {periods:,} periods are drawn": periods > MOST_PERIODS,
        "Positions are x and y on a plane": view.plane,
        basemap.CREDIT: shows_coast(view),
        "Towns: GeoNames (CC BY 4.0)": not view.plane,
        "Roads: © OpenStreetMap contributors (ODbL)": result.roads is not None,
    }
    return " ".join(f"{sentence}." for sentence, applies in sentences.items() if applies)
