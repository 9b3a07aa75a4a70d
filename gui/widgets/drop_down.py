"""A drop-down list for narrow panels."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QStyle, QStyleOptionComboBox, QStylePainter

from .labels import tip

ARROW_ROOM = 28


class DropDown(QComboBox):
    """`chosen` carries the value that the user picked; `offer` never emits it."""

    chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._offered: list[tuple[str, Any]] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(20)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.activated.connect(lambda index: self.chosen.emit(self._offered[index][1]))

    def offer(self, choices: Iterable[tuple[str, Any]], current: Any) -> None:
        """Choices are (text, value)."""
        if (choices := list(choices)) != self._offered:
            self._offered = choices
            self.clear()
            self.addItems([text for text, _ in choices])
        values = [value for _, value in choices]
        self.setCurrentIndex(values.index(current) if current in values else -1)

    @property
    def value(self) -> Any:
        return self._offered[at][1] if (at := self.currentIndex()) >= 0 else None

    def explain(self, text: str) -> None:
        self.setToolTip(tip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        """A text that is too long ends in an ellipsis, where Qt would cut it off."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        text = self.currentText() or self.placeholderText()
        option.currentText = self.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, self.width() - ARROW_ROOM
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(640, self.view().sizeHintForColumn(0) + 40))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the form must not change a setting that passes under the pointer."""
        event.ignore()
