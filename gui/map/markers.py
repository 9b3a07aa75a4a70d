"""Paints the map's symbols with Qt."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from geoplan.results.symbols import Symbol, strokes_of

from .strokes import colour_of, polygon_of
from .theme import Theme

SWATCH = (34, 20)


def blank_image(width: float, height: float, ratio: float) -> QImage:
    size = (max(1, round(width * ratio)), max(1, round(height * ratio)))
    image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    return image


def reach_of(symbol: Symbol) -> float:
    """How far a marker's paint reaches from its middle."""
    size = symbol.size + (3.5 if symbol.status == "required" else 0)
    return size * (1.9 if symbol.open_today else 1.3) + 2


def draw_marker(painter: QPainter, x: float, y: float, symbol: Symbol, theme: Theme) -> None:
    painter.save()
    painter.translate(x, y)
    for stroke in strokes_of(symbol, theme.basemap):
        pen = QPen(colour_of(stroke.edge, stroke.edge_opacity), stroke.width or 0.01)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.setPen(pen)
        painter.setBrush(
            colour_of(stroke.fill or "#000", stroke.fill_opacity if stroke.fill else 0)
        )
        if isinstance(stroke.outline, np.ndarray):
            painter.drawPolygon(polygon_of(stroke.outline))
        else:
            painter.drawEllipse(QPointF(0, 0), stroke.outline, stroke.outline)
    painter.restore()


def sprite_of(symbol: Symbol, theme: Theme, ratio: float) -> QImage:
    """A marker in the device's pixels, on a square whose side is even."""
    half = math.ceil(reach_of(symbol) * ratio)
    image = blank_image(2 * half, 2 * half, 1)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(ratio, ratio)
        draw_marker(painter, half / ratio, half / ratio, symbol, theme)
    return image


def swatch_of(symbols: Sequence[Symbol], theme: Theme, ratio: float) -> QImage:
    """Up to three symbols side by side, for the legend."""
    width, height = SWATCH
    image = blank_image(width, height, ratio)
    image.setDevicePixelRatio(ratio)
    step = (width - 2) / len(symbols)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, symbol in enumerate(symbols):
            left = 1 + index * step
            if symbol.kind == "line":
                painter.setPen(QPen(QColor(symbol.colour), symbol.size, c=Qt.PenCapStyle.FlatCap))
                painter.drawLine(QLineF(left, height / 2, left + step, height / 2))
            elif symbol.kind == "area":
                painter.setPen(QColor(symbol.colour))
                painter.setBrush(colour_of(symbol.colour, 0.25))
                painter.drawRect(QRectF(left, 4.5, step, height - 9))
            else:
                draw_marker(painter, left + step / 2, height / 2, symbol, theme)
    return image
