"""Which symbol each row of a layer gets: the one style of the report, the window and `plot`."""

from __future__ import annotations

import colorsys
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geoplan.arrays import Flags, Floats, Indices
from geoplan.results import palette
from geoplan.results.result import Layer, Result, Role
from geoplan.results.symbols import RULED, Symbol
from geoplan.tables.specs import open_today

_SHADES = 32
_FEW_CANDIDATES = 500


def texts_of(column: pd.Series) -> NDArray[np.object_]:
    """Missing cells become empty texts."""
    return column.astype(str).where(column.notna(), "").to_numpy(dtype=object)


def numbers_of(column: pd.Series) -> Floats:
    """NaN where there is no finite number."""
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def span_of(values: Floats) -> tuple[float, float] | None:
    known = values[~np.isnan(values)]
    return (float(known.min()), float(known.max())) if len(known) else None


def drawing_order(layer: Layer) -> float:
    """Candidates go over the customers, who often stand on the same spots, unless they are many."""
    raised = layer.role == "candidates" and len(layer.frame) <= _FEW_CANDIDATES
    return get_args(Role).index(layer.role) + 1.5 * raised


def periods_of(layers: Iterable[Layer]) -> list[str]:
    """Numbers in rising order; other names as they first appear."""
    columns = (layer.frame[layer.period].drop_duplicates() for layer in layers if layer.period)
    periods = list(dict.fromkeys(text for column in columns for text in texts_of(column) if text))
    return sorted(periods, key=int) if all(map(str.isdecimal, periods)) else periods


def in_period(layer: Layer, period: str | None) -> Flags:
    if not (layer.period and period):
        return np.ones(len(layer.frame), dtype=bool)
    return np.isin(texts_of(layer.frame[layer.period]), ["", period])


def greyed(layer: Layer) -> Flags:
    if layer.coloured_if is None:
        return np.zeros(len(layer.frame), dtype=bool)
    return ~layer.frame[layer.coloured_if].to_numpy(bool)


class MapStyle:
    """`colours` overrules the palette's choice for some texts. The `faded` layers are grey."""

    def __init__(
        self,
        layers: Sequence[Layer],
        colours: Mapping[str, str] | None = None,
        theme: palette.Theme = palette.LIGHT,
        faded: Collection[Layer] = (),
    ) -> None:
        self.layers, self.theme = layers, theme
        self.shapes = palette.shapes_for(layers)
        self._colours = {**palette.colours_for(layers), **(colours or {})}
        self._faded = faded

    def symbols(
        self, layer: Layer, rows: Indices, dimension: int
    ) -> tuple[tuple[Symbol, ...], Indices]:
        """The distinct symbols of these rows, and the position among them of each row's."""
        base, frame = self.base(layer, dimension), layer.frame
        aspects: dict[str, NDArray[Any]] = {
            "colour": self._row_colours(layer, base.colour),
            "size": _row_sizes(layer, base, len(rows)),
        }
        if dimension == 0 and layer.shape:
            kinds = texts_of(frame[layer.shape])
            aspects["shape"] = np.array([self.shapes.get(k, base.shape) for k in kinds], object)
        if dimension == 0 and ("status" in frame or "open_today" in frame):
            aspects["open_today"] = open_today(frame)
        if dimension == 0 and "status" in frame:
            aspects["status"] = texts_of(frame["status"].where(frame["status"].isin(RULED)))
        table = pd.DataFrame({name: values[rows] for name, values in aspects.items()})
        symbol_of = table.groupby(list(aspects), sort=False).ngroup().to_numpy(np.intp)
        distinct = table.drop_duplicates().to_dict("records")
        return tuple(replace(base, **each) for each in distinct), symbol_of

    def base(self, layer: Layer, dimension: int) -> Symbol:
        """The symbol of a layer's rows before their own columns change it."""
        count = len(layer.frame)
        faded = layer in self._faded
        colour = self._visible(palette.NEUTRAL if faded else palette.ROLE_COLOURS[layer.role])
        if dimension == 2:
            # The user's own districts are filled; areas that we drew only tint the map.
            return Symbol("area", colour, opacity=0.45 if layer.table and not faded else 0.12)
        if dimension == 1:
            return Symbol(
                "line", colour, 0 if count > 3000 else 3.5 if layer.role == "routes" else 1.2
            )
        if layer.role == "customers":
            return Symbol("dot", colour, 4.0 if count <= 400 else 3.0 if count <= 5000 else 1.75)
        if layer.role == "sites":
            size = 8.5 if count <= 30 else 7.0 if count <= 100 else 5.0
            return Symbol("solid", colour, size, "square")
        if layer.role == "marks":
            if layer.label is None and count > 2:
                return Symbol("dot", colour, 2.75)
            return Symbol("solid", colour, 6.0 if count <= 100 else 4.0, "diamond")
        size = 5.0 if count <= 150 else 3.5 if count <= 3000 else 2.0
        if layer.shade or layer.colour:
            return Symbol("solid", colour, size + 2, "square")
        unused = any(other.role == "sites" for other in self.layers)
        return Symbol("hollow", self.theme.faint_ink, size, "square", opacity=0.4 if unused else 1)

    def colour(self, text: str) -> str:
        return self._visible(self._colours.get(text, palette.NEUTRAL))

    def ramp(self, shares: Floats) -> list[str]:
        """The highest stands out most: the darkest on a light map, the brightest on a dark one."""
        return [self._visible(c) for c in palette.ramp(1 - shares if self.theme.dark else shares)]

    def _visible(self, colour: str) -> str:
        bands = np.array(list(bytes.fromhex(colour[1:])))
        if not self.theme.dark or colorsys.rgb_to_hls(*bands / 255)[1] >= 0.37:
            return colour
        return "#" + (bands * 1.35).clip(0, 255).astype(np.uint8).tobytes().hex()

    def _row_colours(self, layer: Layer, default: str) -> NDArray[np.object_]:
        if layer.shade:
            values = numbers_of(layer.frame[layer.shade])
            low, high = span_of(values) or (0.0, 0.0)
            shares = (values - low) / (high - low) if high > low else values * 0 + 1
            codes, steps = pd.factorize(np.round(shares * _SHADES) / _SHADES, use_na_sentinel=False)
            return np.array(self.ramp(steps), dtype=object)[codes]
        if layer.colour:
            own = np.where(greyed(layer), "", texts_of(layer.frame[layer.colour]))
            codes, texts = pd.factorize(own)
            return np.array([self.colour(text) for text in texts], dtype=object)[codes]
        return np.full(len(layer.frame), default, dtype=object)


def _row_sizes(layer: Layer, base: Symbol, drawn: int) -> Floats:
    """A marker's area, or a line's width, grows with the value. Periods share one scale."""
    count = len(layer.frame)
    values = numbers_of(layer.frame[layer.size]) if layer.size and base.size else np.empty(0)
    span = span_of(values)
    if span is None or span[0] == span[1] or span[1] <= 0:
        return np.full(count, base.size)
    shares = np.nan_to_num(values).clip(0) / span[1]
    if base.kind == "line":
        sizes = 1 + shares * (7 if drawn <= 110 else 3)
    elif base.kind == "dot":
        largest = float(np.clip(62 / np.sqrt(np.sum(shares)), 2.5, 15 if count <= 2000 else 9))
        sizes = np.maximum(np.sqrt(shares) * min(largest, 11 + count / 40), base.size * 0.65)
    else:
        sizes = base.size * (0.75 + 0.55 * np.sqrt(shares))
    return np.round(sizes * 4) / 4


class StyledLayer(NamedTuple):
    """Row `rows[i]` of the layer is drawn with `symbols[symbol_of[i]]`."""

    layer: Layer
    rows: Indices
    symbols: tuple[Symbol, ...]
    symbol_of: Indices


def styled_layers(result: Result) -> tuple[MapStyle, list[StyledLayer]]:
    """What a result has to draw, bottom first. A layer's points, lines and areas come apart."""
    style, styled = MapStyle(result.layers, result.colours), []
    for layer in sorted(result.layers, key=drawing_order):
        shapes = layer.frame.geometry.to_numpy()
        placed = np.isfinite(shapely.bounds(shapes)).all(axis=1)
        for dimension in (2, 1, 0):
            if len(rows := np.flatnonzero(placed & (shapely.get_dimensions(shapes) == dimension))):
                styled.append(StyledLayer(layer, rows, *style.symbols(layer, rows, dimension)))
    return style, styled
