"""Map symbols as SVG, on the map and in its legend."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from markupsafe import Markup

from geoplan.arrays import Floats, Shapes
from geoplan.report.maps.svg import outline, tag
from geoplan.results.palette import LIGHT
from geoplan.results.symbols import AREA_EDGE_OPACITY, Symbol, strokes_of

_SAMPLES = {"line": shapely.LineString([(-8, 0), (8, 0)]), "area": shapely.box(-8, -6, 8, 6)}


def draw_symbol(symbol: Symbol, shapes: Shapes, role: str = "", tip: str = "") -> Markup:
    """Shapes in pixels that all look alike."""
    if symbol.kind == "area":
        opacity = {"fill_opacity": symbol.opacity, "stroke_opacity": AREA_EDGE_OPACITY}
        colours = {"fill": symbol.colour, "stroke": symbol.colour}
        return tag("path", tip, d=outline(shapes), class_="area", **colours, **opacity)
    if symbol.kind == "line":
        kind, width = "route" if role == "routes" else "flow", symbol.size or 0.6
        return tag(
            "path", tip, d=outline(shapes), stroke=symbol.colour, stroke_width=width, class_=kind
        )
    spots = dict.fromkeys(map(tuple, shapely.get_coordinates(shapes).round(1).tolist()))
    paths = (
        tag(
            "path",
            d="".join(_around(x, y, stroke.outline) for x, y in spots),
            fill=stroke.fill or "none",
            stroke=stroke.edge,
            stroke_width=stroke.width,
            fill_opacity=stroke.fill_opacity,
            stroke_opacity=stroke.edge_opacity,
        )
        for stroke in strokes_of(symbol, LIGHT)
    )
    return tag("g", [tip, *paths])


def _around(x: float, y: float, corners: Floats | float) -> str:
    if isinstance(corners, np.ndarray):
        return f"M{' '.join(f'{x + dx:.1f} {y + dy:.1f}' for dx, dy in corners)}z"
    arc = f"a{corners:.3g} {corners:.3g} 0 1 0 "
    return f"M{x - corners:.1f} {y:.1f}{arc}{2 * corners:.3g} 0{arc}{-2 * corners:.3g} 0z"


def draw_swatch(symbols: Sequence[Symbol]) -> Markup:
    drawn = (
        tag(
            "g",
            draw_symbol(symbol, np.array([_SAMPLES.get(symbol.kind, shapely.Point(0, 0))])),
            transform=f"translate({10 + 16 * index} 11)",
        )
        for index, symbol in enumerate(symbols)
    )
    return tag("svg", drawn, width=4 + 16 * len(symbols), height=22, aria_hidden="true")
