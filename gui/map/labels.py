"""Names written beside their points, first come first served, never over one another.

A name that would lie nearer to another marker gets a line to its own, or is left out.
"""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from geoplan.monitor import Monitor
from geoplan.report.placement import Room
from geoplan.results.map_style import texts_of

from .camera import Camera, Floats
from .shapes import Lines, Points
from .strokes import colour_of
from .theme import Theme
from .threads import yield_to_window

WIDEST = 190
# A layer is labelled once no more than this many of its points are in view.
LABELLED_UP_TO = {"sites": 300, "marks": 60, "candidates": 60, "customers": 40}
MOST_NAMED_ROUTES = 20
MOST_LEADERS = 12
LEADER_LENGTHS = (11, 22)
# The sides of a point, then its corners, as (x, y) signs.
_WAYS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)])
# Markers this close stand for one place. A name must be nearer to its own by `_CLEARER`, and by
# far more at a corner, where little of it lies by the marker.
_SAME_PLACE, _CLEARER = 3, 2


def map_font(pixels: int, *, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


def draw_haloed(
    painter: QPainter, baseline: QPointF, text: str, font: QFont, ink: str, halo: str
) -> None:
    outline = QPainterPath()
    outline.addText(baseline, font, text)
    pen = QPen(colour_of(halo, 0.85), 3)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    painter.strokePath(outline, pen)
    painter.setFont(font)
    painter.setPen(QColor(ink))
    painter.drawText(baseline, text)


class Labeller:
    """`written` lists each text with its box, and `leaders` the lines to those that lie apart."""

    def __init__(self, painter: QPainter, room: Room, halo: str) -> None:
        self.room = room
        self.written: list[tuple[str, QRectF]] = []
        self.leaders: dict[str, QLineF] = {}
        # Rows of x, y and radius: all that a name could be taken to belong to.
        self.markers: Floats = np.empty((0, 3))
        self._painter = painter
        self._halo = halo

    def write(
        self,
        x: float,
        y: float,
        radius: float,
        text: str,
        font: QFont,
        ink: str,
        lead: bool = False,
    ) -> bool:
        """`lead` allows a line from the marker, where no place beside it is clearly its own."""
        metrics = QFontMetricsF(font)
        text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, WIDEST)
        if not text:
            return False
        width, height = metrics.horizontalAdvance(text), metrics.height()
        half = np.array([width / 2 + 2, height / 2])
        others = self.markers - (x, y, 0)
        others = others[np.hypot(others[:, 0], others[:, 1]) > _SAME_PLACE]
        middle = self._take(x, y, half, _beside(half, radius, others))
        if middle is None and lead and len(self.leaders) < MOST_LEADERS:
            middle = self._take(x, y, half, _apart(half, radius, others))
            if middle is not None:
                self._draw_leader(
                    text, QPointF(x, y), np.sign(middle) * (abs(middle) - half), radius, ink
                )
        if middle is None:
            return False
        box = QRectF(x + middle[0] - width / 2, y + middle[1] - height / 2, width, height)
        baseline = QPointF(round(box.left()), round(box.top() + metrics.ascent()))
        draw_haloed(self._painter, baseline, text, font, ink, self._halo)
        self.written.append((text, box))
        return True

    def _take(self, x: float, y: float, half: Floats, middles: Floats) -> Floats | None:
        point = np.array([x, y])
        for middle in middles:
            (left, top), (right, bottom) = point + middle - half, point + middle + half
            if self.room.is_free(box := (left, top, right, bottom)):
                self.room.take(box)
                return np.asarray(middle)
        return None

    def _draw_leader(self, text: str, point: QPointF, end: Floats, radius: float, ink: str) -> None:
        start = end / np.abs(end).max() * radius * 0.9
        self.leaders[text] = line = QLineF(point + QPointF(*start), point + QPointF(*end * 1.1))
        for pen in (QPen(colour_of(self._halo, 0.85), 3.5), QPen(QColor(ink), 1.4)):
            self._painter.setPen(pen)
            self._painter.drawLine(line)
        self.room.take_around(line.center().x(), line.center().y(), 3)


def _gaps(middles: Floats, half: Floats, markers: Floats) -> Floats:
    """From each box to the nearest marker's edge."""
    apart = (np.abs(middles[:, None] - markers[:, :2]) - half).clip(0)
    gaps = np.hypot(apart[..., 0], apart[..., 1]) - markers[:, 2]
    return np.asarray(gaps.min(axis=1, initial=np.inf))


def _beside(half: Floats, radius: float, others: Floats) -> Floats:
    """The middles, from the point, of the boxes that are clearly nearest to its own marker."""
    middles = _WAYS * (half + radius * 1.1 + 1)
    own = _gaps(middles, half, np.array([(0, 0, radius)]))
    return np.asarray(
        middles[_gaps(middles, half, others) >= own + _CLEARER * (1 + 4 * _WAYS.all(axis=1))]
    )


def _apart(half: Floats, radius: float, others: Floats) -> Floats:
    """Boxes whose line crosses no other marker; those that stand freest come first."""
    ways = np.tile(_WAYS, (len(LEADER_LENGTHS), 1))
    lengths = np.repeat(LEADER_LENGTHS, len(_WAYS))
    ends = ways * (radius + lengths / np.hypot(*ways.T))[:, None]
    clear = np.all([_gaps(ends * part, np.zeros(2), others) > 0 for part in (0.6, 0.8, 1)], axis=0)
    middles = (ends + ways * half)[clear]
    freedom = _gaps(middles, half, others).clip(max=12) - lengths[clear] / 4
    return np.asarray(middles[np.argsort(-freedom, kind="stable")])


def label_points(
    labeller: Labeller,
    layers: list[Points],
    camera: Camera,
    margin: int,
    theme: Theme,
    monitor: Monitor,
) -> None:
    """The first layers choose first. Only a site's name may cover a customer."""
    few: list[tuple[Points, list[int], list[list[float]]]] = []
    for points in layers:
        screen = camera.to_screen(points.world)
        seen = np.flatnonzero(camera.sees(screen, -margin))
        if len(seen) <= LABELLED_UP_TO.get(points.layer.role, 0):
            radii = points.radius[seen] * points.growth(camera)
            few.append((points, seen.tolist(), np.column_stack([screen[seen], radii]).tolist()))

    labeller.markers = np.reshape([marker for *_, markers in few for marker in markers], (-1, 3))

    def keep_clear(*, customers: bool) -> None:
        for points, _, markers in few:
            for marker in markers if (points.layer.role == "customers") == customers else ():
                labeller.room.take_around(*marker)

    named: list[tuple[str, float, float]] = []
    for sites in (True, False):
        keep_clear(customers=not sites)
        font = map_font(12 if sites else 11, bold=sites)
        for points, items, markers in few:
            layer = points.layer
            if layer.label is None or (layer.role == "sites") != sites:
                continue
            passed_over = layer.role == "candidates" and layers[0].layer.role == "sites"
            ink = theme.basemap.faint_ink if passed_over else theme.basemap.ink
            texts = texts_of(layer.frame[layer.label].iloc[points.rows[items]])
            for text, (x, y, radius) in zip(texts, markers, strict=True):
                # A site and its customer in one town need the name once.
                known = any(t.endswith(text) and abs(x - a) + abs(y - b) < 20 for t, a, b in named)
                if not known:
                    # A large customer beneath a site pushes the name out as far as its own edge.
                    stacked = np.hypot(*(labeller.markers[:, :2] - (x, y)).T) <= _SAME_PLACE
                    reach = float(labeller.markers[stacked, 2].max(initial=radius))
                    if labeller.write(x, y, reach, text, font, ink, sites or layer.role == "marks"):
                        named.append((text, x, y))
                yield_to_window(monitor)


def label_routes(labeller: Labeller, lines: Lines, camera: Camera, theme: Theme) -> None:
    """Each name goes where its route is furthest from the others."""
    layer = lines.layer
    column = layer.label or layer.colour
    if layer.role != "routes" or column is None or len(lines.rows) > MOST_NAMED_ROUTES:
        return
    step = len(lines.world) // 1000 + 1
    screen, owner = camera.to_screen(lines.world[::step].mean(axis=1)), lines.item_of[::step]
    for item, text in enumerate(texts_of(layer.frame[column].iloc[lines.rows])):
        own = screen[(owner == item) & camera.sees(screen)]
        others = np.column_stack([screen[owner != item], np.zeros((owner != item).sum())])
        gaps = _gaps(own, np.zeros(2), others)
        for x, y in own[gaps > 2 * _SAME_PLACE][np.argsort(-gaps[gaps > 2 * _SAME_PLACE])][:8]:
            if labeller.write(x, y, 3, text, map_font(11, bold=True), theme.basemap.ink):
                break
