"""One picture of the map. It touches no widget, so any thread may draw it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from geoplan.monitor import Monitor
from geoplan.report.placement import Room

from . import ground
from .camera import Camera, Floats
from .labels import Labeller, map_font
from .markers import blank_image, sprite_of
from .pacing import PAINTING, breathe
from .scene import Scene
from .shapes import Areas, Lines, Points
from .strokes import colour_of, draw_segments, path_of, visible_polygons, visible_segments
from .styling import texts_of
from .theme import LIGHT, Theme
from .tiles import Tile, draw_tiles

ROADS, TOWNS = "ground:roads", "ground:towns"
SPRITE_BATCH = 300
# A layer is labelled once no more than this many of its points are in view.
LABELLED_UP_TO = {"sites": 300, "marks": 60, "candidates": 60, "customers": 40}


@dataclass(frozen=True, eq=False)
class Content:
    """All that a picture shows. `hidden` names layers; `tiles` is None when they are off."""

    scene: Scene = field(default_factory=Scene)
    theme: Theme = LIGHT
    roads: ground.Roads | None = None
    hidden: frozenset[str] = frozenset()
    tiles: Mapping[Tile, QImage] | None = None


@dataclass(frozen=True, eq=False)
class Picture:
    """The view of `camera`, and `margin` pixels more on every side to pan into."""

    image: QImage
    content: Content
    camera: Camera
    margin: int
    labels: tuple[tuple[str, QRectF], ...]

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
    shown = content.scene.shown(content.hidden)
    on_globe = not content.scene.projection.plane
    with PAINTING:
        image = blank_image(wide.width, wide.height, ratio)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(ratio, ratio)
            if on_globe:
                tiled = _draw_ground(painter, content, wide, view, monitor)
            else:
                tiled = False
                ground.draw_grid(painter, wide, view, theme)
            for shapes in shown:
                if isinstance(shapes, Areas):
                    _draw_areas(painter, shapes, wide, monitor)
                elif isinstance(shapes, Lines):
                    _draw_lines(painter, shapes, wide, theme, monitor)
                elif isinstance(shapes, Points):
                    _draw_points(painter, shapes, wide, theme, ratio, monitor)

            labeller = Labeller(painter, Room(_corners(view)), theme.ground.land)
            for box in covered:
                labeller.room.take(_corners(box.translated(margin, margin)))
            if labelled:
                points = [shapes for shapes in reversed(shown) if isinstance(shapes, Points)]
                _label_points(labeller, points, wide, margin, theme, monitor)
                if on_globe and not tiled and TOWNS not in content.hidden:
                    ground.draw_towns(painter, labeller, wide, view, theme, monitor)
    image.reinterpretAsFormat(QImage.Format.Format_RGB32)  # It is opaque, and so copied faster.
    image.setDevicePixelRatio(ratio)
    labels = tuple((text, box.translated(-margin, -margin)) for text, box in labeller.written)
    return Picture(image, content, camera, margin, labels)


def _corners(box: QRectF) -> tuple[float, float, float, float]:
    return box.left(), box.top(), box.right(), box.bottom()


def _draw_ground(
    painter: QPainter, content: Content, camera: Camera, view: QRectF, monitor: Monitor
) -> bool:
    """True if tiles, which bring their own names, cover the middle of the view."""
    ground.draw_countries(painter, camera, content.theme, monitor)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    places = []
    for place in draw_tiles(painter, camera, content.tiles or {}):
        # A veil keeps the tiles' colours from competing with the data's.
        veil = colour_of(content.theme.ground.land, 0.65 if content.theme.dark else 0.25)
        painter.fillRect(place, veil)
        places.append(place)
        breathe(monitor)
    painter.restore()
    if content.roads is not None and ROADS not in content.hidden:
        ground.draw_roads(painter, content.roads, camera, content.theme, monitor)
    return any(place.contains(view.center()) for place in places)


def _draw_areas(painter: QPainter, areas: Areas, camera: Camera, monitor: Monitor) -> None:
    screen = visible_polygons(areas.world, camera)
    for item in np.flatnonzero(~shapely.is_empty(screen)):
        colour = areas.symbols[areas.symbol_of[item]].colour
        painter.setPen(QPen(colour_of(colour, 0.55), 0))
        painter.setBrush(colour_of(colour, 0.11))
        painter.drawPath(path_of(screen[item]))
        breathe(monitor)


def _draw_lines(
    painter: QPainter, lines: Lines, camera: Camera, theme: Theme, monitor: Monitor
) -> None:
    screen, pieces = visible_segments(lines.world, camera)
    symbol_of = lines.symbol_of[lines.item_of[pieces]]
    # Bent lines are opaque: their pieces overlap at each joint, which would show as beads.
    bent = len(lines.world) > 2 * len(lines.rows)
    crowd = float(np.interp(np.log10(len(pieces) + 1), (2, 3.3, 4.7), (0.6, 0.4, 0.12)))
    route = lines.layer.role == "routes"
    opacity = 1.0 if route or bent else crowd
    # The first route is the best, so it goes on top.
    for index in np.unique(symbol_of)[::-1]:
        symbol, own = lines.symbols[index], screen[symbol_of == index]
        if route and len(screen) < 20_000:
            draw_segments(painter, own, QColor(theme.ground.paper), symbol.size + 2, monitor)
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
        breathe(monitor)
    corners = np.round(screen[seen] * ratio).astype(int) - half[symbol_of, None]
    stamps = np.column_stack([corners, symbol_of])
    painter.save()
    painter.resetTransform()
    for start in range(0, len(stamps), SPRITE_BATCH):
        for left, top, index in zip(*stamps[start : start + SPRITE_BATCH].T.tolist(), strict=True):
            painter.drawImage(left, top, sprites[index])
        breathe(monitor)
    painter.restore()


def _label_points(
    labeller: Labeller,
    layers: list[Points],
    camera: Camera,
    margin: int,
    theme: Theme,
    monitor: Monitor,
) -> None:
    few: list[tuple[Points, list[int], Floats]] = []
    for points in layers:
        screen = camera.to_screen(points.world)
        items = np.flatnonzero(camera.sees(screen, -margin)).tolist()
        if len(items) <= LABELLED_UP_TO.get(points.layer.role, 0):
            few.append((points, items, screen))
            for item in items if points.layer.role != "customers" else ():
                labeller.room.take_around(*screen[item], points.radius[item])

    spots: list[tuple[str, float, float]] = []
    for points, items, screen in few:
        layer = points.layer
        if layer.label is None:
            continue
        font = map_font(12 if layer.role == "sites" else 11, bold=layer.role == "sites")
        texts = texts_of(layer.frame[layer.label].iloc[points.rows[items]])
        for item, text in zip(items, texts, strict=True):
            x, y = screen[item]
            # A site and its customer in one town need the name once.
            if not any(text == t and abs(x - a) + abs(y - b) < 20 for t, a, b in spots):
                gap = points.radius[item] * points.growth(camera) * 1.1 + 3
                labeller.write(x, y, gap, text, font, theme.ground.ink)
                spots.append((text, x, y))
            breathe(monitor)
