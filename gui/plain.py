"""Labels, tips and messages that show users' text as it is. Qt would read <b> as markup."""

from __future__ import annotations

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QLayout, QMessageBox, QWidget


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


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tip(text: str) -> str:
    """For setToolTip: escaped, and wrapped where it is long."""
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>") if text else ""


def caption(text: str) -> str:
    """For menus, tabs and buttons, where & would mark a shortcut."""
    return text.replace("&", "&&")


def ask(parent: QWidget, title: str, text: str, answers: Sequence[str] = ("OK",)) -> str:
    """Show a message and wait. The first answer is the default; Escape gives the last."""
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setIcon(QMessageBox.Icon.Question if len(answers) > 1 else QMessageBox.Icon.NoIcon)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = [a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()]
    box.deleteLater()
    return clicked[0] if clicked else answers[-1]


def clear(layout: QLayout) -> None:
    """Delete everything in a layout."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            clear(inner)
