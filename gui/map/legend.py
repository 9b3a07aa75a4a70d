"""The legend, whose headings switch their layers on and off."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QGridLayout,
    QLabel,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from geoplan.results.map_legend import LegendEntry
from geoplan.results.symbols import Symbol

from .. import widgets
from .basemap import road_symbol
from .labels import map_font
from .markers import SWATCH, swatch_of
from .render import ROADS, TOWNS, Content
from .strokes import colour_of
from .theme import Theme

WIDEST_TEXT = 190


def legend_of(content: Content) -> tuple[LegendEntry, ...]:
    """The data's entries and the basemap's, without the keys of hidden layers."""
    entries, shown = [], True
    if content.has_faults:
        entries.append(
            LegendEntry("why no plan exists", (Symbol("hollow", content.theme.basemap.alarm, 7),))
        )
    for entry in content.scene.legend:
        if entry.layer is not None:
            shown = entry.layer not in content.hidden
        if shown or entry.layer is not None:
            entries.append(entry)
    if not content.scene.projection.plane:
        if content.roads is not None:
            entries.append(LegendEntry("Roads", (road_symbol(content.theme),), ROADS))
        town = Symbol("dot", content.theme.basemap.faint_ink, 2.0)
        entries.append(LegendEntry("Town names", (town,), TOWNS))
    return tuple(entries)


class Legend(QFrame):
    """`switches` holds a check box for each layer's name."""

    switched = Signal(str, bool)
    folded = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("card")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.switches: dict[str, QCheckBox] = {}
        self._shown: object = None
        self.heading = QToolButton(self)
        self.heading.setCheckable(True)
        self.heading.setChecked(True)
        self.heading.setToolTip("Show or hide the legend")
        self.heading.toggled.connect(self._fold)
        self._scroll = QScrollArea(self)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        column = QVBoxLayout(self)
        column.setContentsMargins(5, 2, 5, 2)
        column.setSpacing(0)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetNoConstraint)
        column.addWidget(self.heading)
        column.addWidget(self._scroll)
        self._fold(True)

    def show_content(self, content: Content, ratio: float) -> None:
        entries = legend_of(content)
        if self._shown == (wanted := (entries, content.hidden, content.theme, ratio)):
            return
        self._shown = wanted
        focused = [name for name, switch in self.switches.items() if switch.hasFocus()]
        scrolled = self._scroll.verticalScrollBar().value()
        self.switches = {}
        body = QWidget(self)
        body.setObjectName("clear")
        body.setFont(map_font(12))
        grid = QGridLayout(body)
        grid.setContentsMargins(2, 0, 4, 3)
        grid.setHorizontalSpacing(3)
        grid.setVerticalSpacing(0)
        for row, entry in enumerate(entries):
            self._add_row(grid, row, entry, content, ratio)
        if (old := self._scroll.takeWidget()) is not None:
            old.deleteLater()
        self._scroll.setWidget(body)
        body.setAutoFillBackground(False)
        body.show()
        self._scroll.verticalScrollBar().setValue(scrolled)
        for name in set(focused) & set(self.switches):
            self.switches[name].setFocus()

    def size_within(self, height: int) -> QSize:
        size, body = self.heading.sizeHint(), self._scroll.widget()
        if body is not None and self.heading.isChecked():
            size = QSize(max(size.width(), body.width()), size.height() + body.height())
        size += QSize(12, 6)
        if size.height() > height:
            return QSize(size.width() + self._scroll.verticalScrollBar().sizeHint().width(), height)
        return size

    def _add_row(
        self, grid: QGridLayout, row: int, entry: LegendEntry, content: Content, ratio: float
    ) -> None:
        swatch = QPixmap.fromImage(swatch_of(entry.symbols, content.theme, ratio))
        text = _elided(entry.text)
        picture = QLabel()
        picture.setPixmap(swatch)
        words: QWidget
        if (name := entry.layer) is None:
            words = widgets.label(text, "key", wrap=False)
        else:
            words = self.switches[name] = switch = QCheckBox(widgets.caption(text))
            switch.setChecked(name not in content.hidden)
            switch.toggled.connect(lambda on: self.switched.emit(name, on))
        words.setFont(map_font(12 if name else 11))
        if text != entry.text:
            words.setToolTip(widgets.tip(entry.text))
        grid.addWidget(words, row, 0)
        grid.addWidget(picture, row, 1)

    def _fold(self, is_open: bool) -> None:
        self.heading.setText("Layers  ▾" if is_open else "Layers  ▸")
        self._scroll.setVisible(is_open)
        self.folded.emit()


def printed_legend(content: Content) -> tuple[list[LegendEntry], QRectF]:
    """What an exported picture lists, and the box that this takes."""
    left_out = {*content.hidden, TOWNS}
    entries = [entry for entry in legend_of(content) if entry.layer not in left_out]
    metrics = QFontMetricsF(map_font(12, bold=True))
    width = max((metrics.horizontalAdvance(_elided(entry.text)) for entry in entries), default=0)
    return entries, QRectF(10, 10, width + SWATCH[0] + 22, len(entries) * SWATCH[1] + 10)


def draw_legend(
    painter: QPainter, entries: Sequence[LegendEntry], box: QRectF, theme: Theme, ratio: float
) -> None:
    if not entries:
        return
    painter.setPen(QColor(theme.panel.line))
    painter.setBrush(colour_of(theme.basemap.paper, 0.94))
    painter.drawRoundedRect(box, 6, 6)
    for row, entry in enumerate(entries):
        corner = box.topLeft() + QPointF(6, 5 + row * SWATCH[1])
        painter.drawImage(corner, swatch_of(entry.symbols, theme, ratio))
        painter.setFont(map_font(12, bold=entry.layer is not None))
        painter.setPen(QColor(theme.basemap.ink))
        painter.drawText(corner + QPointF(SWATCH[0] + 6, 14.5), _elided(entry.text))


def _elided(text: str) -> str:
    one_line = " ".join(text.split())
    return QFontMetricsF(map_font(12)).elidedText(
        one_line, Qt.TextElideMode.ElideRight, WIDEST_TEXT
    )
