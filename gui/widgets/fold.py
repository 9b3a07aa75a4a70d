"""Messages that take one line until they are asked for."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from .labels import label, set_role
from .layouts import clear, column


class Fold(QWidget):
    """`role` styles the messages, and with " fold" in place of " box" the line that opens them."""

    def __init__(self, role: str) -> None:
        super().__init__()
        self._role, self._heading = role, ""
        self.button = QPushButton()
        self.button.setCheckable(True)
        self.button.setCursor(Qt.CursorShape.PointingHandCursor)
        set_role(self.button, role.removesuffix(" box") + " fold")
        self.button.toggled.connect(self._show)
        self._body = QWidget()
        self._messages = column(self._body, spacing=4)
        layout = column(self, spacing=4)
        layout.addWidget(self.button)
        layout.addWidget(self._body)
        self.set_messages("", ())

    def set_messages(self, heading: str, messages: Sequence[str]) -> None:
        self._heading = heading
        clear(self._messages)
        for message in messages:
            self._messages.addWidget(label(message, self._role))
        self.setVisible(bool(messages))
        self._show()

    def _show(self) -> None:
        is_open = self.button.isChecked()
        self.button.setText(f"{'▾' if is_open else '▸'} {self._heading}")
        self._body.setVisible(is_open)
