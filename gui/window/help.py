"""The boxes of the Help menu."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtGui import QAction, QFontDatabase, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from geoplan import __version__

from .. import fault_log, widgets
from ..error_text import SEE_THE_LOG
from ..licences import licence_texts
from ..widgets.dialogs import wait_for

MOUSE = """\
Drag to pan, and turn the wheel to zoom. Shift and drag selects an area.
Drag a site to move it. Right-click it for more.
Click a point of a trade-off chart to see its plan."""
ABOUT = f"""\
geoplan {__version__}, under the MIT licence.
Where should our warehouses, collection points and routes be?

Borders: Natural Earth. Towns: GeoNames (CC BY 4.0).
Roads: © OpenStreetMap contributors (ODbL). Window: Qt for Python (LGPL)."""
ABOUT_THE_LOG = (
    "Copy this into your report, and say what you were doing. It names versions and lines of "
    "code, and holds none of your data, file names or folders. geoplan sends it nowhere."
)


def show_shortcuts(window: QWidget, actions: Mapping[str, QAction]) -> None:
    native = QKeySequence.SequenceFormat.NativeText
    keys = [
        f"{action.shortcut().toString(native)}\t{action.text().replace('&', '').rstrip('…')}"
        for action in actions.values()
        if not action.shortcut().isEmpty()
    ]
    widgets.ask(window, "Mouse and keys", "\n".join([MOUSE, "", *keys]))


def show_about(window: QWidget) -> None:
    if widgets.ask(window, "About geoplan", ABOUT, ("Licences", "Close"), default=1) == "Licences":
        text = wait_for(window, "Reading the licences…", licence_texts)
        _show_text(
            window, "Licences", "geoplan, its data and the software installed with it.", text
        )


def show_fault(window: QWidget, text: str) -> None:
    if not text.endswith(SEE_THE_LOG):
        widgets.ask(window, "geoplan", text)
    elif widgets.ask(window, "geoplan", text, ("Show the log", "Close")) == "Show the log":
        show_fault_log(window)


def show_fault_log(window: QWidget) -> None:
    if log := fault_log.read():
        _show_text(window, "Fault log", ABOUT_THE_LOG, log)
    else:
        widgets.ask(window, "Fault log", "No fault has been logged.")


def _show_text(window: QWidget, title: str, introduction: str, text: str) -> None:
    dialog = QDialog(window)
    dialog.setWindowTitle(title)
    page = QPlainTextEdit(readOnly=True, plainText=text)
    page.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(text))
    layout = QVBoxLayout(dialog)
    for part in (widgets.label(introduction), page, buttons):
        layout.addWidget(part)
    dialog.resize(760, 520)
    dialog.exec()
    dialog.deleteLater()
