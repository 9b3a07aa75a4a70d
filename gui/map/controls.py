"""The widgets that float over the map: the legend, the town search and the zoom buttons."""

from __future__ import annotations

from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QFrame, QToolButton, QVBoxLayout, QWidget

from ..widgets.theme import icon
from .labels import map_font
from .legend import Legend
from .render import Content
from .search import TownSearch
from .theme import Theme

EDGE = 10
# A map smaller than this is a preview, with room for the zoom buttons only.
ROOMY = (440, 260)

_SHEET = """
QFrame#card, TownSearch {{ background: {0.base}; border: 1px solid {0.line}; border-radius: 6px; }}
TownSearch {{ color: {0.text}; padding: 4px 6px; }}
TownSearch:focus {{ border-color: {0.accent}; }}
#card QScrollArea, #card QScrollArea > QWidget, #clear {{ background: transparent; }}
#card QCheckBox {{ color: {0.text}; }}
#card QLabel[role="key"] {{ color: {0.muted}; padding-left: 17px; }}
#card QToolButton {{ color: {0.text}; background: transparent; border: none; border-radius: 4px; }}
#card QToolButton:hover {{ background: {0.tint}; }}
#card QToolButton:focus {{ color: {0.accent}; }}
#card QCheckBox::indicator:unchecked {{ border: 1px solid {0.muted}; border-radius: 2px; }}
"""


class Controls:
    def __init__(self, view: QWidget, *, preview: bool) -> None:
        self._view, self._preview = view, preview
        self._theme: Theme | None = None
        self._plane = False
        self.legend = Legend(view)
        self.search = TownSearch(view)
        self._buttons = QFrame(view)
        self._buttons.setObjectName("card")
        self._buttons.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        column = QVBoxLayout(self._buttons)
        column.setContentsMargins(1, 1, 1, 1)
        column.setSpacing(0)
        self.zoom_in = self._button(column, "+", "Zoom in (+)")
        self.zoom_out = self._button(column, "−", "Zoom out (−)")
        self.fit = self._button(column, "", "Show everything (Home)")
        for widget in (self.legend, self.search, self._buttons):
            widget.setCursor(Qt.CursorShape.ArrowCursor)
        self.search.setCursor(Qt.CursorShape.IBeamCursor)

    def show_content(self, content: Content) -> None:
        self._plane = content.scene.projection.plane
        if content.theme is not self._theme:
            self._theme = content.theme
            self._view.setStyleSheet(_SHEET.format(content.theme.panel))
            self.fit.setIcon(icon("fit"))
        self.legend.show_content(content, self._view.devicePixelRatioF())

    def arrange(self) -> tuple[QRectF, ...]:
        """Put each control in its corner, and say what they cover."""
        width, height = self._view.width(), self._view.height()
        roomy = not self._preview and width >= ROOMY[0] and height >= ROOMY[1]
        searching = roomy and not self._plane
        self.legend.setVisible(roomy)
        self.legend.move(EDGE, EDGE)
        self.legend.resize(self.legend.size_within(height - EDGE - 48))
        self.search.setVisible(searching)
        self.search.resize(170, self.search.sizeHint().height())
        self.search.move(width - EDGE - self.search.width(), EDGE)
        self._buttons.adjustSize()
        top = self.search.geometry().bottom() + 7 if searching else EDGE
        self._buttons.move(width - EDGE - self._buttons.width(), top)
        shown = [w for w in (self.legend, self.search, self._buttons) if not w.isHidden()]
        return (*(QRectF(widget.geometry()) for widget in shown), QRectF(0, height - 20, width, 20))

    def left_inset(self) -> float:
        """The strip that a fitted view leaves to the legend."""
        if self.legend.isHidden() or not self.legend.heading.isChecked():
            return 0
        return min(self.legend.width() - EDGE, self._view.width() / 3)

    def _button(self, column: QVBoxLayout, text: str, purpose: str) -> QToolButton:
        button = QToolButton(self._buttons)
        button.setText(text)
        button.setFont(map_font(17))
        button.setToolTip(purpose)
        button.setAccessibleName(purpose)
        button.setFixedSize(26, 26)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        column.addWidget(button)
        return button
