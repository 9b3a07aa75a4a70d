"""What lies under the data: land, sea and borders, or a plane's grid; roads; towns."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from geoplan.geo import basemap, gazetteer
from geoplan.geo.names import fold
from geoplan.monitor import Monitor
from geoplan.results.symbols import Symbol
from geoplan.wording import format_number

from .camera import Box, Camera, Floats, Projection, box_of
from .labels import Labeller, map_font
from .scene import world_segments
from .strokes import (
    colour_of,
    draw_segments,
    path_of,
    segments_of,
    visible_polygons,
    visible_segments,
)
from .theme import Theme
from .threads import yield_to_window

ROADS_CREDIT = "© OpenStreetMap contributors"
BASEMAP_CREDIT = "Natural Earth · GeoNames"
# The bundled coast may be a kilometre out, so it fades away between these zoom levels.
COAST_FADES = (9.5, 11.0)
ROAD_TIERS = {"motorway": 0, "trunk": 0, "primary": 0, "secondary": 1, "tertiary": 1}
DISTRICTS_FROM = 10.5
PIXELS_PER_TOWN = 22_000


@dataclass(frozen=True, eq=False)
class Roads:
    """World segments of main roads, through roads and the rest."""

    tiers: tuple[Floats, ...]
    box: Box | None


def prepare_roads(network: Any) -> Roads:
    pieces, classes = network.segments()
    tier = np.full(len(pieces), 2)
    for name, each in ROAD_TIERS.items():
        tier[(classes == name) | (classes == f"{name}_link")] = each
    world = world_segments(np.asarray(pieces, dtype=float), Projection.around(pieces[:, 0, 0]))
    return Roads(tuple(world[tier == each] for each in range(3)), box_of(world))


def road_symbol(theme: Theme) -> Symbol:
    return Symbol("line", theme.basemap.roads[0], 2.0)


def round_step(at_most: float) -> float:
    """The largest of 1, 2, 5, 10, 20 and so on, down as well as up."""
    power = 10.0 ** math.floor(math.log10(at_most))
    return power * max(factor for factor in (1, 2, 5) if factor * power <= at_most * (1 + 1e-9))


def draw_grid(painter: QPainter, camera: Camera, view: QRectF, theme: Theme) -> None:
    painter.fillRect(0, 0, camera.width, camera.height, QColor(theme.basemap.land))
    step = round_step(180 / camera.scale)
    left, top, right, bottom = (edge / step for edge in camera.box())
    painter.setFont(map_font(10))
    for across, first, last in ((True, left, right), (False, top, bottom)):
        for count in range(math.ceil(first), math.floor(last) + 1):
            x, y = np.round(camera.to_screen(np.full(2, count * step))) + 0.5
            painter.setPen(QColor(theme.basemap.border if count == 0 else theme.basemap.grid))
            line = QLineF(x, 0, x, camera.height) if across else QLineF(0, y, camera.width, y)
            painter.drawLine(line)
            painter.setPen(QColor(theme.basemap.faint_ink))
            value = round(count * step, 12) * (1 if across else -1)
            at = QPointF(x + 3, view.bottom() - 4) if across else QPointF(view.left() + 3, y - 3)
            painter.drawText(at, format_number(value) if abs(value) < 10 else f"{value:,.12g}")


def draw_countries(painter: QPainter, camera: Camera, theme: Theme, monitor: Monitor) -> None:
    whole = QRectF(0, 0, camera.width, camera.height)
    faded = float(np.interp(camera.zoom, COAST_FADES, (0, 1)))
    painter.fillRect(whole, QColor(theme.basemap.sea if faded < 1 else theme.basemap.land))
    if faded == 1:
        return
    polygons, tree, borders = _countries(basemap.detail_for(1000 / camera.scale))
    for copy in _copies(camera, (-180, -180, 180, 180)):
        near = polygons[tree.query(shapely.box(*copy.box(16)))]
        near = near[shapely.length(near) * camera.scale > 4]
        for shape in visible_polygons(near, copy):
            painter.fillPath(path_of(shape), QColor(theme.basemap.land))
            yield_to_window(monitor)
        screen, _ = visible_segments(borders, copy)
        draw_segments(painter, screen, QColor(theme.basemap.border), 0, monitor)
    if faded:
        painter.fillRect(whole, colour_of(theme.basemap.land, faded))


def draw_roads(
    painter: QPainter, roads: Roads, camera: Camera, theme: Theme, monitor: Monitor
) -> None:
    """Lesser roads appear, and all grow wider, as the map is zoomed in."""
    for copy in _copies(camera, roads.box) if roads.box else ():
        for tier in (2, 1, 0):
            if camera.zoom >= (0, 7, 9.5)[tier]:
                width = (camera.zoom - (9.5, 11, 13)[tier]) * 0.55
                screen, _ = visible_segments(roads.tiers[tier], copy)
                colour = QColor(theme.basemap.roads[tier])
                draw_segments(painter, screen, colour, width if width > 1.2 else 0, monitor)


def draw_towns(
    painter: QPainter,
    labeller: Labeller,
    camera: Camera,
    view: QRectF,
    theme: Theme,
    monitor: Monitor,
) -> None:
    """The largest towns in view, but none that a label of the data has named already."""
    towns, world = _towns(districts=camera.zoom >= DISTRICTS_FROM)
    names, local_names, population = (towns[c].array for c in ("name", "local_name", "population"))
    world = np.column_stack([Projection(meridian=camera.x).wrap(world[:, 0]), world[:, 1]])
    screen = camera.to_screen(world)
    wanted = max(3, round(view.width() * view.height() / PIXELS_PER_TOWN))
    named = {fold(text) for text, _ in labeller.written}
    placed = np.full((1, 2), np.inf)
    ink = theme.basemap.faint_ink
    for row in np.flatnonzero(camera.sees(screen, -view.left()))[: 12 * wanted]:
        x, y = screen[row]
        crowded = np.hypot(*(placed - (x, y)).T).min() < 55
        if crowded or any(name in named for name in (fold(names[row]), fold(local_names[row]))):
            continue
        font = map_font(12 if population[row] >= 500_000 else 11)
        if labeller.write(x, y, 2, local_names[row], font, ink):
            if camera.zoom < COAST_FADES[1]:
                painter.setPen(colour_of(theme.basemap.land))
                painter.setBrush(QColor(ink))
                painter.drawEllipse(QPointF(x, y), 2, 2)
            placed = np.vstack([placed, (x, y)])
        if len(placed) > wanted:
            break
        yield_to_window(monitor)


def _copies(camera: Camera, box: Box) -> list[Camera]:
    """A camera for each time that the box appears, as the globe repeats sideways."""
    left, _, right, _ = camera.box()
    turns = range(math.ceil((left - box[2]) / 360), math.floor((right - box[0]) / 360) + 1)
    return [replace(camera, x=camera.x - 360 * turn) for turn in turns]


@cache
def _countries(detail: basemap.Detail) -> tuple[NDArray[np.object_], shapely.STRtree, Floats]:
    polygons = shapely.transform(
        basemap.countries(detail).copy(), lambda places: Projection().to_world(places, wrap=False)
    )
    borders, _ = segments_of(shapely.boundary(polygons))
    # The cuts along the antimeridian and round the pole are no borders.
    is_cut = np.abs(borders).min(axis=1).max(axis=1) > 179.99
    return polygons, shapely.STRtree(polygons), borders[~is_cut]


@cache
def _towns(*, districts: bool) -> tuple[pd.DataFrame, Floats]:
    towns = gazetteer.towns()
    towns = towns if districts else towns[~towns["district"]]
    return towns, Projection().to_world(towns[["lon", "lat"]].to_numpy())
