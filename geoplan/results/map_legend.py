"""What the symbols of a map mean."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geoplan.arrays import Indices
from geoplan.results.map_style import MapStyle, greyed, numbers_of, span_of, texts_of
from geoplan.results.palette import NEUTRAL
from geoplan.results.result import Layer
from geoplan.results.symbols import RULED, Symbol
from geoplan.wording import format_short

_MOST_KEYS = 8


@dataclass(frozen=True)
class LegendEntry:
    """A layer's own entry if it names a `layer`, else a key under the last such entry."""

    text: str
    symbols: tuple[Symbol, ...]
    layer: str | None = None


class Legend:
    """Ask for the topmost layer first: what it has explained, no later layer repeats."""

    def __init__(self, style: MapStyle) -> None:
        self._style = style
        # A colour that belongs to a named site needs no key.
        named = (each for each in style.layers if each.role == "sites" and each.label)
        self._explained = {""}.union(*(texts_of(e.frame[e.colour]) for e in named if e.colour))

    def entries(self, layer: Layer, rows: Indices, symbols: Sequence[Symbol]) -> list[LegendEntry]:
        """For the rows that are drawn, with these symbols."""
        kind = symbols[0].kind
        self._explained.add(layer.title)
        base = self._style.base(layer, {"area": 2, "line": 1}.get(kind, 0))
        used = list(dict.fromkeys(symbol.colour for symbol in symbols))
        colour = NEUTRAL if len(used) > 1 else used[0]
        plain = replace(base, size=2.0 if kind == "line" else min(base.size, 5.0), colour=colour)
        shown = used[:3] if layer.colour and not layer.shade else [used[len(used) // 2]]
        keys = (*self._colours(layer, rows, plain), *self._forms(layer, rows, plain, symbols))
        return [
            LegendEntry(layer.title, tuple(replace(plain, colour=c) for c in shown), layer.name),
            *(LegendEntry(text, tuple(samples)) for text, *samples in keys),
        ]

    def _fresh(self, layer: Layer, column: str, rows: Indices) -> list[str]:
        texts = dict.fromkeys(texts_of(layer.frame[column])[rows])
        fresh = [text for text in texts if text not in self._explained]
        self._explained.update(fresh)
        return fresh if len(fresh) <= _MOST_KEYS else []

    def _colours(
        self, layer: Layer, rows: Indices, plain: Symbol
    ) -> Iterator[tuple[str, *tuple[Symbol, ...]]]:
        if layer.shade and (text := _range_text(layer, layer.shade, rows)):
            yield text, *(replace(plain, colour=c) for c in self._style.ramp(np.array([0, 0.5, 1])))
        elif layer.colour and layer.colour != layer.shape:
            for text in self._fresh(layer, layer.colour, rows):
                yield text, replace(plain, colour=self._style.colour(text))
            if greyed(layer)[rows].any():
                yield f"not {layer.coloured_if}", replace(plain, colour=NEUTRAL)
            elif 0 < (texts_of(layer.frame[layer.colour])[rows] == "").sum() < len(rows):
                yield f"no {layer.colour.replace('_', ' ')}", replace(plain, colour=NEUTRAL)

    def _forms(
        self, layer: Layer, rows: Indices, plain: Symbol, symbols: Sequence[Symbol]
    ) -> Iterator[tuple[str, *tuple[Symbol, ...]]]:
        if layer.shape and plain.kind not in ("area", "line"):
            for text in self._fresh(layer, layer.shape, rows):
                colour = self._style.colour(text) if layer.colour == layer.shape else plain.colour
                yield text, replace(plain, shape=self._style.shapes[text], colour=colour)
        if any(symbol.open_today for symbol in symbols):
            yield "open today", replace(plain, open_today=True)
        for status in RULED:
            if any(symbol.status == status for symbol in symbols):
                yield status, replace(plain, status=status)
        sizes = [symbol.size for symbol in symbols]
        if layer.size and min(sizes) < max(sizes):
            ends = (replace(plain, size=min(size, 8.0)) for size in (min(sizes), max(sizes)))
            yield _range_text(layer, layer.size, rows), *ends


def _range_text(layer: Layer, column: str, rows: Indices) -> str:
    span = span_of(numbers_of(layer.frame[column])[rows])
    return f"{str(column).replace('_', ' ')} {' to '.join(map(format_short, span))}" if span else ""
