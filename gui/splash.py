"""A small card that is on the screen while the window's libraries load. It imports only Qt."""

from __future__ import annotations

from importlib import resources

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QSplashScreen

from geoplan import __version__

WIDTH, HEIGHT = 380, 140


def show_splash() -> QSplashScreen:
    density = QGuiApplication.primaryScreen().devicePixelRatio()
    card = QPixmap(round(WIDTH * density), round(HEIGHT * density))
    card.setDevicePixelRatio(density)
    card.fill(QColor("#1c2430"))
    icon = resources.files("geoplan_resources").joinpath("icons/geoplan.svg").read_bytes()
    with QPainter(card) as painter:
        QSvgRenderer(icon).render(painter, QRectF(32, 32, 76, 76))
        font = painter.font()
        for text, size, colour, box in (
            ("geoplan", 32, "#ffffff", QRectF(130, 32, 240, 48)),
            (f"Version {__version__} is starting…", 14, "#a0a9b6", QRectF(130, 80, 240, 28)),
        ):
            font.setPixelSize(size)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
    splash = QSplashScreen(card)
    splash.setWindowTitle("Starting geoplan")
    splash.show()
    QGuiApplication.processEvents()
    return splash
