"""One layer's points, lines or areas."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely
from markupsafe import Markup

from geoplan.report.frames import attributes
from geoplan.report.maps.labels import Labels
from geoplan.report.maps.svg import outline, tag
from geoplan.report.maps.symbols import draw_symbol
from geoplan.report.maps.view import View
from geoplan.report.printing import heading_of, printed
from geoplan.results.map_style import StyledLayer, in_period, texts_of

# More shapes would make a page that is slow to open and too large to send.
MOST_DRAWN = {"line": 4000, "area": 2000}
_MOST_POINTS = 30_000
_MOST_WITH_TIPS = 1200
_MOST_LABELLED = {"sites": 150, "marks": 40, "candidates": 15, "customers": 50}


class Features:
    """The pieces of a layer that one map shows, in pixels."""

    def __init__(self, styled: StyledLayer, view: View, period: str) -> None:
        self.layer, self._symbols, kind = styled.layer, styled.symbols, styled.symbols[0].kind
        shown = np.flatnonzero(in_period(self.layer, period)[styled.rows])
        self.most = MOST_DRAWN.get(kind, _MOST_POINTS)
        self.is_thinned = len(shown) > self.most
        if self.is_thinned:
            shown = np.sort(np.random.default_rng(0).choice(shown, self.most, replace=False))
        rows = styled.rows[shown]
        shapes, owners = view.pieces(self.layer.frame.geometry.to_numpy()[rows])
        table = pd.DataFrame(map(vars, self._symbols)).iloc[styled.symbol_of[shown][owners]]
        table = table.assign(
            symbol=table.index, row=rows[owners], shape=shapely.simplify(shapes, 0.3)
        )
        self._is_route = self.layer.role == "routes" and kind == "line"
        if self._is_route and 1 < len(rows) <= 10 and _overlap(shapes):
            lanes = (owners - (len(rows) - 1) / 2) * min(3.4, 14 / len(rows))
            table["shape"] = list(map(_shifted, table["shape"], lanes))
        # Small things go on top of large ones.
        self._pieces = table.sort_values("size", ascending=False, kind="stable")
        self._points = self._pieces[: 0 if kind in MOST_DRAWN else None]

    def draw(self) -> Iterator[Markup]:
        role, pieces = self.layer.role, self._pieces
        for size, alike in pieces.groupby("size") if self._is_route else ():
            casing = outline(alike["shape"].to_numpy())
            yield tag("path", d=casing, stroke_width=size + 2, class_="casing")
        has_tips = len(pieces) <= _MOST_WITH_TIPS and (role != "flows" or len(pieces) <= 200)
        tips = self._tips() if has_tips else {}
        groups = defaultdict(list)
        for piece in pieces.itertuples():
            groups[piece.symbol, piece.row if has_tips else -1].append(piece.shape)
        for (symbol, row), shapes in groups.items():
            tip = tag("title", tips[row]) if has_tips else ""
            yield draw_symbol(self._symbols[symbol], np.array(shapes), role, tip)
        if self._is_route and len(pieces) <= 60:
            yield from (_arrow(line) for line in pieces.itertuples() if line.shape.length > 60)

    def reserve(self, labels: Labels) -> None:
        if self.layer.role in ("sites", "marks") or len(self._points) <= 50:
            for point in self._points.head(400).itertuples():
                labels.room.take_around(point.shape.x, point.shape.y, point.size)

    def label(self, labels: Labels) -> Iterator[Markup]:
        layer, points = self.layer, self._points
        if layer.label is None:
            return
        if len(points) > _MOST_LABELLED.get(layer.role, 0) and layer.role != "sites":
            points = points[points["open_today"]]
        names, kind = (
            texts_of(layer.frame[layer.label]),
            "site" if layer.role == "sites" else "place",
        )
        for point in points.head(60).itertuples():
            radius = point.size + 3 * (point.open_today or point.status == "required")
            if label := labels.beside(point.shape.x, point.shape.y, radius, names[point.row], kind):
                yield label

    def _tips(self) -> dict[int, str]:
        rows = self._pieces["row"].unique()
        table = attributes(self.layer.frame).iloc[rows, :10]
        headings = [heading_of(name) for name in table.columns]
        return {
            row: "\n".join(
                f"{h}: {cell[:80]}" for h, cell in zip(headings, cells, strict=True) if cell
            )
            for row, cells in zip(rows, printed(table), strict=True)
        }


def _overlap(shapes: np.ndarray) -> bool:
    apart = shapely.length(shapely.union_all(shapes[:, None], axis=1)).sum()
    return bool(shapely.union_all(shapes).length < 0.95 * apart)


def _shifted(line: Any, pixels: float) -> Any:
    """The line in a lane of its own, so that routes on one road do not hide each other."""
    points = shapely.get_coordinates(line)
    steps = np.diff(points, axis=0)
    steps /= np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    headings = (np.vstack([steps[:1], steps]) + np.vstack([steps, steps[-1:]])) / 2
    corners = np.maximum((headings**2).sum(axis=1), 0.5)[:, None]
    return shapely.LineString(points + headings[:, ::-1] * (-pixels, pixels) / corners)


def _arrow(line: Any) -> Markup:
    """Shows which way a route is driven."""
    at = line.shape.length * 0.4
    tail, tip = shapely.get_coordinates(
        shapely.line_interpolate_point(line.shape, [at - 3, at + 3])
    )
    along = (tip - tail) / (np.hypot(*(tip - tail)) or 1) * (4 + line.size)
    middle, across = (tail + tip) / 2, along[::-1] * (0.7, -0.7)
    corners = [middle + along, middle - along * 0.6 + across, middle - along * 0.6 - across]
    return tag(
        "path", d=outline(np.array([shapely.Polygon(corners)])), fill=line.colour, class_="arrow"
    )
