"""A result's map as an interactive folium map."""

from __future__ import annotations

import html
from typing import Any

from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.errors import InputError
from geoplan.report.frames import attributes
from geoplan.report.printing import heading_of, printed
from geoplan.results import Result
from geoplan.results.map_style import styled_layers
from geoplan.results.palette import LIGHT
from geoplan.results.symbols import AREA_EDGE_OPACITY, Symbol, strokes_of


def explore_map(result: Result, **options: Any) -> Any:
    try:
        import folium
    except ImportError:
        remedy = 'Install geoplan with its extra "explore", or use plot().'
        raise InputError("The interactive map needs folium.", remedy) from None
    drawn = options.pop("m", None)
    for layer, rows, symbols, symbol_of in styled_layers(result)[1]:
        table = attributes(layer.frame).iloc[rows, :10]
        # Leaflet shows tooltips and names as HTML.
        headings = [_as_text(heading_of(name)) for name in table.columns]
        cells = DataFrame(printed(table), columns=headings).map(_as_text)
        cells = cells.loc[:, ~cells.columns.duplicated()]
        shapes = layer.frame.geometry.iloc[rows].reset_index(drop=True)
        looks = [_leaflet_style(symbol) for symbol in symbols]
        drawn = GeoDataFrame(cells.assign(_symbol=symbol_of), geometry=shapes).explore(
            m=drawn,
            name=_as_text(layer.title),
            tooltip=list(cells.columns) or False,
            style_kwds={"style_function": lambda f, own=looks: own[f["properties"]["_symbol"]]},
            **options,
        )
    return drawn.add_child(folium.LayerControl())


def _as_text(text: str) -> str:
    return html.escape(text).replace("`", "&#96;").replace("{", "&#123;")


def _leaflet_style(symbol: Symbol) -> dict[str, Any]:
    if symbol.kind == "area":
        colours = {"color": symbol.colour, "fillColor": symbol.colour}
        return {**colours, "weight": 1, "opacity": AREA_EDGE_OPACITY, "fillOpacity": symbol.opacity}
    if symbol.kind == "line":
        return {"color": symbol.colour, "weight": symbol.size or 0.6, "opacity": 0.7}
    body = strokes_of(Symbol(symbol.kind, symbol.colour, symbol.size), LIGHT)[-1]
    fill = {"fillColor": body.fill, "fillOpacity": body.fill_opacity}
    return {"radius": symbol.size, "color": body.edge, "weight": body.width, **fill}
