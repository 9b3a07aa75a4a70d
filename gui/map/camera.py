"""From places to the world that is drawn, and from that world to the screen."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Box = tuple[float, float, float, float]

MAX_LATITUDE = 85.0511287798
METRES_PER_DEGREE = 111_319.49


@dataclass(frozen=True)
class Projection:
    """Web Mercator in degrees, with y running down; or a plane, with x and y as typed.

    Longitudes are wrapped to within 180° of `meridian`, so data on both sides of the antimeridian
    lies together.
    """

    plane: bool = False
    meridian: float = 0.0

    @classmethod
    def around(cls, longitudes: Floats) -> Projection:
        """Cut the globe at the antimeridian, unless the data leaves much more room elsewhere."""
        degrees = np.unique(np.round(longitudes[np.isfinite(longitudes)]))
        if len(degrees) < 2:
            return cls(meridian=180.0 if len(degrees) and abs(degrees[0]) >= 179 else 0.0)
        gaps = np.diff(degrees)
        widest = int(gaps.argmax())
        if gaps[widest] < 1.5 * (degrees[0] + 360 - degrees[-1]):
            return cls()
        return cls(meridian=float(degrees[widest] + gaps[widest] / 2 + 180))

    def wrap(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=float)
        return x if self.plane else x - 360 * np.round((x - self.meridian) / 360)

    def to_world(self, places: ArrayLike, *, wrap: bool = True) -> Floats:
        places = np.asarray(places, dtype=float)
        x, y = places[..., 0], places[..., 1]
        if not self.plane:
            y = np.degrees(np.arcsinh(np.tan(np.radians(y.clip(-MAX_LATITUDE, MAX_LATITUDE)))))
        return np.stack([self.wrap(x) if wrap else x, -y], axis=-1)

    def to_place(self, x: float, y: float) -> tuple[float, float]:
        if self.plane:
            return float(x), float(-y)
        y = max(-180.0, min(180.0, y))
        return float((x + 180) % 360 - 180), math.degrees(math.atan(math.sinh(math.radians(-y))))


@dataclass(frozen=True)
class Camera:
    """The world point at the middle of a view, the pixels to a world unit, and the view's size."""

    x: float = 10.0
    y: float = -25.0
    scale: float = 3.0
    width: int = 640
    height: int = 480

    def to_screen(self, world: Floats) -> Floats:
        return (world - (self.x, self.y)) * self.scale + (self.width / 2, self.height / 2)

    def to_world(self, left: float, top: float) -> tuple[float, float]:
        return (
            self.x + (left - self.width / 2) / self.scale,
            self.y + (top - self.height / 2) / self.scale,
        )

    def box(self, margin: float = 0) -> Box:
        return (
            *self.to_world(-margin, -margin),
            *self.to_world(self.width + margin, self.height + margin),
        )

    def sees(self, screen: Floats, margin: float = 0) -> NDArray[np.bool_]:
        x, y = screen[:, 0], screen[:, 1]
        across = (x >= -margin) & (x <= self.width + margin)
        return across & (y >= -margin) & (y <= self.height + margin)

    def panned(self, right: float, down: float) -> Camera:
        """The camera after the map has been dragged by so many pixels."""
        return replace(self, x=self.x - right / self.scale, y=self.y - down / self.scale)

    def zoomed(self, scale: float, left: float, top: float) -> Camera:
        """The camera at another scale, with the same place under that pixel."""
        x, y = self.to_world(left, top)
        return replace(self, x=x, y=y, scale=scale).panned(
            left - self.width / 2, top - self.height / 2
        )

    def padded(self, margin: int) -> Camera:
        return replace(self, width=self.width + 2 * margin, height=self.height + 2 * margin)

    def fitted(self, box: Box, least_span: float, left_inset: float = 0) -> Camera:
        """The camera that shows the box to the right of `left_inset`, with room for labels."""
        border = min(56.0, self.width / 8, self.height / 8)
        across = max(self.width - 2 * border - left_inset, 1) / max(box[2] - box[0], least_span)
        down = max(self.height - 2 * border, 1) / max(box[3] - box[1], least_span)
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        return replace(self, x=x, y=y, scale=min(across, down)).panned(left_inset / 2, 0)

    @property
    def zoom(self) -> float:
        """The zoom level as web maps count it: the globe is 256 pixels wide at 0."""
        return math.log2(self.scale * 360 / 256)

    def metres_per_pixel(self) -> float:
        """At the middle of the view."""
        return METRES_PER_DEGREE / self.scale / math.cosh(math.radians(self.y))


def box_of(world: Floats) -> Box | None:
    points = world.reshape(-1, 2)
    if not len(points):
        return None
    x, y = points.T
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())
