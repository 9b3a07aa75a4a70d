"""Moves the camera: at once for a drag, gliding for a zoom, and never off the world."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QEasingCurve, QObject, QPointF, QVariantAnimation, Signal

from .camera import Box, Camera, Projection

GLIDE_MS = 160
DEEPEST_SCALE = 2**20 * 256 / 360
# A lone point is shown with this much round it: degrees, or a plane's own units.
LONE_SPAN = {False: 0.4, True: 10.0}


class Navigator(QObject):
    """`fitted` is the box in view until the user moves the map; a resize fits it again."""

    moved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.camera = Camera()
        self.projection = Projection()
        self.fitted: Box | None = None
        self._anchor = QPointF()
        self._glide = QVariantAnimation(self)
        self._glide.setDuration(GLIDE_MS)
        self._glide.setEasingCurve(QEasingCurve.Type.OutCubic)
        self._glide.valueChanged.connect(self._step)

    @property
    def gliding(self) -> bool:
        return self._glide.state() == QVariantAnimation.State.Running

    def resize(self, width: int, height: int, left_inset: float) -> None:
        self.camera = replace(self.camera, width=width, height=height)
        if self.fitted is not None:
            self.fit(self.fitted, left_inset)
        else:
            self._move(self.camera)

    def fit(self, box: Box, left_inset: float) -> None:
        self._glide.stop()
        span = max(box[2] - box[0], box[3] - box[1])
        least = span / 100 if span > 0 else LONE_SPAN[self.projection.plane]
        self.fitted = box
        self._move(self.camera.fitted(box, least, left_inset))

    def look_at(self, x: float, y: float, scale: float) -> None:
        self._glide.stop()
        self.fitted = None
        self._move(replace(self.camera, x=x, y=y, scale=self._allowed(scale)))

    def pan(self, right: float, down: float) -> None:
        self.fitted = None
        self._move(self.camera.panned(right, down))

    def zoom(self, factor: float, at: QPointF | None = None, *, glide: bool = True) -> None:
        """Turns of the wheel add up, even while the last one is still gliding."""
        goal = self._allowed(
            (self._glide.endValue() if self.gliding else self.camera.scale) * factor
        )
        self._glide.stop()
        self.fitted = None
        self._anchor = QPointF(self.camera.width / 2, self.camera.height / 2) if at is None else at
        if glide:
            self._glide.setStartValue(float(self.camera.scale))
            self._glide.setEndValue(float(goal))
            self._glide.start()
        else:
            self._zoom_to(goal)

    def _step(self, scale: float) -> None:
        if self.gliding:
            self._zoom_to(scale)

    def _zoom_to(self, scale: float) -> None:
        self._move(self.camera.zoomed(scale, self._anchor.x(), self._anchor.y()))

    def _allowed(self, scale: float) -> float:
        if self.projection.plane:
            return min(max(scale, 1e-9), 1e9)
        return min(max(scale, min(self.camera.width, self.camera.height, 900) / 360), DEEPEST_SCALE)

    def _move(self, camera: Camera) -> None:
        camera = replace(camera, scale=self._allowed(camera.scale))
        if not self.projection.plane:
            middle, reach = self.projection.meridian, max(180 - camera.height / 2 / camera.scale, 0)
            x = min(max(camera.x, middle - 180), middle + 180)
            camera = replace(camera, x=x, y=min(max(camera.y, -reach), reach))
        self.camera = camera
        self.moved.emit()
