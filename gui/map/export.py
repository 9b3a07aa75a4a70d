"""The map as a picture for a slide or a paper."""

from __future__ import annotations

import os

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QPainter

from geoplan.monitor import Monitor
from geoplan.report.atomic import replacing

from . import decorations
from .camera import Camera
from .legend import draw_legend, printed_legend
from .overlay import Found, draw_marks
from .render import Content, render

RATIO = 2.0


def write_png(
    path: str | os.PathLike[str], content: Content, camera: Camera, tile_credit: str, faults: Found
) -> None:
    entries, box = printed_legend(content)
    covered = (box, QRectF(0, camera.height - 30, camera.width, 30))
    image = render(content, camera, Monitor(quiet=True), ratio=RATIO, covered=covered).image
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_marks(painter, faults, camera, content.theme.basemap.alarm, content.theme, gap=8)
        draw_legend(painter, entries, box, content.theme, RATIO)
        decorations.draw_scale_bar(painter, camera, content)
        credit = decorations.attribution(content, tile_credit, in_full=True)
        decorations.draw_attribution(painter, camera, credit, content.theme)
    # Through memory, as Qt does not say why a file could not be written.
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    with replacing(path) as temporary:
        temporary.write_bytes(buffer.data().data())
