"""Keeps a picture of the map up to date, with all the slow work on other threads."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QRectF, QTimer, Signal
from PySide6.QtGui import QPainter

from geoplan.monitor import Monitor

from ..error_text import describe_error
from ..worker import Worker
from .camera import Camera
from .render import Content, Picture, render
from .tiles import TileSource

MARGIN = 256
REST_MS = 90

Job = Callable[[Monitor], Any]


class LatestJobRunner(QObject):
    """Runs the latest job. A running one is dropped only once the requests have come to rest.

    So a stream of requests, as from a drag, still gets answers along the way.
    """

    rested = Signal()

    def __init__(
        self, parent: QObject, done: Callable[[Any], None], failed: Callable[[Exception], None]
    ) -> None:
        super().__init__(parent)
        self._done, self._failed = done, failed
        self._worker = Worker(self)
        self._waiting: Job | None = None
        self._urgent = False
        self._rest = QTimer(self, singleShot=True, interval=REST_MS)
        self._rest.timeout.connect(self._start)
        self._rest.timeout.connect(self.rested)

    @property
    def working(self) -> bool:
        """Whether an answer is still to come."""
        return self._worker.busy or self._waiting is not None

    @property
    def busy(self) -> bool:
        return self.working or self._rest.isActive()

    def ask(self, job: Job, *, urgent: bool = True) -> None:
        """A job that is not urgent waits for the rest."""
        self._waiting, self._urgent = job, urgent or self._urgent
        self._rest.start()
        if self._urgent and not self._worker.busy:
            self._start()

    def _start(self) -> None:
        job, self._waiting, self._urgent = self._waiting, None, False
        if job is not None:
            self._worker.submit(job, self._finish, self._failed)

    def _finish(self, answer: Any) -> None:
        self._done(answer)
        if self._urgent and not self._worker.busy:
            self._start()


class Renderer(QObject):
    """A pan or a zoom only moves the last picture, while the next one is being drawn."""

    drawn = Signal()
    message = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.content = Content()
        self.picture: Picture | None = None
        self.tiles: TileSource | None = None
        self._backdrop: Picture | None = None
        self._viewport: tuple[Camera, float, tuple[QRectF, ...]] | None = None
        self._drawing = LatestJobRunner(self, self._keep_picture, self.report_error)
        self._drawing.rested.connect(self._fetch_tiles)

    @property
    def busy(self) -> bool:
        return self._drawing.busy or (self.tiles is not None and self.tiles.busy)

    def change(self, **parts: Any) -> None:
        self.content = replace(self.content, **parts)
        self._draw(urgent=True)

    def set_camera(self, camera: Camera, ratio: float, covered: tuple[QRectF, ...]) -> None:
        """`covered` are the parts of the view that controls hide."""
        if self._viewport != (camera, ratio, covered):
            self._viewport = (camera, ratio, covered)
            self._draw(urgent=not self._has_room(camera))

    def set_tiles(self, url: str | None) -> None:
        if url == (self.tiles.url if self.tiles else None):
            return
        before, self.tiles = self.tiles, TileSource(url, self) if url else None
        if before is not None:
            before.close()
        if self.tiles is not None:
            self.tiles.arrived.connect(self._take_tiles)
            self.tiles.failed.connect(self.message)
        self._take_tiles()

    def paint(self, painter: QPainter, camera: Camera) -> None:
        view = QRectF(0, 0, camera.width, camera.height)
        plane = self.content.scene.projection.plane
        if self.picture is None or self.picture.content.scene.projection.plane != plane:
            painter.fillRect(view, self.content.theme.basemap.land)
            return
        if not self.picture.place_in(camera).contains(view):
            painter.fillRect(view, self.content.theme.basemap.land)
            if self._backdrop is not None:
                self._backdrop.paint(painter, camera)
        self.picture.paint(painter, camera)

    def report_error(self, error: Exception) -> None:
        self.message.emit(f"The map could not be drawn: {describe_error(error)}")

    def _has_room(self, camera: Camera) -> bool:
        """Whether the picture is sharp and reaches well beyond the view."""
        if self.picture is None or not 0.7 < camera.scale / self.picture.camera.scale < 1.6:
            return False
        spare = MARGIN / 2
        view = QRectF(-spare, -spare, camera.width + 2 * spare, camera.height + 2 * spare)
        return self.picture.place_in(camera).contains(view)

    def _draw(self, *, urgent: bool) -> None:
        if self._viewport is not None:
            camera, ratio, covered = self._viewport
            job = partial(render, self.content, camera, ratio=ratio, margin=MARGIN, covered=covered)
            self._drawing.ask(job, urgent=urgent)

    def _keep_picture(self, picture: Picture) -> None:
        # The widest picture of this scene fills the edges while the map is zoomed out.
        wider = self._backdrop
        if wider is None or wider.content.scene is not picture.content.scene:
            wider = picture
        self._backdrop = wider if wider.camera.scale < picture.camera.scale else picture
        self.picture = picture
        self.drawn.emit()

    def _fetch_tiles(self) -> None:
        if self.tiles and self._viewport and not self.content.scene.projection.plane:
            self.tiles.show(self._viewport[0])

    def _take_tiles(self) -> None:
        self.change(tiles=dict(self.tiles.images) if self.tiles else None)
