"""The map widget: what the mouse and the keys do on it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from .. import widgets
from ..model.features import Feature
from . import hit_testing, overlay
from .canvas import MapCanvas
from .hit_testing import Hit

Tool = Literal["select", "add", "pick"]

Key, Cursor, Modifier = Qt.Key, Qt.CursorShape, Qt.KeyboardModifier
DRAG_PIXELS = 4
WHEEL_STEP = 1.5
TOWN_SCALE = 600.0
ARROWS = {Key.Key_Left: (1, 0), Key.Key_Right: (-1, 0), Key.Key_Up: (0, 1), Key.Key_Down: (0, -1)}
ZOOM_KEYS = {Key.Key_Plus: 2.0, Key.Key_Equal: 2.0, Key.Key_Minus: 0.5}


@dataclass
class _Drag:
    """A button that is down. It is a click until the pointer has `moved`."""

    kind: Literal["pan", "band", "carry"]
    start: QPointF
    last: QPointF
    hit: Hit | None
    moved: bool = False


class MapView(MapCanvas):
    """Reports what the user asks for and edits nothing. Places are lon and lat, or x and y."""

    selection_changed = Signal(object)
    add_requested = Signal(float, float)
    point_picked = Signal(object)
    feature_dragged = Signal(object, float, float)
    feature_moved = Signal(object, float, float)
    drag_cancelled = Signal()
    context_requested = Signal(object, float, float, QPoint)
    delete_requested = Signal(object)
    tool_changed = Signal(str)

    def __init__(self, parent: QWidget | None = None, *, preview: bool = False) -> None:
        super().__init__(parent, preview=preview)
        self.tool: Tool = "select"
        self._movable = frozenset(() if preview else ("sites",))
        self._drag: _Drag | None = None
        self._dropped: tuple[Hit, tuple[float, float]] | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.controls.zoom_in.clicked.connect(lambda: self.zoom_by(2))
        self.controls.zoom_out.clicked.connect(lambda: self.zoom_by(0.5))
        self.controls.fit.clicked.connect(lambda: self.fit())
        self.controls.search.found.connect(self._go_to_town)
        self.controls.search.missed.connect(self.message)
        self.renderer.drawn.connect(self._forget_drop)

    def set_tool(self, tool: Tool) -> None:
        if tool != self.tool:
            self.tool = tool
            self._point_at(None)
            self.tool_changed.emit(tool)

    def set_movable(self, tables: Iterable[str]) -> None:
        """Name the tables whose points can be dragged."""
        self._movable = frozenset(tables)

    def zoom_by(self, factor: float) -> None:
        self.navigator.zoom(factor)

    def focus_search(self) -> None:
        self.controls.search.setFocus()
        self.controls.search.selectAll()

    def describe(self, at: QPoint | QPointF) -> str:
        """The tooltip's text for that pixel."""
        if hits := self._stack(at):
            return "\n\n".join(hit.describe() for hit in hits[:2])
        area = hit_testing.area_at(self.shown, self.camera, at.x(), at.y())
        return area.describe() if area else ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at, left = event.position(), event.button() == Qt.MouseButton.LeftButton
        if self._drag is not None or not (left or event.button() == Qt.MouseButton.MiddleButton):
            return
        hit = self._hit(at) if left else None
        if left and event.modifiers() & Modifier.ShiftModifier:
            self._drag = _Drag("band", at, at, hit)
        else:
            self._drag = _Drag("carry" if self._can_drag(hit) else "pan", at, at, hit, not left)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, drag = event.position(), self._drag
        if drag is None:
            self._point_at(self._hit(at))
            return
        drag.moved = drag.moved or (at - drag.start).manhattanLength() >= DRAG_PIXELS
        if not drag.moved:
            return
        step, drag.last = at - drag.last, at
        if drag.kind == "pan":
            self.setCursor(Cursor.ClosedHandCursor)
            self.navigator.pan(step.x(), step.y())
        elif drag.kind == "carry" and drag.hit is not None:
            self.navigator.fitted = None
            self.feature_dragged.emit(drag.hit.feature, *self._place(at))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag is None or event.button() == Qt.MouseButton.RightButton:
            return
        at, drag, self._drag = event.position(), self._drag, None
        adding = bool(event.modifiers() & (Modifier.ControlModifier | Modifier.ShiftModifier))
        if not drag.moved:
            self._click(at, adding)
        elif drag.kind == "band":
            band = QRectF(drag.start, at).normalized()
            left, top = self.camera.to_world(band.left(), band.top())
            box = (left, top, *self.camera.to_world(band.right(), band.bottom()))
            kept = self.selection if event.modifiers() & Modifier.ControlModifier else frozenset()
            self._select(kept | hit_testing.features_in(self.shown, box))
        elif drag.kind == "carry" and drag.hit is not None:
            self._drop(drag.hit, at)
        self._point_at(self._hit(at))
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """With another tool the first click has acted, and a second must not act again."""
        if self.tool == "select" and event.button() == Qt.MouseButton.LeftButton:
            self.navigator.zoom(2, event.position())

    def wheelEvent(self, event: QWheelEvent) -> None:
        turns = max(-4.0, min(4.0, event.angleDelta().y() / 120))
        # A touchpad's many small steps are smooth as they are.
        self.navigator.zoom(WHEEL_STEP**turns, event.position(), glide=abs(turns) >= 0.5)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._drag is not None:
            return
        at = event.pos()
        if event.reason() == QContextMenuEvent.Reason.Keyboard and len(self.selection) == 1:
            at = self.position_of(next(iter(self.selection))) or at
        feature = hit.feature if (hit := self._hit(at)) else None
        if feature is not None and feature not in self.selection:
            self._select(frozenset([feature]))
        self.context_requested.emit(feature, *self._place(at), self.mapToGlobal(at))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Key(event.key())
        if key in ARROWS:
            self.navigator.pan(*(80 * step for step in ARROWS[key]))
        elif key in ZOOM_KEYS:
            self.zoom_by(ZOOM_KEYS[key])
        elif key == Key.Key_Home:
            self.fit()
        elif key in (Key.Key_Delete, Key.Key_Backspace) and self.selection and not self._drag:
            self.delete_requested.emit(self.selection)
        elif key != Key.Key_Escape or not self._escape():
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = "" if self._drag or self.childAt(event.pos()) else self.describe(event.pos())
            near = QRectF(event.pos().x() - 6, event.pos().y() - 6, 12, 12).toRect()
            QToolTip.showText(event.globalPos(), widgets.tip(text), self, near)
            return True
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.navigator.zoom(1 + event.value(), event.position(), glide=False)
            return True
        return super().event(event)

    def _paint_gesture(self, painter: QPainter) -> None:
        drag, theme = self._drag, self.renderer.content.theme
        if drag is not None and drag.moved and drag.kind == "band":
            overlay.draw_selection_box(painter, QRectF(drag.start, drag.last).normalized(), theme)
        elif drag is not None and drag.moved and drag.kind == "carry" and drag.hit is not None:
            world = self.camera.to_world(drag.last.x(), drag.last.y())
            overlay.draw_dragged(painter, drag.hit, world, self.camera, theme)
        elif self._dropped is not None and not self.is_idle():
            overlay.draw_dragged(painter, *self._dropped, self.camera, theme)

    def _hit(self, at: QPoint | QPointF) -> Hit | None:
        return next(hit_testing.points_at(self.shown, self.camera, at.x(), at.y()), None)

    def _stack(self, at: QPoint | QPointF) -> list[Hit]:
        """The markers at a pixel, or else the line there."""
        where = (self.shown, self.camera, at.x(), at.y())
        return list(hit_testing.points_at(*where)) or list(
            filter(None, [hit_testing.line_at(*where)])
        )

    def _place(self, at: QPoint | QPointF) -> tuple[float, float]:
        return self.scene.projection.to_place(*self.camera.to_world(at.x(), at.y()))

    def _can_drag(self, hit: Hit | None) -> bool:
        return hit is not None and hit.feature is not None and hit.feature[0] in self._movable

    def _point_at(self, hit: Hit | None) -> None:
        if self.tool == "add":
            self.setCursor(Cursor.CrossCursor)
        elif self.tool == "select" and self._can_drag(hit):
            self.setCursor(Cursor.SizeAllCursor)
        else:
            self.setCursor(Cursor.PointingHandCursor if hit else Cursor.ArrowCursor)

    def _click(self, at: QPointF, adding: bool) -> None:
        if self.tool == "add":
            self.navigator.fitted = None
            self.add_requested.emit(*self._place(at))
            return
        features = list(dict.fromkeys(hit.feature for hit in self._stack(at) if hit.feature))
        if self.tool == "pick":
            if features:
                self.point_picked.emit(features[0])
        elif adding:
            self._select(self.selection ^ frozenset(features[:1]))
        else:
            # Another click reaches what lies underneath, such as a site's own customer.
            below = [under for over, under in pairwise(features) if self.selection == {over}]
            self._select(frozenset((below or features)[:1]))

    def _drop(self, hit: Hit, at: QPointF) -> None:
        """A site let go outside the map stays where it was."""
        if self.rect().contains(at.toPoint()):
            self._dropped = hit, self.camera.to_world(at.x(), at.y())
            self.feature_moved.emit(hit.feature, *self._place(at))
        else:
            self.drag_cancelled.emit()

    def _forget_drop(self) -> None:
        picture = self.renderer.picture
        if (
            self._dropped
            and picture
            and self._dropped[0].shapes not in picture.content.scene.shapes
        ):
            self._dropped = None

    def _select(self, features: frozenset[Feature]) -> None:
        if features != self.selection:
            self.set_selection(features)
            self.selection_changed.emit(features)

    def _escape(self) -> bool:
        """Give up one thing: the drag, else the tool, else the selection."""
        if (drag := self._drag) is not None:
            self._drag = None
            self.update()
            if drag.kind == "carry" and drag.moved:
                self.drag_cancelled.emit()
        elif self.tool != "select":
            self.set_tool("select")
        elif self.selection:
            self._select(frozenset())
        else:
            return False
        return True

    def _go_to_town(self, lon: float, lat: float) -> None:
        x, y = self.scene.projection.to_world((lon, lat))
        self.navigator.look_at(float(x), float(y), max(self.camera.scale, TOWN_SCALE))
        self.setFocus()
