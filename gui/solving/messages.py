"""Messages over the private pipes between the window and the process that it started.

They are pickled, which is safe only because both ends are this program. No file is read so.
"""

from __future__ import annotations

import pickle
import time
from typing import IO, Any

import numpy as np
import shapely
from geopandas.array import GeometryArray

# GEOS holds Python's lock while it converts shapes, so they go a few at a time.
SHAPES_AT_ONCE = 2000


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if type(value) is not GeometryArray:
            return NotImplemented
        shapes = np.asarray(value)
        starts = range(0, len(shapes), SHAPES_AT_ONCE)
        return _joined, ([_Batch(shapes[i : i + SHAPES_AT_ONCE]) for i in starts], value.crs)


class _Batch:
    def __init__(self, shapes: np.ndarray) -> None:
        self._shapes = shapes

    def __reduce__(self) -> tuple[Any, ...]:
        return _shapes, (shapely.to_wkb(self._shapes),)


def _shapes(wkb: np.ndarray) -> np.ndarray:
    time.sleep(0)
    return shapely.from_wkb(wkb)


def _joined(batches: list[np.ndarray], crs: Any) -> GeometryArray:
    return GeometryArray(np.concatenate([np.empty(0, dtype=object), *batches]), crs=crs)


def send(pipe: IO[bytes], *message: Any) -> None:
    _Pickler(pipe, pickle.HIGHEST_PROTOCOL).dump(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> tuple[Any, ...] | None:
    """None once the other end has gone."""
    try:
        return tuple(pickle.load(pipe))
    except (EOFError, OSError, pickle.UnpicklingError):
        return None
