"""The groups as boxes in a row, and the lanes as arrows. Boxes and prices are buttons."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QLineF, QPoint, QPointF, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from geoplan.wording import shortened

from .. import widgets
from ..model.network.structure import Structure
from ..widgets.theme import colours
from .diagram_layout import Link, arrange

MOST_LINES, MOST_LETTERS = 3, 34


class GroupBox(QPushButton):
    """A click opens the group. A drag draws a lane; its points are the diagram's."""

    dragged = Signal(QPoint)
    dropped = Signal(QPoint)

    def __init__(self, name: str, lines: list[str], known: bool, parent: QWidget) -> None:
        super().__init__(parent)
        self._pressed: QPoint | None = None
        self._dragging = False
        self.setProperty("role", "card")
        self.setAccessibleName(name)
        self.setAccessibleDescription(", ".join(lines))
        self.setEnabled(known)
        self.setToolTip(widgets.tip(f"{name}\nClick to change. Drag to a group to add a lane."))
        layout = widgets.column(self, margin=5, spacing=0)
        layout.addStretch(1)
        roles = ("strong", *["muted" if known else "bad"] * len(lines))
        for text, role in zip((shortened(name, 24), *lines), roles, strict=True):
            layout.addWidget(widgets.label(text, role, wrap=False), 0, Qt.AlignmentFlag.AlignCenter)
        layout.addStretch(1)
        self._layout = layout

    def sizeHint(self) -> QSize:
        self.ensurePolished()
        return self._layout.sizeHint()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._dragging = event.position().toPoint(), False
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        if self._pressed is not None:
            self._dragging |= (
                at - self._pressed
            ).manhattanLength() > QApplication.startDragDistance()
        if self._dragging:
            self.dragged.emit(self.mapToParent(at))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        at, dragging = event.position().toPoint(), self._dragging
        self._pressed, self._dragging = None, False
        if dragging and not self.rect().contains(at):
            self.setDown(False)
        if dragging:
            self.dropped.emit(self.mapToParent(at))
        super().mouseReleaseEvent(event)


class Diagram(QWidget):
    group_clicked = Signal(str)
    link_clicked = Signal(str, str)
    lane_drawn = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, GroupBox] = {}
        self.prices: dict[Link, QPushButton] = {}
        self._arrows: list[list[QPoint]] = []
        self._drawing: list[QPoint] = []
        self._room = 0

    def show_network(self, network: Structure) -> None:
        for old in (*self.boxes.values(), *self.prices.values()):
            old.hide()
            old.deleteLater()
        self.boxes = {name: self._box(network, name) for name in network.order}
        self.prices = {link: self._price(network, link) for link in network.links}
        self._arrange()

    def fit_into(self, width: int) -> None:
        self._room = width
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for points in self._arrows:
                _draw_arrow(painter, points, colours().muted)
            if self._drawing:
                _draw_arrow(painter, self._drawing, colours().accent)

    def _box(self, network: Structure, name: str) -> GroupBox:
        known = network.groups[name].home is not None
        box = GroupBox(name, network.describe_group(name), known, self)
        box.clicked.connect(lambda: self.group_clicked.emit(name))
        box.dragged.connect(partial(self._follow, name))
        box.dropped.connect(partial(self._drop, name))
        box.show()
        return box

    def _price(self, network: Structure, link: Link) -> QPushButton:
        rows = network.links[link]
        shown = rows[: MOST_LINES - (len(rows) > MOST_LINES)]
        lines = [shortened(network.describe_lane(row), MOST_LETTERS) for row in shown]
        if len(rows) > len(shown):
            lines.append(f"and {len(rows) - len(shown):,} more")
        help = "\n".join(
            [*(network.describe_lane(row, whole=True) for row in shown), "Click to change."]
        )
        price = widgets.button(
            "\n".join(lines), partial(self.link_clicked.emit, *link), "price", help
        )
        price.setAccessibleName(f"Lanes from {link[0]} to {link[1]}")
        price.setCursor(Qt.CursorShape.PointingHandCursor)
        price.setParent(self)
        price.show()
        return price

    def _arrange(self) -> None:
        layout = arrange(
            {name: box.sizeHint() for name, box in self.boxes.items()},
            {link: price.sizeHint() for link, price in self.prices.items()},
            self._room,
        )
        self.setMinimumSize(layout.frame.size())
        shift = self.rect().center() - layout.frame.center()
        for name, box in self.boxes.items():
            box.setGeometry(layout.boxes[name].translated(shift))
        for link, price in self.prices.items():
            price.setGeometry(layout.prices[link].translated(shift))
        self._arrows = [[point + shift for point in arrow] for arrow in layout.arrows]
        self.update()

    def _follow(self, origin: str, at: QPoint) -> None:
        box: QRect = self.boxes[origin].geometry()
        self._drawing = [] if box.contains(at) else [box.center(), at]
        self.update()

    def _drop(self, origin: str, at: QPoint) -> None:
        self._drawing = []
        self.update()
        for name, box in self.boxes.items():
            if name != origin and box.isEnabled() and box.geometry().contains(at):
                self.lane_drawn.emit(origin, name)
                return


def _draw_arrow(painter: QPainter, points: list[QPoint], colour: str) -> None:
    painter.setPen(QPen(QColor(colour), 1.5))
    painter.setBrush(QColor(colour))
    corners = [QPointF(point) for point in points]
    painter.drawPolyline(corners)
    barb = QLineF(corners[-1], corners[-2])
    barb.setLength(8)
    head = [corners[-1]]
    for turn in (25, -50):
        barb.setAngle(barb.angle() + turn)
        head.append(barb.p2())
    painter.drawPolygon(QPolygonF(head))
