"""Names written beside their points, first come first served, never over one another."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from geoplan.report.placement import Room

from .strokes import colour_of

WIDEST = 190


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
