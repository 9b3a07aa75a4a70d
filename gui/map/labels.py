"""Names written beside their points, first come first served, never over one another."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from geoplan.monitor import Monitor
from geoplan.report.placement import Room

from .camera import Camera
from .pacing import breathe
from .shapes import Points
from .strokes import colour_of
from .styling import texts_of
from .theme import Theme

WIDEST = 190
# A layer is labelled once no more than this many of its points are in view.
LABELLED_UP_TO = {"sites": 300, "marks": 60, "candidates": 60, "customers": 40}


def map_font(pixels: int, *, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


def draw_haloed(
    painter: QPainter, baseline: QPointF, text: str, font: QFont, ink: str, halo: str
) -> None:
    outline = QPainterPath()
    outline.addText(baseline, font, text)
    pen = QPen(colour_of(halo, 0.85), 3)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    painter.strokePath(outline, pen)
    painter.setFont(font)
    painter.setPen(QColor(ink))
    painter.drawText(baseline, text)


class Labeller:
    """`written` lists each text with its box."""

    def __init__(self, painter: QPainter, room: Room, halo: str) -> None:
        self.room = room
        self.written: list[tuple[str, QRectF]] = []
        self._painter = painter
        self._halo = halo

    def write(self, x: float, y: float, gap: float, text: str, font: QFont, ink: str) -> bool:
        metrics = QFontMetricsF(font)
        text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, WIDEST)
        width, height = metrics.horizontalAdvance(text), metrics.height()
        offset = self.room.place(x, y, width + 4, height, gap) if text else None
        if offset is None:
            return False
        box = QRectF(x + offset[0] - width / 2, y + offset[1] - height / 2, width, height)
        baseline = QPointF(round(box.left()), round(box.top() + metrics.ascent()))
        draw_haloed(self._painter, baseline, text, font, ink, self._halo)
        self.written.append((text, box))
        return True


def label_points(
    labeller: Labeller,
    layers: list[Points],
    camera: Camera,
    margin: int,
    theme: Theme,
    monitor: Monitor,
) -> None:
    """The first layers choose first. Only a site's name may cover a customer."""
    few: list[tuple[Points, list[int], list[list[float]]]] = []
    for points in layers:
        screen = camera.to_screen(points.world)
        seen = np.flatnonzero(camera.sees(screen, -margin))
        if len(seen) <= LABELLED_UP_TO.get(points.layer.role, 0):
            radii = points.radius[seen] * points.growth(camera)
            few.append((points, seen.tolist(), np.column_stack([screen[seen], radii]).tolist()))

    def keep_clear(*, customers: bool) -> None:
        for points, _, markers in few:
            for marker in markers if (points.layer.role == "customers") == customers else ():
                labeller.room.take_around(*marker)

    named: list[tuple[str, float, float]] = []
    for sites in (True, False):
        keep_clear(customers=not sites)
        font = map_font(12 if sites else 11, bold=sites)
        for points, items, markers in few:
            layer = points.layer
            if layer.label is None or (layer.role == "sites") != sites:
                continue
            passed_over = layer.role == "candidates" and layers[0].layer.role == "sites"
            ink = theme.ground.faint_ink if passed_over else theme.ground.ink
            texts = texts_of(layer.frame[layer.label].iloc[points.rows[items]])
            for text, (x, y, radius) in zip(texts, markers, strict=True):
                # A site and its customer in one town need the name once.
                if not any(t.endswith(text) and abs(x - a) + abs(y - b) < 20 for t, a, b in named):
                    write = partial(labeller.write, x, y, text=text, font=font, ink=ink)
                    if write(radius * 1.1 + 3) or write(radius * 1.1 + 9):
                        named.append((text, x, y))
                breathe(monitor)
