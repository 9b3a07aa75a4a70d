"""Small widgets that the ranking's panes share."""

from __future__ import annotations

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QLabel, QSlider, QWidget

from geoplan.results.palette import COLOURS

from .. import widgets

_HATCHES = (
    Qt.BrushStyle.NoBrush,
    Qt.BrushStyle.BDiagPattern,
    Qt.BrushStyle.Dense6Pattern,
    Qt.BrushStyle.DiagCrossPattern,
)


def fill_as_criterion(painter: QPainter, box: QRectF, index: int) -> None:
    """The look that the report's bars give the criterion at this position."""
    painter.fillRect(box, QColor(COLOURS[index % len(COLOURS)]))
    hatch = _HATCHES[index // len(COLOURS) % len(_HATCHES)]
    painter.fillRect(box, QBrush(QColor("white"), hatch))


class Swatch(QWidget):
    def __init__(self, index: int) -> None:
        super().__init__()
        self._index = index
        self.setFixedSize(12, 12)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            fill_as_criterion(painter, QRectF(self.rect()), self._index)


class ElidedLabel(QLabel):
    """One line of plain text that ends in … where it lacks room. Its tip has the whole."""

    def __init__(self, text: str = "", *, widest: int = 150, to_right: bool = False) -> None:
        super().__init__()
        self._widest = widest
        side = Qt.AlignmentFlag.AlignRight if to_right else Qt.AlignmentFlag.AlignLeft
        self.setAlignment(side | Qt.AlignmentFlag.AlignVCenter)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.set_text(text)

    def set_text(self, text: str, tip: str = "") -> None:
        self.setText(" ".join(text.split()))
        self.setToolTip(widgets.tip(tip or text))

    def sizeHint(self) -> QSize:
        return super().sizeHint().boundedTo(QSize(self._widest, 100))

    def minimumSizeHint(self) -> QSize:
        return super().minimumSizeHint().boundedTo(QSize(60, 100))

    def paintEvent(self, event: QPaintEvent) -> None:
        box = self.contentsRect()
        text = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, box.width() + 1
        )
        with QPainter(self) as painter:
            painter.drawText(box, int(self.alignment()), text)


class Slider(QSlider):
    """`moved` says the value, and whether the user has let go. The wheel scrolls the list."""

    moved = Signal(int, bool)

    def __init__(self, low: int, high: int, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(low, high)
        self.setAccessibleName(name)
        self.setMinimumWidth(70)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._unfinished = False
        self.valueChanged.connect(self._changed)
        self.sliderReleased.connect(self._released)

    def show_value(self, value: int) -> None:
        if not self.isSliderDown():
            self.blockSignals(True)
            self.setValue(value)
            self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _changed(self, value: int) -> None:
        self._unfinished = self.isSliderDown()
        self.moved.emit(value, not self._unfinished)

    def _released(self) -> None:
        if self._unfinished:
            self._changed(self.value())
