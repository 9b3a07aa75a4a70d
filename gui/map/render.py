"""One picture of the map. It touches no widget, so any thread may draw it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from geoplan.monitor import Monitor
from geoplan.report.placement import Room
from geoplan.results.symbols import AREA_EDGE_OPACITY

from . import basemap
from .camera import Camera
from .labels import Labeller, label_points, label_routes
from .markers import blank_image, sprite_of
from .scene import Scene
from .shapes import Areas, Lines, Points, is_drawn
from .strokes import (
    colour_of,
    draw_segments,
    path_of,
    side_by_side,
    visible_polygons,
    visible_segments,
)
from .theme import LIGHT, Theme
from .threads import PAINTING, yield_to_window
from .tiles import Tile, draw_tiles

ROADS, TOWNS = "basemap:roads", "basemap:towns"
SPRITE_BATCH = 300
MOST_SIDE_BY_SIDE = 6


@dataclass(frozen=True, eq=False)
class Content:
    """All that a picture shows. `hidden` names layers; `tiles` is None when they are off."""

    scene: Scene = field(default_factory=Scene)
    theme: Theme = LIGHT
    roads: basemap.Roads | None = None
    hidden: frozenset[str] = frozenset()
    tiles: Mapping[Tile, QImage] | None = None
    has_faults: bool = False


@dataclass(frozen=True, eq=False)
class Picture:
    """The view of `camera`, and `margin` pixels more on every side to pan into.

    `led` holds the labels that a line ties to their markers.
    """

    image: QImage
    content: Content
    camera: Camera
    margin: int
    labels: tuple[tuple[str, QRectF], ...]
    led: frozenset[str] = frozenset()

    def place_in(self, camera: Camera) -> QRectF:
        """Where the whole image lies in another camera's view."""
        corners = camera.to_screen(np.reshape(self.camera.box(self.margin), (2, 2))).tolist()
        return QRectF(QPointF(*corners[0]), QPointF(*corners[1]))

    def paint(self, painter: QPainter, camera: Camera) -> None:
        place, ratio = self.place_in(camera), self.image.devicePixelRatio()
        if (part := place.intersected(QRectF(0, 0, camera.width, camera.height))).isEmpty():
            return
        if camera.scale == self.camera.scale:
            # On whole pixels of the device this is a plain copy.
            corner = QPointF(round(place.left() * ratio), round(place.top() * ratio)) / ratio
            painter.drawImage(corner, self.image)
        else:
            shrink = self.image.width() / place.width()
            source = QRectF((part.topLeft() - place.topLeft()) * shrink, part.size() * shrink)
            painter.drawImage(part, self.image, source)


def render(
    content: Content,
    camera: Camera,
    monitor: Monitor,
    *,
    ratio: float = 1.0,
    margin: int = 0,
    covered: tuple[QRectF, ...] = (),
    labelled: bool = True,
) -> Picture:
    """`ratio` is device pixels to a pixel. Labels keep out of the `covered` parts of the view."""
    wide, theme = camera.padded(margin), content.theme
    view = QRectF(margin, margin, camera.width, camera.height)
    shown = list(filter(is_drawn, content.scene.shown(content.hidden)))
    on_globe = not content.scene.projection.plane
    with PAINTING:
        image = blank_image(wide.width, wide.height, ratio)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(ratio, ratio)
            if on_globe:
                tiled = _draw_basemap(painter, content, wide, view, monitor)
            else:
                tiled = False
                basemap.draw_grid(painter, wide, view, theme)
            for shapes in shown:
                if isinstance(shapes, Areas):
                    _draw_areas(painter, shapes, wide, monitor)
                elif isinstance(shapes, Lines):
                    _draw_lines(painter, shapes, wide, theme, monitor)
                elif isinstance(shapes, Points):
                    _draw_points(painter, shapes, wide, theme, ratio, monitor)

            labeller = Labeller(painter, Room(_corners(view)), theme.basemap.land)
            for box in covered:
                labeller.room.take(_corners(box.translated(margin, margin)))
            if labelled:
                points = [shapes for shapes in reversed(shown) if isinstance(shapes, Points)]
                label_points(labeller, points, wide, margin, theme, monitor)
                for lines in (shapes for shapes in shown if isinstance(shapes, Lines)):
                    label_routes(labeller, lines, wide, theme)
                if on_globe and not tiled and TOWNS not in content.hidden:
                    basemap.draw_towns(painter, labeller, wide, view, theme, monitor)
    image.reinterpretAsFormat(QImage.Format.Format_RGB32)  # It is opaque, and so copied faster.
    image.setDevicePixelRatio(ratio)
    labels = tuple((text, box.translated(-margin, -margin)) for text, box in labeller.written)
    return Picture(image, content, camera, margin, labels, frozenset(labeller.leaders))


@contextmanager
def _restored(painter: QPainter) -> Iterator[None]:
    """Also when the picture is given up halfway."""
    painter.save()
    try:
        yield
    finally:
        painter.restore()


def _corners(box: QRectF) -> tuple[float, float, float, float]:
    return box.left(), box.top(), box.right(), box.bottom()


def _draw_basemap(
    painter: QPainter, content: Content, camera: Camera, view: QRectF, monitor: Monitor
) -> bool:
    """True if tiles, which bring their own names, cover the middle of the view."""
    basemap.draw_countries(painter, camera, content.theme, monitor)
    with _restored(painter):
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        places = []
        for place in draw_tiles(painter, camera, content.tiles or {}):
            # A veil keeps the tiles' colours from competing with the data's.
            veil = colour_of(
                content.theme.basemap.land, 0.65 if content.theme.basemap.dark else 0.25
            )
            painter.fillRect(place, veil)
            places.append(place)
            yield_to_window(monitor)
    if content.roads is not None and ROADS not in content.hidden:
        basemap.draw_roads(painter, content.roads, camera, content.theme, monitor)
    return any(place.contains(view.center()) for place in places)


def _draw_areas(painter: QPainter, areas: Areas, camera: Camera, monitor: Monitor) -> None:
    screen = visible_polygons(areas.world, camera)
    for item in np.flatnonzero(~shapely.is_empty(screen)):
        symbol = areas.symbols[areas.symbol_of[item]]
        painter.setPen(QPen(colour_of(symbol.colour, AREA_EDGE_OPACITY), 0))
        painter.setBrush(colour_of(symbol.colour, symbol.opacity))
        painter.drawPath(path_of(screen[item]))
        yield_to_window(monitor)


def _draw_lines(
    painter: QPainter, lines: Lines, camera: Camera, theme: Theme, monitor: Monitor
) -> None:
    world, item_of = lines.world, lines.item_of
    bent, route = len(world) > 2 * len(lines.rows), lines.layer.role == "routes"
    if route and 1 < len(lines.rows) <= MOST_SIDE_BY_SIDE and len(world) > 20 * len(lines.rows):
        world, item_of = side_by_side(world, item_of, lines.symbols[0].size / camera.scale)
    screen, pieces = visible_segments(world, camera)
    symbol_of = lines.symbol_of[item_of[pieces]]
    crowd = float(np.interp(np.log10(len(pieces) + 1), (2, 3.3, 4.7), (0.6, 0.4, 0.12)))
    # Bent lines are opaque: their pieces overlap at each joint, which would show as beads.
    opacity = 1.0 if route or bent else crowd
    # The first route is the best, so it goes on top.
    for index in np.unique(symbol_of)[::-1]:
        symbol, own = lines.symbols[index], screen[symbol_of == index]
        if route and len(screen) < 20_000:
            draw_segments(painter, own, QColor(theme.basemap.paper), symbol.size + 2, monitor)
        width = symbol.size if len(screen) < 60_000 else 0
        draw_segments(painter, own, colour_of(symbol.colour, opacity), width, monitor)


def _draw_points(
    painter: QPainter, points: Points, camera: Camera, theme: Theme, ratio: float, monitor: Monitor
) -> None:
    screen = camera.to_screen(points.world)
    seen = camera.sees(screen, 24)
    symbol_of, growth = points.symbol_of[seen], points.growth(camera)
    sprites, half = {}, np.zeros(len(points.symbols), dtype=int)
    for index in np.unique(symbol_of).tolist():
        symbol = points.symbols[index]
        sprites[index] = sprite_of(replace(symbol, size=symbol.size * growth), theme, ratio)
        half[index] = sprites[index].width() // 2
        yield_to_window(monitor)
    corners = np.round(screen[seen] * ratio).astype(int) - half[symbol_of, None]
    stamps = np.column_stack([corners, symbol_of])
    with _restored(painter):
        painter.resetTransform()
        for start in range(0, len(stamps), SPRITE_BATCH):
            batch = stamps[start : start + SPRITE_BATCH].T.tolist()
            for left, top, index in zip(*batch, strict=True):
                painter.drawImage(left, top, sprites[index])
            yield_to_window(monitor)
