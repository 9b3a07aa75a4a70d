"""Which symbol each row of a layer gets, and what the legend says about it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from geoplan.report import palette
from geoplan.results import Layer, Result
from geoplan.tables.specs import open_today

from ..model.statuses import RULED, rules
from .camera import Floats
from .inputs import is_input
from .shapes import Rows, Shapes, Symbol
from .theme import Theme

SHADES = 32
MOST_KEYS = 6


@dataclass(frozen=True)
class LegendEntry:
    """A layer's switch if it names a `layer`, else a key under the last switch."""

    text: str
    symbols: tuple[Symbol, ...]
    layer: str | None = None


def texts_of(column: pd.Series) -> NDArray[np.object_]:
    """Missing cells become empty texts."""
    return column.astype(str).where(column.notna(), "").to_numpy(dtype=object)


def _numbers(layer: Layer, column: str) -> Floats:
    values = pd.to_numeric(layer.frame[column], errors="coerce").to_numpy(float, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def _span(values: Floats) -> tuple[float, float] | None:
    known = values[~np.isnan(values)]
    return (float(known.min()), float(known.max())) if len(known) else None


class Styler:
    def __init__(
        self, layers: Sequence[Layer], colours: Mapping[str, str] | None, theme: Theme
    ) -> None:
        together = Result("", layers=tuple(layers))
        self._colours = {**palette.colours_for(together), **(colours or {})}
        self._shapes = palette.shapes_for(together)
        self._theme = theme
        self._explained = {""}
        self._has_result = not all(is_input(layer) for layer in layers)
        # A colour that belongs to a named site needs no key.
        self._named = {
            text
            for layer in layers
            if layer.role == "sites" and layer.colour and layer.label
            for text in texts_of(layer.frame[layer.colour])
        }

    def symbols(self, layer: Layer, rows: Rows, dimension: int) -> tuple[tuple[Symbol, ...], Rows]:
        """The distinct symbols, and the position among them of each row's."""
        base = self._base(layer, dimension)
        aspects: dict[str, NDArray[Any]] = {
            "colour": self._row_colours(layer, base.colour),
            "size": self._row_sizes(layer, base, len(rows)),
        }
        if dimension == 0 and layer.shape:
            kinds = texts_of(layer.frame[layer.shape])
            aspects["shape"] = np.array([self._shapes.get(k, base.shape) for k in kinds], object)
        if dimension == 0 and ("status" in layer.frame or "open_today" in layer.frame):
            aspects["status"], aspects["open_today"] = rules(layer.frame), open_today(layer.frame)
        table = pd.DataFrame({name: values[rows] for name, values in aspects.items()})
        symbol_of = table.groupby(list(aspects), sort=False).ngroup().to_numpy(np.intp)
        distinct = table.drop_duplicates().to_dict("records")
        return tuple(replace(base, **each) for each in distinct), symbol_of

    def legend(self, shapes: Shapes) -> Iterator[LegendEntry]:
        layer = shapes.layer
        kind = shapes.symbols[0].kind
        base = self._base(layer, {"area": 2, "line": 1}.get(kind, 0))
        plain = replace(base, size=min(base.size, 5.0) if kind != "line" else 2.0)
        used = list(dict.fromkeys(symbol.colour for symbol in shapes.symbols))
        shown = used[:3] if layer.colour and not layer.shade else [used[len(used) // 2]]
        if len(used) > 1:
            plain = replace(plain, colour=palette.NEUTRAL)
        else:
            plain = replace(plain, colour=used[0])
        yield LegendEntry(layer.title, tuple(replace(plain, colour=c) for c in shown), layer.name)

        if layer.shade and (span := _span(_numbers(layer, layer.shade))):
            ends = tuple(
                replace(plain, colour=colour) for colour in self._ramp(np.array([0, 0.5, 1]))
            )
            yield LegendEntry(_range_text(layer.shade, span), ends)
        elif layer.colour and layer.colour != layer.shape:
            texts = list(dict.fromkeys(texts_of(layer.frame[layer.colour])[shapes.rows]))
            keyed = [text for text in texts if text and text not in self._named]
            for text in keyed if len(keyed) <= MOST_KEYS else ():
                yield LegendEntry(text, (replace(plain, colour=self._colour(text)),))
            if "" in texts and len(texts) > 1:
                none = replace(plain, colour=palette.NEUTRAL)
                yield LegendEntry(f"no {_words(layer.colour)}", (none,))
        if kind in ("area", "line"):
            drawn: list[str] = []
        else:
            drawn = list(texts_of(layer.frame[layer.shape])[shapes.rows]) if layer.shape else []
        for text in [t for t in dict.fromkeys(drawn) if t not in self._explained][:MOST_KEYS]:
            self._explained.add(text)
            colour = self._colour(text) if layer.colour == layer.shape else plain.colour
            yield LegendEntry(text, (replace(plain, shape=self._shapes[text], colour=colour),))
        if any(symbol.open_today for symbol in shapes.symbols):
            yield LegendEntry("open today", (replace(plain, open_today=True),))
        for status in RULED:
            if any(symbol.status == status for symbol in shapes.symbols):
                yield LegendEntry(status, (replace(plain, status=status),))
        sizes = [symbol.size for symbol in shapes.symbols]
        if layer.size and min(sizes) < max(sizes):
            ends = tuple(replace(plain, size=min(s, 8.0)) for s in (min(sizes), max(sizes)))
            if span := _span(_numbers(layer, layer.size)[shapes.rows]):
                yield LegendEntry(_range_text(layer.size, span), ends)

    def _base(self, layer: Layer, dimension: int) -> Symbol:
        count = len(layer.frame)
        faded = is_input(layer) and self._has_result
        colour = self._visible(palette.NEUTRAL if faded else palette.ROLE_COLOURS[layer.role])
        if dimension == 2:
            return Symbol("area", colour)
        if dimension == 1:
            thin = 0.0 if count > 3000 else 1.2
            return Symbol("line", colour, 3.5 if layer.role == "routes" and count <= 3000 else thin)
        if layer.role == "customers":
            return Symbol("dot", colour, 4.0 if count <= 400 else 3.0 if count <= 5000 else 1.75)
        if layer.role == "sites":
            return Symbol(
                "solid", colour, 8.5 if count <= 30 else 7.0 if count <= 100 else 5.0, "square"
            )
        if layer.role == "marks":
            if layer.label is None and count > 2:
                return Symbol("dot", colour, 2.75)
            return Symbol("solid", colour, 6.0 if count <= 100 else 4.0, "diamond")
        size = 5.0 if count <= 150 else 3.5 if count <= 3000 else 2.0
        if layer.shade or layer.colour:
            return Symbol("solid", colour, size + 2, "square")
        return Symbol("hollow", self._theme.basemap.faint_ink, size, "square")

    def _colour(self, text: str) -> str:
        return self._visible(self._colours.get(text, palette.NEUTRAL))

    def _ramp(self, shares: Floats) -> list[str]:
        """The highest stands out most: the darkest on a light map, the brightest on a dark one."""
        return [self._visible(c) for c in palette.ramp(1 - shares if self._theme.dark else shares)]

    def _visible(self, name: str) -> str:
        colour = QColor(name)
        return colour.lighter(135).name() if self._theme.dark and colour.lightness() < 95 else name

    def _row_colours(self, layer: Layer, default: str) -> NDArray[np.object_]:
        if layer.shade:
            values = _numbers(layer, layer.shade)
            low, high = _span(values) or (0.0, 0.0)
            shares = (values - low) / (high - low) if high > low else values * 0 + 1
            codes, steps = pd.factorize(np.round(shares * SHADES) / SHADES, use_na_sentinel=False)
            return np.array(self._ramp(steps), dtype=object)[codes]
        if layer.colour:
            codes, texts = pd.factorize(texts_of(layer.frame[layer.colour]))
            return np.array([self._colour(text) for text in texts], dtype=object)[codes]
        return np.full(len(layer.frame), default, dtype=object)

    def _row_sizes(self, layer: Layer, base: Symbol, drawn: int) -> Floats:
        """A marker's area, or a line's width, grows with the value. Periods share one scale."""
        count = len(layer.frame)
        values = _numbers(layer, layer.size) if layer.size and base.size else np.empty(0)
        span = _span(values)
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


def _words(column: str) -> str:
    return str(column).replace("_", " ")


def _range_text(column: str, span: tuple[float, float]) -> str:
    return f"{_words(column)} {_rounded(span[0])} to {_rounded(span[1])}"


def _rounded(value: float) -> str:
    """Three digits are enough for a key, and keep the legend narrow."""
    value = float(f"{value:.3g}")
    for least, unit, suffix in ((1e9, 1e9, "bn"), (1e6, 1e6, "M"), (1e4, 1e3, "k")):
        if abs(value) >= least:
            return f"{value / unit:g}{suffix}"
    return f"{value:,g}"
