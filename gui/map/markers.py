"""Symbols as paint. A site's status shows in its form, so that it needs no colour."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from geoplan.report.palette import SHAPES

from .shapes import Symbol
from .strokes import colour_of, polygon_of
from .theme import Theme

SWATCH = (34, 20)
# A site that exists today has a roof.
ROOF = ((-1.3, -0.85), (0, -1.9), (1.3, -0.85), (-1.3, -0.85))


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
    paper, ink = QColor(theme.basemap.paper), QColor(theme.basemap.ink)
    size, outline = symbol.size, _outline(symbol.shape, symbol.size)
    painter.save()
    painter.translate(x, y)
    if symbol.status == "required":
        painter.setPen(_pen(ink, 1.5))
        painter.setBrush(paper)
        painter.drawPath(_outline(symbol.shape, size + 3))
    if symbol.kind == "dot":
        painter.setPen(_pen(colour_of(theme.basemap.land, 0.9), 0.7 if size > 2.5 else 0.01))
        painter.setBrush(colour_of(symbol.colour, 0.85))
    elif symbol.kind == "solid":
        painter.strokePath(outline, _pen(paper, 3.5))
        painter.setPen(_pen(ink, 1.3))
        painter.setBrush(QColor(symbol.colour))
    else:
        # A customer at the same place shows through.
        if size > 3:
            painter.strokePath(outline, _pen(colour_of(theme.basemap.paper, 0.85), 3.2))
        painter.setPen(_pen(QColor(symbol.colour), 1.5 if size > 3 else 1))
        painter.setBrush(colour_of(theme.basemap.paper, 0.3))
    painter.drawPath(outline)
    if symbol.open_today:
        roof = QPainterPath()
        roof.addPolygon(polygon_of(np.array(ROOF) * (size + 3 * (symbol.status == "required"))))
        painter.strokePath(roof, _pen(colour_of(theme.basemap.paper, 0.85), 2.5))
        painter.fillPath(roof, ink)
    if symbol.status == "forbidden":
        painter.setPen(_pen(QColor(theme.alarm), 1.8))
        arm = size * 1.15
        painter.drawLines([QLineF(-arm, -arm, arm, arm), QLineF(-arm, arm, arm, -arm)])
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


def _outline(shape: str, radius: float) -> QPainterPath:
    path = QPainterPath()
    if shape in SHAPES:
        path.addPolygon(polygon_of(np.array(SHAPES[shape], dtype=float) * radius))
        path.closeSubpath()
    else:
        path.addEllipse(QPointF(0, 0), radius, radius)
    return path


def _pen(colour: QColor, width: float) -> QPen:
    pen = QPen(colour, width)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    return pen
