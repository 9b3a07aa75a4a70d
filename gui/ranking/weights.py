"""A slider for each criterion's weight."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QStyle, QVBoxLayout, QWidget

from geoplan.ranking.problem import Floats
from geoplan.ranking.sensitivity import moved_weights

from .. import widgets
from ..widgets import theme
from .controls import ElidedLabel, Slider, Swatch

STEPS = 1000


class WeightSlider(Slider):
    """A band under the groove marks the weights that keep first place as it is."""

    def __init__(self, name: str) -> None:
        super().__init__(0, STEPS, f"Weight of {name}")
        self.setSingleStep(STEPS // 100)
        self.setPageStep(STEPS // 20)
        self.setMinimumHeight(18)
        self.band: tuple[float, float] | None = None

    def set_band(self, band: tuple[float, float] | None) -> None:
        self.band = band
        self.setToolTip("First place holds from {:.1%} to {:.1%}.".format(*band) if band else "")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.band is not None:
            handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
            low, high = (handle / 2 + end * (self.width() - handle) for end in self.band)
            with QPainter(self) as painter:
                band = QRectF(low, self.height() / 2 + 4, max(high - low, 1), 3)
                painter.fillRect(band, QColor(theme.colours().good))
        super().paintEvent(event)


class WeightsPane(QWidget):
    """`changed` carries weights that sum to 1, and whether the user has let go."""

    changed = Signal(object, bool)

    def __init__(self) -> None:
        super().__init__()
        self.sliders: dict[str, WeightSlider] = {}
        self._shares: list[QLabel] = []
        self._weights: Floats = np.empty(0)
        self._before_drag: Floats | None = None
        self._hint = widgets.label(role="muted")
        rows = QWidget()
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(2, 1)
        column = QVBoxLayout(rows)
        column.setContentsMargins(8, 6, 8, 4)
        column.addLayout(self._grid)
        column.addWidget(self._hint)
        column.addStretch()
        outer = widgets.column(self)
        outer.addWidget(widgets.scrolling(rows))

    def show_weights(self, names: Sequence[str], weights: Floats, hint: str) -> None:
        if list(names) != list(self.sliders):
            self._build(names)
        self._hint.setText(hint)
        self._show(weights)

    def show_bands(self, intervals: Sequence[Mapping[str, Any]]) -> None:
        bands = {each["criterion"]: (each["low"], each["high"]) for each in intervals}
        for name, slider in self.sliders.items():
            slider.set_band(bands.get(name))

    def _build(self, names: Sequence[str]) -> None:
        widgets.clear(self._grid)
        self.sliders = {name: WeightSlider(name) for name in names}
        self._shares = [widgets.label(wrap=False) for _ in names]
        self._before_drag = None
        for row, (name, share) in enumerate(zip(names, self._shares, strict=True)):
            share.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            share.setMinimumWidth(share.fontMetrics().horizontalAdvance("100.0%"))
            self.sliders[name].setEnabled(len(names) > 1)
            self.sliders[name].moved.connect(partial(self._move, row))
            for column, widget in enumerate(
                (Swatch(row), ElidedLabel(name), self.sliders[name], share)
            ):
                self._grid.addWidget(widget, row, column)

    def _show(self, weights: Floats) -> None:
        self._weights = weights
        for slider, share, weight in zip(self.sliders.values(), self._shares, weights, strict=True):
            slider.show_value(round(weight * STEPS))
            share.setText(f"{weight:.1%}")

    def _move(self, row: int, value: int, finished: bool) -> None:
        # From the weights before the drag, so that going to 100% and back loses no proportions.
        start = self._weights if self._before_drag is None else self._before_drag
        self._before_drag = None if finished else start
        self._show(moved_weights(start, row, np.array([value / STEPS]))[0])
        self.changed.emit(self._weights, finished)
