"""What changes too often to wait for a picture: rings round features, and the dragged site."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from .camera import Camera
from .markers import draw_marker
from .picking import Hit
from .shapes import Feature, Lines, Points, Rows, Shapes
from .strokes import colour_of, path_of, polygon_of, visible_polygons, visible_segments
from .theme import Theme

MOST_RINGS = 250
MOST_WIDE_PIECES = 1500

Found = list[tuple[Shapes, Rows]]


def find(shown: Sequence[Shapes], features: Collection[Feature]) -> Found:
    """The items that stand for the features. An area is marked only where no point is."""
    found = [(shapes, items) for shapes in shown if len(items := shapes.items_of(features))]
    pointed = {shapes.layer.table for shapes, _ in found if isinstance(shapes, Points)}
    return [
        (shapes, items)
        for shapes, items in found
        if isinstance(shapes, Points) or shapes.layer.table not in pointed
    ]


def draw_marks(
    painter: QPainter, found: Found, camera: Camera, colour: str, theme: Theme, gap: float = 3.5
) -> None:
    pens = (QPen(colour_of(theme.ground.paper, 0.9), 4.5), QPen(QColor(colour), 2.2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for shapes, items in found:
        if isinstance(shapes, Points):
            _ring_points(painter, shapes, items, camera, pens, gap)
        elif isinstance(shapes, Lines):
            screen, _ = visible_segments(shapes.pieces(items), camera)
            width = 3 if len(screen) <= MOST_WIDE_PIECES else 0
            painter.setPen(QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap))
            painter.drawLines(polygon_of(screen))  # type: ignore[call-overload]
        else:
            areas = visible_polygons(shapes.world[items[:MOST_RINGS]], camera)
            for area in areas[~shapely.is_empty(areas)]:
                painter.strokePath(path_of(area), pens[1])


def _ring_points(
    painter: QPainter, points: Points, items: Rows, camera: Camera, pens: Sequence[QPen], gap: float
) -> None:
    screen = camera.to_screen(points.world[items])
    seen = camera.sees(screen, 24)
    if seen.sum() > MOST_RINGS:
        # Rings would merge, and be slow. One speck to a cell of four pixels shows as much.
        cells = np.unique((screen[seen] // 4) @ (1, 1j))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(pens[1].color(), 3))
        painter.drawPoints(polygon_of(np.column_stack([cells.real, cells.imag]) * 4 + 2))
        painter.restore()
        return
    radii = points.radius[items][seen] * 1.2 + gap
    for pen in pens:
        painter.setPen(pen)
        for (x, y), radius in zip(screen[seen].tolist(), radii.tolist(), strict=True):
            painter.drawEllipse(QPointF(x, y), radius, radius)


def draw_carried(
    painter: QPainter, hit: Hit, world: tuple[float, float], camera: Camera, theme: Theme
) -> None:
    """The marker at its new place, tied to the old one."""
    points = hit.shapes
    start, end = camera.to_screen(np.array([points.world[hit.item], world])).tolist()
    painter.setPen(QPen(QColor(theme.ground.ink), 1.2, Qt.PenStyle.DashLine))
    painter.drawLine(QPointF(*start), QPointF(*end))
    draw_marker(painter, end[0], end[1], points.symbols[points.symbol_of[hit.item]], theme)


def draw_band(painter: QPainter, band: QRectF, theme: Theme) -> None:
    painter.setPen(QColor(theme.panel.accent))
    painter.setBrush(colour_of(theme.panel.accent, 0.12))
    painter.drawRect(band)
