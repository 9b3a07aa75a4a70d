"""A result's maps: one, or one for each period, with a legend that they share."""

from __future__ import annotations

from dataclasses import dataclass, replace

from markupsafe import Markup

from geoplan.geo import basemap
from geoplan.report.maps.background import draw_background, draw_scale, shows_coast
from geoplan.report.maps.features import Features
from geoplan.report.maps.labels import Labels
from geoplan.report.maps.svg import tag
from geoplan.report.maps.symbols import draw_swatch
from geoplan.report.maps.view import View
from geoplan.results import Layer, Result
from geoplan.results.map_legend import Legend
from geoplan.results.map_style import periods_of, styled_layers

MOST_PERIODS = 24
_WIDE, _NARROW = 1000, 560


@dataclass(frozen=True)
class MapSet:
    """`maps` holds (period, SVG). `legend` has a layer's number and its keys: (swatch, text)."""

    ground: Markup
    maps: list[tuple[str, Markup]]
    legend: list[tuple[int, list[tuple[Markup, str]]]]
    caption: str


def draw_maps(result: Result) -> MapSet | None:
    """None for a result with nothing to show on a map."""
    style, layers = styled_layers(replace(result, layers=tuple(map(_in_degrees, result.layers))))
    if not layers:
        return None
    periods = periods_of(each.layer for each in layers[::-1])
    view = View.fitting([each.layer.frame for each in layers], _NARROW if periods[1:] else _WIDE)
    drawn = {
        p: [Features(each, view, p) for each in layers] for p in periods[:MOST_PERIODS] or [""]
    }
    legend, keys = Legend(style), []
    for index in reversed(range(len(layers))):
        head, *rest = legend.entries(*layers[index][:3])
        if thinned := next((own[index] for own in drawn.values() if own[index].is_thinned), None):
            head = replace(head, text=f"{head.text} (a random {thinned.most:,} are drawn)")
        keys.append((index, [(draw_swatch(entry.symbols), entry.text) for entry in (head, *rest)]))
    return MapSet(
        tag("g", draw_background(view, result.roads), id="ground"),
        [(period, _draw_map(features, view)) for period, features in drawn.items()],
        keys,
        _caption(result, view, len(periods)),
    )


def _in_degrees(layer: Layer) -> Layer:
    return layer if layer.frame.crs is None else replace(layer, frame=layer.frame.to_crs(4326))


def _draw_map(layers: list[Features], view: View) -> Markup:
    labels = Labels(view)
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
