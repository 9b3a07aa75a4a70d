"""Many lines and polygons drawn quickly, in batches short enough to keep the window alive."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray
from PySide6.QtCore import QByteArray, QDataStream, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from geoplan.monitor import Monitor

from .camera import Camera, Floats
from .threads import yield_to_window

# Pixels of line that take about a millisecond to draw.
HAIRLINE_BATCH = 30_000
WIDE_BATCH = 5_000
LINE_BATCH = 1000


def colour_of(name: str, opacity: float = 1.0) -> QColor:
    colour = QColor(name)
    colour.setAlphaF(opacity)
    return colour


def polygon_of(points: Floats) -> QPolygonF:
    """Through Qt's own stream format, which needs no Python object per point."""
    points = points.reshape(-1, 2)
    data = QByteArray(len(points).to_bytes(4, "big") + points.astype(">f8").tobytes())
    polygon = QPolygonF()
    QDataStream(data) >> polygon
    return polygon


def segments_of(geometries: NDArray[np.object_]) -> tuple[Floats, NDArray[np.intp]]:
    """The straight pieces (n × 2 × 2) of lines, and the position of each one's line."""
    pieces, owners = [np.empty((0, 2, 2))], [np.empty(0, dtype=np.intp)]
    # In batches, as shapely keeps the interpreter's lock while it copies.
    for first in range(0, len(geometries), LINE_BATCH):
        parts, owner = shapely.get_parts(geometries[first : first + LINE_BATCH], return_index=True)
        points, part = shapely.get_coordinates(parts, return_index=True)
        starts = np.flatnonzero(part[:-1] == part[1:])
        pieces.append(np.stack([points[starts], points[starts + 1]], axis=1))
        owners.append(first + owner[part[starts]])
    return np.concatenate(pieces), np.concatenate(owners)


def side_by_side(
    pieces: Floats, line_of: NDArray[np.intp], width: float
) -> tuple[Floats, NDArray[np.intp]]:
    """Each line shifted into a lane of its own, so that none hides another on a shared road."""
    lines = shapely.multilinestrings(shapely.linestrings(pieces), indices=line_of)
    lines = shapely.simplify(shapely.line_merge(lines, directed=True), width / 2)
    pieces, line_of = segments_of(lines)
    step = pieces[:, 1] - pieces[:, 0]
    sideways = step[:, ::-1] * (1, -1) / np.maximum(np.hypot(*step.T), 1e-300)[:, None]
    shifts = np.stack([sideways, sideways], axis=1)
    bends = np.flatnonzero((pieces[:-1, 1] == pieces[1:, 0]).all(axis=1) & (np.diff(line_of) == 0))
    before, after = sideways[bends], sideways[bends + 1]
    mitres = (before + after) / np.maximum(1 + (before * after).sum(axis=1), 0.7)[:, None]
    shifts[bends, 1] = shifts[bends + 1, 0] = mitres
    lane = line_of - (len(lines) - 1) / 2
    return pieces + shifts * lane[:, None, None] * width, line_of


def visible_segments(world: Floats, camera: Camera) -> tuple[Floats, NDArray[np.intp]]:
    """Segments in screen pixels, cut to the view, and their positions in `world`."""
    left, top, right, bottom = camera.box(16)
    x0, y0, x1, y1 = world.reshape(-1, 4).T
    outside = ((x0 < left) & (x1 < left)) | ((x0 > right) & (x1 > right))
    outside |= ((y0 < top) & (y1 < top)) | ((y0 > bottom) & (y1 > bottom))
    rows = np.flatnonzero(~outside)
    screen = camera.to_screen(world[rows])
    # A piece whose ends fall on one half-pixel adds nothing to its neighbours.
    ends = np.round(screen * 2)
    seen = (ends[:, 0, 0] != ends[:, 1, 0]) | (ends[:, 0, 1] != ends[:, 1, 1])
    screen, rows = screen[seen], rows[seen]

    start, step = screen[:, 0], screen[:, 1] - screen[:, 0]
    safe_step = np.where(step == 0, 1e-12, step)
    near = (-16 - start) / safe_step
    far = (np.array([camera.width, camera.height]) + 16 - start) / safe_step
    enter = np.maximum(np.maximum(*np.minimum(near, far).T), 0)
    leave = np.minimum(np.minimum(*np.maximum(near, far).T), 1)
    cut = np.stack([start + enter[:, None] * step, start + leave[:, None] * step], axis=1)
    return cut[enter < leave], rows[enter < leave]


def draw_segments(
    painter: QPainter, screen: Floats, colour: QColor, width: float, monitor: Monitor
) -> None:
    """A width of 0 is one pixel of the device, which Qt draws ten times as fast as any other."""
    if not len(screen):
        return
    painter.setPen(QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
    effort = np.cumsum(np.abs(screen[:, 1] - screen[:, 0]).sum(axis=1) + 50)
    batch = WIDE_BATCH if width else HAIRLINE_BATCH
    for part in np.split(screen, np.searchsorted(effort, np.arange(batch, effort[-1], batch))):
        painter.drawLines(polygon_of(part))  # type: ignore[call-overload]
        yield_to_window(monitor)


def visible_polygons(shapes: NDArray[np.object_], camera: Camera) -> NDArray[np.object_]:
    """World polygons in screen pixels, cut to a little more than the view, with no fine detail."""
    cut = shapely.clip_by_rect(shapes, *camera.box(16))
    plain = shapely.simplify(cut, 0.3 / camera.scale, preserve_topology=False)
    return shapely.transform(plain, camera.to_screen)


def path_of(shape: shapely.Geometry) -> QPainterPath:
    path = QPainterPath()
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        path.addPolygon(polygon_of(shapely.get_coordinates(ring)))
    return path
