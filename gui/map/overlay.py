"""What changes too often to wait for a picture: rings round features, and the dragged site."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from ..model.features import Feature
from .camera import Camera
from .hit_testing import Hit
from .markers import draw_marker
from .shapes import Lines, Points, Rows, Shapes
from .strokes import colour_of, path_of, polygon_of, visible_polygons, visible_segments
from .theme import Theme

MOST_RINGS = 250
MOST_WIDE_RINGS = 15
SPECK = 3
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
    pens = (QPen(colour_of(theme.basemap.paper, 0.9), 4.5), QPen(QColor(colour), 2.2))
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
        # Rings would merge, and be slow. A speck on each shows as much.
        across, down = camera.width // SPECK + 1, camera.height // SPECK + 1
        specks = np.zeros((down, across), dtype=np.uint32)
        columns, rows = (screen[camera.sees(screen)] / SPECK).astype(int).T
        specks[rows, columns] = pens[1].color().rgba()
        image = QImage(specks.data, across, down, QImage.Format.Format_ARGB32_Premultiplied)
        painter.drawImage(QRect(0, 0, across * SPECK, down * SPECK), image)
        return
    if seen.sum() > MOST_WIDE_RINGS:
        gap, pens = 1.5, [QPen(pens[1].color(), 1.5)]
    radii = points.radius[items][seen] * points.growth(camera) * 1.3 + gap
    for pen in pens:
        painter.setPen(pen)
        for (x, y), radius in zip(screen[seen].tolist(), radii.tolist(), strict=True):
            painter.drawEllipse(QPointF(x, y), radius, radius)


def draw_dragged(
    painter: QPainter, hit: Hit, world: tuple[float, float], camera: Camera, theme: Theme
) -> None:
    """The marker at its new place, tied to the old one."""
    points = hit.shapes
    start, end = camera.to_screen(np.array([points.world[hit.item], world])).tolist()
    painter.setPen(QPen(QColor(theme.basemap.ink), 1.2, Qt.PenStyle.DashLine))
    painter.drawLine(QPointF(*start), QPointF(*end))
    draw_marker(painter, end[0], end[1], points.symbols[points.symbol_of[hit.item]], theme)


def draw_selection_box(painter: QPainter, band: QRectF, theme: Theme) -> None:
    painter.setPen(QColor(theme.panel.accent))
    painter.setBrush(colour_of(theme.panel.accent, 0.12))
    painter.drawRect(band)
