"""Layers projected and styled once, so that each picture only has to draw them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geoplan.monitor import Monitor
from geoplan.results import Layer
from geoplan.results.map_legend import Legend, LegendEntry
from geoplan.results.map_style import MapStyle, drawing_order, in_period, texts_of

from ..model.context_layers import is_context
from ..model.features import Feature
from .camera import Box, Floats, Projection, box_of
from .inputs import is_input, with_outlines
from .shapes import Areas, Lines, Points, Rows, Shapes, is_drawn
from .strokes import segments_of
from .theme import Theme
from .threads import yield_to_window

MANY_PIECES = 200_000


@dataclass(frozen=True, eq=False)
class Scene:
    """`shapes` are in drawing order, and `legend` is topmost first."""

    projection: Projection = field(default_factory=Projection)
    shapes: tuple[Shapes, ...] = ()
    legend: tuple[LegendEntry, ...] = ()
    credits: tuple[str, ...] = ()
    box: Box | None = None

    def shown(self, hidden: frozenset[str]) -> list[Shapes]:
        return [s for s in self.shapes if (getattr(s, "under", None) or s.layer.name) not in hidden]

    def box_of(self, features: Iterable[Feature]) -> Box | None:
        wanted = list(features)
        found = [(shapes, shapes.items_of(wanted)) for shapes in self.shapes]
        return _union(s.box(items) for s, items in found if not isinstance(s, Areas))


def prepare_scene(
    layers: Sequence[Layer],
    colours: Mapping[str, str] | None,
    credits: tuple[str, ...],
    period: str | None,
    theme: Theme,
    monitor: Monitor,
) -> Scene:
    has_result = not all(is_input(layer) or is_context(layer) for layer in layers)
    if not has_result:
        layers = [part for layer in layers for part in with_outlines(layer)]
    layers = sorted(layers, key=lambda layer: (drawing_order(layer), not is_input(layer)))
    leading = [layer for layer in layers if len(layer.frame)]
    leading = [layer for layer in leading if not is_context(layer)] or leading
    leading = [layer for layer in leading if not is_input(layer)] or leading
    plane = bool(leading) and all(layer.frame.crs is None for layer in leading)
    # Degrees and a plane's own units cannot share a map.
    layers = [layer for layer in layers if (layer.frame.crs is None) == plane]
    geometries = {layer: _geometries(layer) for layer in layers}
    projection = Projection(plane=True) if plane else _projection(geometries.values())
    faded = list(filter(is_input, layers)) if has_result else []
    style = MapStyle(layers, colours, theme.basemap, faded)

    made: dict[Layer, list[Shapes]] = {}
    for layer in sorted(layers, key=is_input):
        yield_to_window(monitor)
        shapes = geometries[layer]
        shown = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes)) & in_period(layer, period)
        results = [s for done, parts in made.items() if not is_input(done) for s in parts]
        others = results if is_input(layer) else []
        made[layer] = list(_shapes(layer, shapes, shown, projection, style, others))

    ordered = tuple(shapes for layer in layers for shapes in made[layer])
    listed = (next(filter(is_drawn, made[layer]), None) for layer in reversed(layers))
    keys = Legend(style)
    legend = tuple(key for s in listed if s for key in keys.entries(s.layer, s.rows, s.symbols))
    # Districts are the user's data; other areas and context may reach far beyond it.
    own = (s for s in ordered if not is_context(s.layer))
    box = _union(s.box() for s in own if s.layer.table or not isinstance(s, Areas))
    return Scene(projection, ordered, legend, credits, box or _union(s.box() for s in ordered))


def _geometries(layer: Layer) -> NDArray[np.object_]:
    series = layer.frame.geometry
    if series.crs is not None and not series.crs.is_geographic:
        series = series.to_crs(4326)
    return np.asarray(series.array, dtype=object)


def _projection(layers: Iterable[NDArray[np.object_]]) -> Projection:
    points = [shapes[shapely.get_dimensions(shapes) < 2] for shapes in layers]
    longitudes = [shapely.bounds(shapes)[:, ::2].ravel() for shapes in points]
    return Projection.around(np.concatenate([np.empty(0), *longitudes]))


def _shapes(
    layer: Layer,
    geometries: NDArray[np.object_],
    shown: NDArray[np.bool_],
    projection: Projection,
    style: MapStyle,
    drawn_already: Sequence[Shapes],
) -> Iterator[Shapes]:
    has_ids = layer.table is not None and "id" in layer.frame
    ids = texts_of(layer.frame["id"]) if has_ids else None
    dimension = np.where(shown, shapely.get_dimensions(geometries), -1)

    def common(rows: Rows, of_dimension: int) -> dict[str, Any]:
        symbols, symbol_of = style.symbols(layer, rows, of_dimension)
        names = None if ids is None else pd.Index(ids[rows], object)
        return {
            "layer": layer,
            "rows": rows,
            "symbols": symbols,
            "symbol_of": symbol_of,
            "ids": names,
        }

    if len(rows := np.flatnonzero(dimension == 2)):
        parts, owner = shapely.get_parts(geometries[rows], return_index=True)
        yield Areas(**common(rows[owner], 2), world=_world_polygons(parts, projection))

    if len(rows := np.flatnonzero(dimension == 1)):
        pieces, item_of = segments_of(geometries[rows])
        if ids is None and len(pieces) > max(MANY_PIECES, len(rows)):
            # Thousands of trips share the same roads, and each stretch need be drawn only once.
            first = (
                ~pd.Series(pieces.reshape(-1, 4) @ np.sqrt([2, 3, 5, 7])).duplicated().to_numpy()
            )
            pieces, item_of = pieces[first], item_of[first]
        yield Lines(**common(rows, 1), world=world_segments(pieces, projection), item_of=item_of)

    places, owner = shapely.get_coordinates(geometries[dimension == 0], return_index=True)
    rows, world = np.flatnonzero(dimension == 0)[owner], projection.to_world(places)
    left = np.isfinite(world[:, 0]) & np.isfinite(world[:, 1])

    def points(keep: NDArray[np.bool_], under: str | None = None) -> Points:
        symbols, symbol_of = style.symbols(layer, rows[keep], 0)
        radius = np.array([symbol.size for symbol in symbols])[symbol_of]
        order = np.argsort(-radius, kind="stable")
        own, places = rows[keep][order], world[keep][order]
        names = None if ids is None else pd.Index(ids[own], object)
        return Points(layer, own, symbols, symbol_of[order], names, places, radius[order], under)

    for other in drawn_already:
        if (
            ids is not None
            and isinstance(other, Points)
            and other.layer.table in (layer.table, None)
        ):
            repeated = left & _repeated(ids[rows], world, other)
            left &= ~repeated
            if other.layer.table is None and repeated.any():
                yield points(repeated, under=other.layer.name)
    if left.any():
        yield points(left)


def _repeated(ids: NDArray[np.object_], world: Floats, other: Points) -> NDArray[np.bool_]:
    """The points that another layer draws too. One that has since been moved is not among them."""
    if "id" not in other.layer.frame:
        return np.zeros(len(ids), dtype=bool)

    def keys(names: NDArray[np.object_], places: Floats) -> pd.Index:
        columns = pd.DataFrame({"id": names, "x": places[:, 0], "y": places[:, 1]})
        return pd.Index(pd.util.hash_pandas_object(columns, index=False, categorize=False))

    theirs = texts_of(other.layer.frame["id"])[other.rows]
    return keys(ids, world.round(7)).isin(keys(theirs, other.world.round(7)))


def world_segments(pieces: Floats, projection: Projection) -> Floats:
    """Each piece goes the short way round the globe."""
    world = projection.to_world(pieces)
    if not projection.plane:
        world[:, 1, 0] -= 360 * np.round((world[:, 1, 0] - world[:, 0, 0]) / 360)
    return world


def _world_polygons(parts: NDArray[np.object_], projection: Projection) -> NDArray[np.object_]:
    places, owner = shapely.get_coordinates(parts, return_index=True)
    world = projection.to_world(places, wrap=False)
    if not projection.plane and len(world):
        # Each polygon is moved as a whole, so that the map's seam never tears one.
        first = np.searchsorted(owner, owner)
        jumps = np.diff(world[:, 0], prepend=world[0, 0])
        turns = np.cumsum(np.where(np.abs(np.abs(jumps) - 360) < 1e-9, 0, np.round(jumps / 360)))
        world[:, 0] -= 360 * (turns - turns[first])
        middle = np.bincount(owner, world[:, 0])[owner] / np.bincount(owner)[owner]
        world[:, 0] += projection.wrap(middle) - middle
    polygons = shapely.set_coordinates(parts.copy(), world)
    return shapely.make_valid(polygons, method="structure", keep_collapsed=False)


def _union(boxes: Iterable[Box | None]) -> Box | None:
    corners = np.array([box for box in boxes if box is not None]).reshape(-1, 2)
    return box_of(corners[np.isfinite(corners).all(axis=1)])
