"""A layer made ready to draw: its points, its lines or its areas, in world coordinates."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geoplan.results import Layer
from geoplan.results.symbols import Symbol

from ..model.features import Feature
from .camera import Box, Camera, Floats, box_of

Rows = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Shapes:
    """Item i is drawn with `symbols[symbol_of[i]]`, and stands for row `rows[i]` of the layer.

    `ids` holds each item's id, if the layer refers to a table.
    """

    layer: Layer
    rows: Rows
    symbols: tuple[Symbol, ...]
    symbol_of: Rows
    ids: pd.Index | None
    world: NDArray[Any]

    def feature(self, item: int) -> Feature | None:
        if self.ids is None or self.layer.table is None:
            return None
        return self.layer.table, self.ids[item]

    def items_of(self, features: Iterable[Feature]) -> Rows:
        own = self.layer.table
        if self.ids is None or not (wanted := [name for table, name in features if table == own]):
            return np.empty(0, dtype=np.intp)
        return np.flatnonzero(self.ids.isin(wanted))

    def box(self, items: Rows | slice = slice(None)) -> Box | None:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Points(Shapes):
    """In drawing order: the largest first, so that none hides a smaller one.

    Points `under` another layer are not drawn. They lend its markers their table and their ids.
    """

    world: Floats
    radius: Floats
    under: str | None = None

    def growth(self, camera: Camera) -> float:
        """A crowd is drawn small, and its markers grow as zooming in makes room."""
        room = self._span * camera.scale / 1200
        most = 1 if len(self.rows) <= 400 else 1.35 if len(self.rows) <= 5000 else 2.25
        return min(max(round(room**0.35 * 8) / 8, 1), most)

    @cached_property
    def _span(self) -> float:
        return float(np.ptp(self.world, axis=0).max())

    def box(self, items: Rows | slice = slice(None)) -> Box | None:
        return box_of(self.world[items])


def is_drawn(shapes: Shapes) -> bool:
    return not isinstance(shapes, Points) or shapes.under is None


@dataclass(frozen=True, eq=False)
class Lines(Shapes):
    """`world` holds straight pieces, and `item_of` says whose each one is."""

    world: Floats
    item_of: Rows = field(repr=False)

    def pieces(self, items: Rows | slice) -> Floats:
        return self.world if isinstance(items, slice) else self.world[np.isin(self.item_of, items)]

    def box(self, items: Rows | slice = slice(None)) -> Box | None:
        return box_of(self.pieces(items))


@dataclass(frozen=True, eq=False)
class Areas(Shapes):
    world: NDArray[np.object_]

    def box(self, items: Rows | slice = slice(None)) -> Box | None:
        return box_of(shapely.bounds(self.world[items]).reshape(-1, 2))
