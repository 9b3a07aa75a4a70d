"""The part of the map widget that shows things. `MapView` adds the mouse and the keys."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from geoplan.monitor import Monitor
from geoplan.results import Layer
from geoplan.results.symbols import Symbol

from ..model.features import Feature
from ..widgets.theme import is_dark
from . import decorations, overlay
from .basemap import Roads, prepare_roads
from .camera import Box, Camera
from .controls import Controls
from .export import write_png
from .markers import draw_marker
from .navigator import Navigator
from .renderer import LatestJobRunner, Renderer
from .scene import Scene, prepare_scene
from .shapes import Points, Shapes
from .theme import DARK, LIGHT

WORLD: Box = (-170, -85, 180, 55)


class MapCanvas(QWidget):
    """Every setter returns at once; the picture follows. A `preview` has no legend or search."""

    message = Signal(str)

    def __init__(self, parent: QWidget | None = None, *, preview: bool = False) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Map")
        self.setMinimumSize(200, 140)
        self.selection: frozenset[Feature] = frozenset()
        self._highlight: frozenset[Feature] = frozenset()
        self._marked: tuple[overlay.Found, overlay.Found] = ([], [])
        self._data: tuple[tuple[Layer, ...], Mapping[str, str] | None, tuple[str, ...]]
        self._data = ((), None, ())
        self._period: str | None = None
        self._network: Any = None
        self._banner = ""
        self.pin: tuple[float, float] | None = None
        self._covered: tuple[QRectF, ...] = ()
        self._fit_wanted = False
        self._fit_to: frozenset[Feature] | None = None

        self.renderer = Renderer(self)
        self.navigator = Navigator(self)
        self.controls = Controls(self, preview=preview)
        self._scenes = LatestJobRunner(self, self._take_scene, self.renderer.report_error)
        self._roads = LatestJobRunner(self, self._take_roads, self.renderer.report_error)
        self.renderer.drawn.connect(self.update)
        self.renderer.message.connect(self.message)
        self.navigator.moved.connect(self._update_camera)
        self.controls.legend.switched.connect(self.set_layer_visible)
        self.controls.legend.folded.connect(self._arrange)
        self.navigator.fit(WORLD, 0)
        self._change(theme=DARK if is_dark() else LIGHT)

    @property
    def camera(self) -> Camera:
        return self.navigator.camera

    @property
    def scene(self) -> Scene:
        return self.renderer.content.scene

    @property
    def shown(self) -> list[Shapes]:
        return self.scene.shown(self.renderer.content.hidden)

    def is_idle(self) -> bool:
        """True once the picture on the screen is the one that was asked for."""
        working = self._scenes.busy or self._roads.busy or self.renderer.busy
        return not (working or self.navigator.gliding or self.controls.search.busy)

    def set_layers(
        self,
        layers: Iterable[Layer | None],
        *,
        colours: Mapping[str, str] | None = None,
        credits: Sequence[str] = (),
        fit: bool = False,
    ) -> None:
        """`colours` overrides the colours of texts. New data that is out of view is fitted."""
        data = (tuple(layer for layer in layers if layer is not None), colours, tuple(credits))
        if data != self._data:
            self._data = data
            self._prepare()
        if fit:
            self.fit()

    def set_period(self, period: str | None) -> None:
        if period != self._period:
            self._period = period
            self._prepare()

    def set_dark(self, dark: bool) -> None:
        if dark != self.renderer.content.theme.basemap.dark:
            self._change(theme=DARK if dark else LIGHT)
            self._prepare()

    def set_roads(self, network: Any) -> None:
        """Anything with `segments()`, such as a road network; or None."""
        if network is not self._network:
            self._network = network
            self._roads.ask(lambda _: None if network is None else prepare_roads(network))

    def set_tiles(self, url: str | None) -> None:
        """Nothing goes online until this is given an address."""
        self.renderer.set_tiles(url or None)
        self.update()

    def set_layer_visible(self, name: str, visible: bool) -> None:
        hidden = self.renderer.content.hidden
        self._change(hidden=hidden - {name} if visible else hidden | {name})

    def set_selection(self, features: Iterable[Feature]) -> None:
        self.selection = frozenset(features)
        self._mark()

    def set_highlight(self, features: Iterable[Feature]) -> None:
        """Ring the features that are at fault."""
        self._highlight = frozenset(features)
        if bool(self._highlight) != self.renderer.content.has_faults:
            self._change(has_faults=bool(self._highlight))
        self._mark()

    def set_pin(self, place: tuple[float, float] | None) -> None:
        """Mark a place that no layer holds yet, such as the start of a route."""
        self.pin = place
        self.update()

    def set_banner(self, text: str) -> None:
        self._banner = text
        self.update()

    def fit(self, features: Iterable[Feature] | None = None) -> None:
        """Show all the data, or these features."""
        self._fit_to = None if features is None else frozenset(features)
        self._fit_wanted = self._scenes.working
        box = self._whole() if self._fit_to is None else self.scene.box_of(self._fit_to)
        if box is not None and not self._fit_wanted:
            self.navigator.fit(box, self.controls.left_inset())

    def reveal(self, features: Iterable[Feature]) -> None:
        """Move the map only if the features are out of view, and zoom only if they need it."""
        if (box := self.scene.box_of(features)) is None:
            return
        corners = self.camera.to_screen(np.reshape(box, (2, 2)))
        if self.camera.sees(corners, -12).all():
            return
        if (np.ptp(corners, axis=0) < (self.width() - 60, self.height() - 60)).all():
            self.navigator.look_at((box[0] + box[2]) / 2, (box[1] + box[3]) / 2, self.camera.scale)
        else:
            self.navigator.fit(box, self.controls.left_inset())

    def position_of(self, feature: Feature) -> QPoint | None:
        """Where a feature's marker is drawn in this widget."""
        for shapes, items in reversed(overlay.find(self.shown, [feature])):
            if isinstance(shapes, Points):
                return self._pixel(shapes.world[items[0]])
        return None

    def position_of_place(self, x: float, y: float) -> QPoint:
        return self._pixel(self.scene.projection.to_world((x, y)))

    def export_png(self, path: str | os.PathLike[str]) -> None:
        """The view at twice the screen's size, with its legend, scale bar and credits."""
        content = self.renderer.content
        if self._scenes.working:
            scene = prepare_scene(*self._data, self._period, content.theme, Monitor(quiet=True))
            content = replace(content, scene=scene)
        write_png(path, content, self.camera, self._tile_credit(), self._marked[1])

    def sizeHint(self) -> QSize:
        return QSize(720, 520)

    def paintEvent(self, event: QPaintEvent) -> None:
        content, camera = self.renderer.content, self.camera
        theme, (selected, at_fault) = content.theme, self._marked
        with QPainter(self) as painter:
            self.renderer.paint(painter, camera)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            overlay.draw_marks(painter, at_fault, camera, theme.basemap.alarm, theme, gap=8)
            overlay.draw_marks(painter, selected, camera, theme.basemap.ink, theme)
            if self.pin is not None:
                at, pin = self.position_of_place(*self.pin), Symbol("solid", theme.panel.accent, 6)
                draw_marker(painter, at.x(), at.y(), pin, theme)
            self._paint_gesture(painter)
            decorations.draw_scale_bar(painter, camera, content)
            credit = decorations.attribution(content, self._tile_credit())
            decorations.draw_attribution(painter, camera, credit, theme)
            decorations.draw_banner(painter, camera, self._banner, theme, self._covered)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def showEvent(self, event: QShowEvent) -> None:
        self._arrange()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._change()
        return super().event(event)

    def _paint_gesture(self, painter: QPainter) -> None:
        """For what the user is in the middle of."""

    def _pixel(self, world: Any) -> QPoint:
        left, top = np.round(self.camera.to_screen(world)).clip(-1e9, 1e9)
        return QPoint(int(left), int(top))

    def _tile_credit(self) -> str:
        return self.renderer.tiles.credit if self.renderer.tiles else ""

    def _whole(self) -> Box | None:
        roads = self.renderer.content.roads
        if self.scene.projection.plane:
            return self.scene.box
        return self.scene.box or (roads.box if roads else None) or WORLD

    def _prepare(self) -> None:
        theme = self.renderer.content.theme
        self._scenes.ask(partial(prepare_scene, *self._data, self._period, theme))

    def _take_scene(self, scene: Scene) -> None:
        before = self.scene
        self.navigator.projection = scene.projection
        strange = before.box is None or before.projection != scene.projection
        elsewhere = not _overlap(scene.box, before.box) and not _overlap(
            scene.box, self.camera.box()
        )
        if self._fit_wanted or (scene.box is not None and (strange or elsewhere)):
            wanted = scene.box_of(self._fit_to) if self._fit_wanted and self._fit_to else None
            self.navigator.fitted = wanted or scene.box or WORLD
            self._fit_wanted = self._fit_wanted and self._scenes.working
        elif scene.box != before.box:
            # An edit must not move the map from under the pointer.
            self.navigator.fitted = None
        self._change(scene=scene)

    def _take_roads(self, roads: Roads | None) -> None:
        if roads is not None and self.scene.box is None:
            self.navigator.fitted = roads.box
        self._change(roads=roads)

    def _change(self, **parts: Any) -> None:
        self.renderer.change(**parts)
        self.controls.show_content(self.renderer.content)
        self._arrange()
        self._mark()

    def _mark(self) -> None:
        shown = self.shown
        self._marked = (overlay.find(shown, self.selection), overlay.find(shown, self._highlight))
        self.update()

    def _arrange(self) -> None:
        self._covered = self.controls.arrange()
        self.navigator.resize(self.width(), self.height(), self.controls.left_inset())

    def _update_camera(self) -> None:
        if self.isVisible():
            self.renderer.set_camera(self.camera, self.devicePixelRatioF(), self._covered)
        self.update()


def _overlap(first: Box | None, second: Box | None) -> bool:
    if first is None or second is None:
        return False
    return all(
        first[axis] <= second[axis + 2] and second[axis] <= first[axis + 2] for axis in (0, 1)
    )
