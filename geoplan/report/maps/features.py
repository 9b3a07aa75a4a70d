"""One layer's points, lines or areas."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import Any

import numpy as np
import shapely
from markupsafe import Markup

from geoplan.report.frames import attributes
from geoplan.report.maps.labels import Labels
from geoplan.report.maps.looks import HOLLOW, Looks, texts
from geoplan.report.maps.svg import marker, outline, tag
from geoplan.report.maps.view import View
from geoplan.report.palette import LIGHT
from geoplan.report.printing import heading_of, printed

# By dimension. More shapes would make a page that is slow to open and too large to send.
MOST_DRAWN = {0: 30_000, 1: 4000, 2: 2000}
_MOST_WITH_TIPS = 1200
_MOST_LABELLED = {"sites": 150, "marks": 40, "candidates": 15, "customers": 50}


class Features:
    """The pieces of a layer that one map shows, in pixels."""

    def __init__(self, looks: Looks, view: View, period: str) -> None:
        self.looks = looks
        rows = np.flatnonzero(looks.rows["period"].isin(("", period)))
        if len(rows) > (most := MOST_DRAWN[looks.dimension]):
            rows = np.sort(np.random.default_rng(0).choice(rows, most, replace=False))
        shapes, owners = view.pieces(looks.layer.frame.geometry.to_numpy()[rows])
        table = looks.rows.iloc[rows[owners]].assign(
            row=rows[owners],
            shape=shapely.simplify(shapes, 0.3),
            dimension=shapely.get_dimensions(shapes),
        )
        if looks.layer.role == "routes" and 1 < len(rows) <= 10 and _overlap(shapes):
            lanes = (owners - (len(rows) - 1) / 2) * min(3.4, 14 / len(rows))
            table["shape"] = list(map(_shifted, table["shape"], lanes))
        # Small things go on top of large ones.
        self._pieces = table.sort_values("size", ascending=False, kind="stable")
        self._points = self._pieces[self._pieces["dimension"] == 0]

    def draw(self) -> Iterator[Markup]:
        layer, pieces = self.looks.layer, self._pieces
        if layer.role == "routes":
            lines = pieces[pieces["dimension"] == 1]
            for size, alike in lines.groupby("size"):
                casing = outline(alike["shape"].to_numpy())
                yield tag("path", d=casing, stroke_width=size + 2, class_="casing")
        has_tips = len(pieces) <= _MOST_WITH_TIPS and (layer.role != "flows" or len(pieces) <= 200)
        keys = ["row"] * has_tips + ["dimension", "colour", "size", "marker", "today"]
        tips = self._tips() if has_tips else {}
        groups, key_of = defaultdict(list), attrgetter(*keys)
        for piece in pieces.itertuples():
            groups[key_of(piece)].append(piece)
        for group in groups.values():
            tip = tag("title", tips[group[0].row]) if has_tips else ""
            yield symbol(layer.role, group[0], np.array([piece.shape for piece in group]), tip)
        if layer.role == "routes" and len(pieces) <= 60:
            yield from (_arrow(line) for line in lines.itertuples() if line.shape.length > 60)

    def reserve(self, labels: Labels) -> None:
        if self.looks.layer.role in ("sites", "marks") or len(self._points) <= 50:
            for point in self._points.head(400).itertuples():
                labels.room.take_around(point.shape.x, point.shape.y, point.size)

    def label(self, labels: Labels) -> Iterator[Markup]:
        layer, points = self.looks.layer, self._points
        if len(points) > _MOST_LABELLED.get(layer.role, 0):
            points = points[points["today"]] if layer.role != "sites" else points
        names = texts(layer, layer.label)
        for point in points.head(60 if layer.label else 0).itertuples():
            kind, radius = (
                "site" if layer.role == "sites" else "place",
                point.size + 3 * point.today,
            )
            if label := labels.beside(point.shape.x, point.shape.y, radius, names[point.row], kind):
                yield label

    def _tips(self) -> dict[int, str]:
        rows = self._pieces["row"].unique()
        table = attributes(self.looks.layer.frame).iloc[rows, :10]
        headings = [heading_of(name) for name in table.columns]
        return {
            row: "\n".join(
                f"{h}: {cell[:80]}" for h, cell in zip(headings, cells, strict=True) if cell
            )
            for row, cells in zip(rows, printed(table), strict=True)
        }


def symbol(role: str, look: Any, shapes: np.ndarray, tip: str = "") -> Markup:
    """Shapes of one dimension that look alike. The legend draws its keys with this too."""
    if look.dimension == 2:
        return tag(
            "path", tip, d=outline(shapes), fill=look.colour, stroke=look.colour, class_="area"
        )
    if look.dimension == 1:
        kind = "route" if role == "routes" else "flow"
        return tag(
            "path", tip, d=outline(shapes), stroke=look.colour, stroke_width=look.size, class_=kind
        )
    spots = dict.fromkeys(map(tuple, shapely.get_coordinates(shapes).round(1).tolist()))
    kind = "dot" if role == "customers" else "hollow" if look.colour == HOLLOW else "solid"
    kind += " speck" * bool(look.size < 2)
    data = "".join(marker(x, y, look.size, look.marker) for x, y in spots)
    drawn = tag("path", tip, d=data, fill=look.colour, class_=kind)
    if not look.today:
        return drawn
    rings = "".join(marker(x, y, look.size * 1.3 + 3, "circle") for x, y in spots)
    return tag("path", d=rings, fill="none", stroke=LIGHT.ink, stroke_width=1.4) + drawn


def _overlap(shapes: np.ndarray) -> bool:
    if (shapely.get_dimensions(shapes) != 1).any():
        return False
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
