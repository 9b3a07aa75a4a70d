"""Labels, tips and messages that show users' text as it is. Qt would read <b> as markup."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QApplication,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from geoplan.errors import GeoplanError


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


def ask(
    parent: QWidget, title: str, text: str, answers: Sequence[str] = ("OK",), default: int = 0
) -> str:
    """Show a message and wait. Enter gives the `default` answer, and Escape the last."""
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setIcon(QMessageBox.Icon.Question if len(answers) > 1 else QMessageBox.Icon.NoIcon)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[default])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = [a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()]
    box.deleteLater()
    return clicked[0] if clicked else answers[-1]


def clear(layout: QLayout) -> None:
    """Delete everything in a layout."""
    while layout.count() and (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            clear(inner)


def attempt(parent: QWidget, work: Callable[[], object]) -> None:
    """Do what the user asked for, or tell them why it cannot be done."""
    try:
        work()
    except GeoplanError as error:
        ask(parent, "geoplan", str(error))


def scrolling(body: QWidget) -> QScrollArea:
    """Scrolls up and down only; the body is as wide as the room."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(body)
    return area


def column(parent: QWidget | None = None, margin: int = 0, spacing: int = 8) -> QVBoxLayout:
    layout = QVBoxLayout(parent) if parent else QVBoxLayout()
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    return layout
