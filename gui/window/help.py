"""The two boxes of the Help menu."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from geoplan import __version__

from .. import widgets

MOUSE = """\
Drag to pan, and turn the wheel to zoom. Shift and drag selects an area.
Drag a site to move it. Right-click it for more.
Click a point of a trade-off chart to see its plan."""
ABOUT = f"""\
geoplan {__version__}, under the MIT licence.
Where should our warehouses, collection points and routes be?

Borders: Natural Earth. Towns: GeoNames (CC BY 4.0).
Roads: © OpenStreetMap contributors (ODbL). Window: Qt for Python (LGPL)."""


def show_shortcuts(window: QWidget, actions: Mapping[str, QAction]) -> None:
    native = QKeySequence.SequenceFormat.NativeText
    keys = [
        f"{action.shortcut().toString(native)}\t{action.text().replace('&', '').rstrip('…')}"
        for action in actions.values()
        if not action.shortcut().isEmpty()
    ]
    widgets.ask(window, "Mouse and keys", "\n".join([MOUSE, "", *keys]))


def show_about(window: QWidget) -> None:
    widgets.ask(window, "About geoplan", ABOUT)
