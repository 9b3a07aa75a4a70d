"""Labels, buttons and tips that show users' text as it is. Qt would read <b> as markup."""

from __future__ import annotations

import html
from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QApplication,
    QLabel,
    QPushButton,
    QWidget,
)


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """`role` is one of those in resources/window.qss, such as "muted" or "warning box"."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    if wrap:
        # One long word, such as a path, must not push its panel wider than the window.
        made.setMinimumWidth(1)
    return made


def button(text: str, pressed: Callable[[], object], role: str = "", help: str = "") -> QPushButton:
    made = QPushButton(caption(text))
    made.setProperty("role", role)
    made.setToolTip(tip(help))
    made.clicked.connect(lambda: pressed())
    return made


def set_text(widget: QLabel, text: str, role: str | None = None) -> None:
    """A label with nothing to say takes no room."""
    widget.setText(text)
    widget.setVisible(bool(text))
    if role is not None:
        set_role(widget, role)


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        # Padding is measured again only on this event.
        QApplication.sendEvent(widget, QEvent(QEvent.Type.StyleChange))


def tip(text: str) -> str:
    """For setToolTip: escaped, and wrapped where it is long."""
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>") if text else ""


def caption(text: str) -> str:
    """For menus, tabs and buttons, where & would mark a shortcut."""
    return text.replace("&", "&&")
