"""Map symbols, and the strokes that draw a marker. A site's status shows in its form."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from geoplan.arrays import Floats
from geoplan.results.palette import SHAPES, Theme

RULED = ("required", "forbidden")
AREA_EDGE_OPACITY = 0.5
_ROOF = np.array([(-1.3, -0.85), (0, -1.9), (1.3, -0.85)])
_CROSS = np.array([(-1, -1), (1, 1), (0, 0), (1, -1), (-1, 1), (0, 0)])


@dataclass(frozen=True)
class Symbol:
    """How one feature looks. `size` is a marker's radius or a line's width, in pixels."""

    kind: Literal["dot", "solid", "hollow", "line", "area"]
    colour: str
    size: float = 0.0
    shape: str = "circle"
    status: str = ""
    open_today: bool = False
    opacity: float = 1.0


class Stroke(NamedTuple):
    """A closed outline about (0, 0), in pixels with y downwards; a number is a circle's radius."""

    outline: Floats | float
    edge: str
    width: float
    fill: str | None = None
    edge_opacity: float = 1.0
    fill_opacity: float = 1.0


def strokes_of(symbol: Symbol, theme: Theme) -> list[Stroke]:
    """A marker, bottom first: a required site is framed, and one that is open today has a roof."""

    def outline(radius: float) -> Floats | float:
        return np.array(SHAPES[symbol.shape]) * radius if symbol.shape in SHAPES else radius

    size, body, strokes = symbol.size, outline(symbol.size), []
    if symbol.status == "required":
        size += 3
        strokes.append(Stroke(outline(size), theme.ink, 1.5, theme.paper))
    if symbol.kind == "dot":
        strokes.append(Stroke(body, theme.land, 0.7 * (size > 2.5), symbol.colour, 0.9, 0.85))
    elif symbol.kind == "solid":
        strokes += [Stroke(body, theme.paper, 3.5), Stroke(body, theme.ink, 1.3, symbol.colour)]
    else:
        # A customer at the same place shows through.
        opacity = 1 if symbol.status or symbol.open_today else symbol.opacity
        strokes += [Stroke(body, theme.paper, 3.2, None, 0.85)] * (size > 3 and opacity == 1)
        strokes.append(
            Stroke(body, symbol.colour, 1.5 if size > 3 else 1, theme.paper, opacity, 0.3)
        )
    if symbol.open_today:
        strokes.append(Stroke(_ROOF * size, theme.paper, 2.5, edge_opacity=0.85))
        strokes.append(Stroke(_ROOF * size, theme.ink, 0, theme.ink))
    if symbol.status == "forbidden":
        strokes.append(Stroke(_CROSS * size * 1.15, theme.alarm, 1.8))
    return strokes
