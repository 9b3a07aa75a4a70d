"""What lies under the pointer, and what to say about it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from geoplan.wording import format_cell

from ..model.features import Feature
from .camera import Box, Camera
from .shapes import Areas, Lines, Points, Shapes

SLACK = 4
MOST_FACTS = 8


@dataclass(frozen=True)
class Hit:
    shapes: Shapes
    item: int
    input_feature: Feature | None = None

    @property
    def feature(self) -> Feature | None:
        return self.shapes.feature(self.item) or self.input_feature

    def describe(self) -> str:
        """Plain text: the feature's name and layer, then a line for each cell that is filled."""
        layer = self.shapes.layer
        row = layer.frame.iloc[self.shapes.rows[self.item]].drop(layer.frame.geometry.name)
        cells = {
            str(column): format_cell(str(column), value)[:80]
            for column, value in row.items()
            if pd.api.types.is_scalar(value) and pd.notna(value) and value != ""
        }
        name = cells.pop(layer.label or "id", "")
        facts = [
            f"{column.replace('_', ' ')}: {text}"
            for column, text in cells.items()
            if text != name or column not in ("id", "name")
        ]
        return "\n".join([f"{name} · {layer.title}" if name else layer.title, *facts[:MOST_FACTS]])


def points_at(shown: Sequence[Shapes], camera: Camera, left: float, top: float) -> Iterator[Hit]:
    """The nearest marker of each layer that has one there, from the top down."""
    x, y = camera.to_world(left, top)
    for points in reversed(shown):
        if isinstance(points, Points) and points.under is None:
            growth = points.growth(camera)
            reach = (points.radius[0] * growth + SLACK) / camera.scale
            near = np.flatnonzero(np.abs(points.world[:, 0] - x) <= reach)
            distance = np.hypot(*(points.world[near] - (x, y)).T) * camera.scale
            distance[distance > points.radius[near] * growth + SLACK] = np.inf
            if np.isfinite(distance).any():
                item = int(near[distance.argmin()])
                yield Hit(points, item, _input_feature(shown, points, item))


def _input_feature(shown: Sequence[Shapes], points: Points, item: int) -> Feature | None:
    """A result may mix the rows of several tables in one layer, and so name none of them."""
    for other in shown:
        if isinstance(other, Points) and other.under == points.layer.name:
            name = str(points.layer.frame["id"].iloc[points.rows[item]])
            there = np.abs(other.world - points.world[item]).max(axis=1) < 1e-6
            if len(same := np.flatnonzero(there & (other.ids == name))):
                return other.feature(int(same[0]))
    return None


def line_at(shown: Sequence[Shapes], camera: Camera, left: float, top: float) -> Hit | None:
    x, y = place = camera.to_world(left, top)
    reach = SLACK / camera.scale
    for lines in reversed(shown):
        if isinstance(lines, Lines):
            x0, x1 = lines.world[:, :, 0].T - x
            near = np.flatnonzero((np.minimum(x0, x1) <= reach) & (np.maximum(x0, x1) >= -reach))
            start = lines.world[near, 0]
            step = lines.world[near, 1] - start
            along = ((place - start) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-300)
            distance = np.hypot(*(start + along.clip(0, 1)[:, None] * step - (x, y)).T)
            if (distance <= reach).any():
                return Hit(lines, int(lines.item_of[near[distance.argmin()]]))
    return None


def area_at(shown: Sequence[Shapes], camera: Camera, left: float, top: float) -> Hit | None:
    for areas in reversed(shown):
        if isinstance(areas, Areas):
            inside = np.flatnonzero(shapely.contains_xy(areas.world, *camera.to_world(left, top)))
            if len(inside):
                return Hit(areas, int(inside[-1]))
    return None


def features_in(shown: Sequence[Shapes], box: Box) -> frozenset[Feature]:
    found: set[Feature] = set()
    for points in shown:
        if isinstance(points, Points) and points.ids is not None and points.layer.table:
            inside = ((points.world >= box[:2]) & (points.world <= box[2:])).all(axis=1)
            found.update((points.layer.table, name) for name in points.ids[inside].tolist())
    return frozenset(found)
