"""A result's map on matplotlib axes."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame, GeoSeries
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from geoplan.arrays import Floats
from geoplan.geo import basemap, gazetteer
from geoplan.report.placement import Room
from geoplan.results import Result
from geoplan.results.map_legend import Legend
from geoplan.results.map_style import styled_layers, texts_of
from geoplan.results.palette import LIGHT
from geoplan.results.symbols import AREA_EDGE_OPACITY, Symbol, strokes_of

_POINTS_A_PIXEL = 0.65
_MOST_LABELS, _MOST_TOWNS = 30, 12
_FONT_SIZE = 8


def plot_map(result: Result, ax: Axes | None, *, crs: Any = None, legend: bool = True) -> Axes:
    """With no `crs`, in degrees. Axes that are passed in get no land, roads or title of ours."""
    from matplotlib import pyplot

    axes = ax or pyplot.subplots(figsize=(9, 6), layout="compressed")[1]
    if ax is None:
        axes.set_title(result.title, parse_math=False)
    draw_map(result, axes, crs=crs, legend=legend, background=ax is None)
    return axes


def draw_map(
    result: Result, axes: Axes, *, crs: Any = None, legend: bool = True, background: bool
) -> None:
    style, layers = styled_layers(result)
    labels: dict[shapely.Point, str] = {}
    for layer, rows, symbols, symbol_of in layers:
        shapes = layer.frame.geometry.iloc[rows]
        shapes = shapes.to_crs(crs) if crs and shapes.crs else shapes
        for number in np.argsort([-symbol.size for symbol in symbols], kind="stable"):
            _draw(axes, shapes[symbol_of == number], symbols[number])
        if layer.role in ("sites", "marks") and layer.label and len(rows) <= _MOST_LABELS:
            names = texts_of(layer.frame[layer.label])[rows]
            labels |= dict(zip(shapes.representative_point(), names, strict=True))
    towns = {}
    if background and shapes.crs:
        towns = _largest_towns(_draw_land(axes, shapes.crs), shapes.crs)
        if result.roads is not None:
            _draw_roads(axes, result.roads.to_crs(shapes.crs))
    if shapes.crs and shapes.crs.is_geographic:
        axes.set_aspect(1 / np.cos(np.radians(np.mean(axes.get_ylim()))))
    else:
        axes.set_aspect("equal")
    _label(axes, labels, towns)
    if legend:
        keys = Legend(style)
        entries = [entry for each in layers[::-1] for entry in keys.entries(*each[:3])]
        # A layer of areas with their borders is drawn in two parts, and named once.
        entries = list({entry.layer or id(entry): entry for entry in entries}.values())
        box = axes.legend(
            [_handle(entry.symbols[-1]) for entry in entries],
            [entry.text for entry in entries],
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            fontsize="small",
        )
        for text, entry in zip(box.get_texts(), entries, strict=True):
            text.set(parse_math=False, weight="bold" if entry.layer else "normal")


def _draw(axes: Axes, shapes: GeoSeries, symbol: Symbol) -> None:
    if symbol.kind == "area":
        shapes.plot(ax=axes, aspect=None, zorder=1, **_area(symbol))
    elif symbol.kind == "line":
        shapes.plot(ax=axes, aspect=None, zorder=2, **_line(symbol))
    else:
        for marker in _markers(symbol):
            axes.plot(*shapely.get_coordinates(shapes.array).T, zorder=3, **marker)


def _handle(symbol: Symbol) -> Any:
    if symbol.kind == "area":
        return Patch(**_area(symbol))
    looks = [_line(symbol)] if symbol.kind == "line" else _markers(symbol)
    return tuple(Line2D([], [], **look) for look in looks)


def _area(symbol: Symbol) -> dict[str, Any]:
    fill, edge = (to_rgba(symbol.colour, each) for each in (symbol.opacity, AREA_EDGE_OPACITY))
    return {"facecolor": fill, "edgecolor": edge, "linewidth": 0.6}


def _line(symbol: Symbol) -> dict[str, Any]:
    return {
        "color": symbol.colour,
        "linewidth": (symbol.size or 0.6) * _POINTS_A_PIXEL,
        "alpha": 0.7,
    }


def _markers(symbol: Symbol) -> list[dict[str, Any]]:
    return [
        {
            "linestyle": "",
            "marker": "o" if np.isscalar(stroke.outline) else _path(stroke.outline),
            "markersize": 2 * np.abs(stroke.outline).max() * _POINTS_A_PIXEL,
            "markerfacecolor": to_rgba(stroke.fill, stroke.fill_opacity) if stroke.fill else "none",
            "markeredgecolor": to_rgba(stroke.edge, stroke.edge_opacity),
            "markeredgewidth": stroke.width * _POINTS_A_PIXEL,
        }
        for stroke in strokes_of(symbol, LIGHT)
    ]


def _path(corners: Any) -> Path:
    return Path(np.vstack([corners, corners[:1]]) * (1, -1), closed=True)


def _label(axes: Axes, labels: dict[shapely.Point, str], towns: dict[shapely.Point, str]) -> None:
    axes.autoscale_view()
    axes.apply_aspect()
    to_points = 72 / axes.figure.dpi
    room = Room(tuple(np.array(axes.bbox.extents) * to_points))
    every = labels | {
        p: name for p, name in towns.items() if p not in labels and name not in labels.values()
    }
    spots = [axes.transData.transform((place.x, place.y)) * to_points for place in every]
    for x, y in spots[: len(labels)]:
        room.take_around(x, y, 6)
    for (place, name), (x, y) in zip(every.items(), spots, strict=True):
        own = place in labels
        size = _FONT_SIZE - (0 if own else 1.5)
        if offset := room.place(x, y, len(name) * size * 0.66, size + 2, 8 if own else 1):
            axes.annotate(
                name,
                (place.x, place.y),
                offset,
                textcoords="offset points",
                ha="center",
                va="center",
                size=size,
                color=LIGHT.ink if own else LIGHT.faint_ink,
                weight="bold" if own else "normal",
                parse_math=False,
                path_effects=[withStroke(linewidth=3 if own else 1.5, foreground=LIGHT.paper)],
            )


def _largest_towns(view: Floats, crs: Any) -> dict[shapely.Point, str]:
    towns = gazetteer.towns()
    inside = towns["lon"].between(*view[::2]) & towns["lat"].between(*view[1::2])
    shown = towns[inside & ~towns["district"]].head(_MOST_TOWNS)
    places = GeoSeries.from_xy(shown["lon"], shown["lat"], crs=4326).to_crs(crs)
    return dict(zip(places, shown["local_name"], strict=True))


def _draw_land(axes: Axes, crs: Any) -> Floats:
    """Returns the bounds of the view, in degrees."""
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    frame = shapely.box(*np.array(list(limits.values())).T.ravel())
    view = GeoSeries([frame], crs=crs).segmentize(frame.length / 100).to_crs(4326).total_bounds
    across = view[2] - view[0]
    # The bundled coast may be a kilometre out, which would put a town's customers in the sea.
    if 1 < across < np.inf:
        land = GeoSeries(basemap.countries(basemap.detail_for(across)), crs=4326)
        land = land.clip(shapely.box(*view).buffer(across / 20)).segmentize(across / 50).to_crs(crs)
        if len(land):
            land.plot(ax=axes, aspect=None, zorder=0, color=LIGHT.land, edgecolor=LIGHT.border)
        axes.set(facecolor=LIGHT.sea)
    axes.set(xticks=[], yticks=[], xlabel="", ylabel="", **limits)
    return np.asarray(view)


def _draw_roads(axes: Axes, roads: GeoDataFrame) -> None:
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    colours = [LIGHT.roads[tier] for tier in roads["tier"]]
    roads.plot(ax=axes, aspect=None, zorder=0.5, color=colours, linewidth=0.8)
    axes.set(ylabel="", **limits)
    axes.set_xlabel("Roads: © OpenStreetMap contributors (ODbL)", size="x-small")
