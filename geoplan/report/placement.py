"""Finds room for labels, so that none covers another."""

from __future__ import annotations

import numpy as np

Box = tuple[float, float, float, float]

# The sides of a point to try, as (x, y) signs.
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1))
_CORNERS = ((1, 1), (1, -1), (-1, 1), (-1, -1))


class Room:
    """A rectangle (left, low, right, high) and the boxes already taken in it."""

    def __init__(self, bounds: Box) -> None:
        self._bounds = bounds
        self._taken = np.empty((0, 4))

    def take(self, box: Box) -> None:
        self._taken = np.vstack([self._taken, box])

    def take_around(self, x: float, y: float, radius: float) -> None:
        self.take((x - radius, y - radius, x + radius, y + radius))

    def is_free(self, box: Box) -> bool:
        left, low, right, high = self._bounds
        if box[0] < left or box[1] < low or box[2] > right or box[3] > high:
            return False
        overlaps = (self._taken[:, :2] < box[2:]) & (self._taken[:, 2:] > box[:2])
        return not overlaps.all(axis=1).any()

    def place(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        clearance: float,
        *,
        corners_first: bool = False,
    ) -> tuple[float, float] | None:
        """Take a free box beside the point, and give its middle's offset from the point."""
        for side_x, side_y in _CORNERS + _SIDES if corners_first else _SIDES + _CORNERS:
            dx, dy = side_x * (clearance + width / 2), side_y * (clearance + height / 2)
            left, low = x + dx - width / 2, y + dy - height / 2
            if self.is_free(box := (left, low, left + width, low + height)):
                self.take(box)
                return dx, dy
        return None
