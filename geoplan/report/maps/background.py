"""What lies under a result: land and borders or a plane's grid, roads, and the scale bar."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely
from geopandas import GeoDataFrame
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator

from geoplan.geo import basemap
from geoplan.report.maps.svg import outline, tag
from geoplan.report.maps.view import View
from geoplan.report.placement import Room
from geoplan.results.palette import LIGHT

# The bundled coast may be a kilometre out, which would put a town's customers in the sea.
_FINEST_KM_PER_PIXEL = 0.09


def shows_coast(view: View) -> bool:
    return not view.plane and view.km_per_pixel >= _FINEST_KM_PER_PIXEL


def draw_background(view: View, roads: GeoDataFrame | None) -> Iterator[Markup]:
    colour = LIGHT.sea if shows_coast(view) else LIGHT.land
    yield tag("rect", width=view.width, height=view.height, fill=colour)
    if view.plane:
        yield from _grid(view)
    elif shows_coast(view):
        yield from _countries(view)
    if roads is not None and not view.plane:
        widest = float(np.interp(math.log10(view.km_per_pixel), (-2.7, -1.5, -0.5), (6, 2, 1)))
        for tier, shape in sorted(zip(roads["tier"], roads.geometry, strict=True), reverse=True):
            lines = shapely.simplify(view.pieces(np.array([shape]))[0], 0.4)
            lines = lines[shapely.intersects(lines, shapely.box(0, 0, *view.size))]
            width = widest * (1, 0.7, 0.4)[tier]
            yield tag(
                "path",
                d=outline(lines),
                stroke=LIGHT.roads[tier],
                stroke_width=width,
                class_="road",
            )


def _countries(view: View) -> Iterator[Markup]:
    west, south, east, north = view.bounds
    countries = basemap.countries(basemap.detail_for(east - west))
    edges = shapely.bounds(countries)
    frame = shapely.box(-4, -4, *(view.size + 4))
    for turn in range(round(-east / 360), round(-west / 360) + 1):
        low, high = (west + 360 * turn, south), (east + 360 * turn, north)
        near = countries[((edges[:, :2] < high) & (edges[:, 2:] > low)).all(axis=1)]
        drawn = shapely.transform(near, partial(view.pixels, turns=-turn))
        drawn = shapely.simplify(drawn[shapely.area(drawn) > 1.5], 0.35, preserve_topology=False)
        seam = view.pixels(np.array([[-180.0, 0], [180.0, 0]]), -turn)[:, 0]
        # The cut along the antimeridian is no border.
        inside = frame & shapely.box(seam[0] + 0.3, -4, seam[1] - 0.3, view.height + 4)
        land = shapely.get_parts(shapely.intersection(shapely.make_valid(drawn), frame))
        borders = shapely.intersection(shapely.get_rings(shapely.get_parts(drawn)), inside)
        land = land[shapely.area(land) > 0]
        yield tag("path", d=outline(land), fill=LIGHT.land, stroke=LIGHT.land, fill_rule="evenodd")
        lines = outline(shapely.get_parts(borders))
        yield tag(
            "path", d=lines, fill="none", stroke=LIGHT.border, stroke_width=0.8, class_="border"
        )


def _grid(view: View) -> Iterator[Markup]:
    west, south, east, north = view.bounds
    steps = MaxNLocator(9, steps=[1, 2, 5, 10])
    step = float(np.diff(steps.tick_values(west, east))[0])
    for count in range(math.ceil(west / step), math.floor(east / step) + 1):
        x = (count * step - west) * view.scale
        yield tag("path", d=f"M{x:.1f} 0v{view.height}", stroke=LIGHT.grid)
        yield tag("text", f"{count * step:,.10g}", x=x + 3, y=view.height - 5, class_="town")
    for count in range(math.ceil(south / step), math.floor(north / step) + 1):
        y = (north - count * step) * view.scale
        yield tag("path", d=f"M0 {y:.1f}h{view.width}", stroke=LIGHT.grid)
        if y < view.height - 20:
            yield tag("text", f"{count * step:,.10g}", x=4, y=y - 3, class_="town")


def draw_scale(view: View, room: Room) -> Iterator[Markup]:
    if view.plane:
        return
    most = view.km_per_pixel * view.width / 6
    lengths = np.array([1, 2, 5]) * 10.0 ** math.floor(math.log10(most))
    km = float(lengths[lengths <= most * 1.000001].max())
    text = f"{km:,.0f} km" if km >= 1 else f"{km * 1000:g} m"
    stretch = np.cos(np.radians(view.bounds[[1, 3]])) / math.cos(math.radians(view.latitude))
    if np.abs(stretch - 1).max() > 0.1:
        text += f" at {abs(view.latitude):.0f}°{'N' if view.latitude >= 0 else 'S'}"
    length, y = km / view.km_per_pixel, view.height - 14
    room.take((0, y - 22, 20 + max(length, 7 * len(text)), view.height))
    yield tag("path", d=f"M14 {y - 5}v5h{length:.1f}v-5", class_="scale")
    yield tag("text", text, x=19, y=y - 6, class_="town")
