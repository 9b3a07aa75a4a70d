"""The scale bar, the attribution and the banner, on the screen and in an exported picture."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from .basemap import BASEMAP_CREDIT, ROADS_CREDIT, round_step
from .camera import Camera
from .labels import draw_haloed, map_font
from .render import Content
from .strokes import colour_of
from .theme import Theme

LONGEST_BAR = 110


def scale_bar(camera: Camera, plane: bool) -> tuple[float, str]:
    """The bar's length in pixels and its text. On the globe it is true at the view's middle."""
    per_pixel = 1 / camera.scale if plane else camera.metres_per_pixel()
    length = round_step(LONGEST_BAR * per_pixel)
    if plane:
        text = f"{length:,.12g} unit{'' if length == 1 else 's'}"
    else:
        text = f"{length / 1000:,.0f} km" if length >= 1000 else f"{length:g} m"
    return length / per_pixel, text


def attribution(content: Content, tile_credit: str, *, in_full: bool = False) -> str:
    """The data's own credits can be long, so only an exported picture carries them."""
    parts = []
    if not content.scene.projection.plane:
        parts = [BASEMAP_CREDIT, tile_credit]
        on_roads = any("OpenStreetMap" in credit for credit in content.scene.credits)
        if (content.roads is not None or on_roads) and not tile_credit:
            parts.append(ROADS_CREDIT)
    if in_full:
        parts = [p for p in parts if not any(p in credit for credit in content.scene.credits)]
        parts += content.scene.credits
    return " · ".join(part for part in parts if part)


def draw_scale_bar(painter: QPainter, camera: Camera, content: Content) -> None:
    plane, basemap = content.scene.projection.plane, content.theme.basemap
    length, text = scale_bar(camera, plane)
    left, base = 12.5, camera.height - (22.5 if plane else 10.5)
    right = left + round(length)
    corners = ((left, base - 6), (left, base), (right, base), (right, base - 6))
    for pen in (QPen(colour_of(basemap.land, 0.85), 4), QPen(QColor(basemap.ink), 1.2)):
        painter.setPen(pen)
        painter.drawPolyline(QPolygonF([QPointF(*corner) for corner in corners]))
    draw_haloed(painter, QPointF(left + 5, base - 4), text, map_font(11), basemap.ink, basemap.land)


def draw_attribution(painter: QPainter, camera: Camera, text: str, theme: Theme) -> None:
    if not text:
        return
    font, flags = map_font(10), Qt.AlignmentFlag.AlignRight | Qt.TextFlag.TextWordWrap
    room = QRectF(0, 0, max(camera.width - LONGEST_BAR - 30, 80), camera.height)
    box = QFontMetricsF(font).boundingRect(room, flags, text)
    box.moveBottomRight(QPointF(camera.width - 5, camera.height - 2))
    painter.fillRect(box.adjusted(-5, -2, 5, 2), colour_of(theme.basemap.paper, 0.75))
    painter.setFont(font)
    painter.setPen(QColor(theme.basemap.faint_ink))
    painter.drawText(box, flags, text)


def draw_banner(
    painter: QPainter, camera: Camera, text: str, theme: Theme, covered: Sequence[QRectF]
) -> None:
    """It moves to the right of a legend that reaches down to it."""
    if not text:
        return
    font, flags = map_font(13), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    low = QRectF(0, camera.height - 100, camera.width / 3, 64)
    left = max((box.right() for box in covered if box.intersects(low)), default=0)
    room = QRectF(0, 0, max(camera.width - max(left + 40, 130), 80), camera.height)
    box = QFontMetricsF(font).boundingRect(room, flags, text)
    box.moveCenter(QPointF((left + camera.width) / 2, camera.height - 42 - box.height() / 2))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour_of(theme.basemap.ink, 0.92))
    painter.drawRoundedRect(box.adjusted(-12, -6, 12, 6), 7, 7)
    painter.setFont(font)
    painter.setPen(QColor(theme.basemap.paper))
    painter.drawText(box, flags, text)
