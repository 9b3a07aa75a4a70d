"""Boxes that ask a question or show an error, always as plain text."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QMessageBox,
    QWidget,
)

from geoplan.errors import GeoplanError

from ..model.form_words import in_form_words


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


def attempt(parent: QWidget, work: Callable[[], object]) -> None:
    """Do what the user asked for, or tell them why it cannot be done."""
    try:
        work()
    except GeoplanError as error:
        ask(parent, "geoplan", in_form_words(str(error), None))
