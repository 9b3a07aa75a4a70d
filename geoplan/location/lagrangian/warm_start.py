"""What one solve leaves for the next on the same customers, such as the next point of a curve."""

from __future__ import annotations

from typing import Any

import numpy as np

from geoplan.location.lagrangian.arrays import Floats
from geoplan.location.lagrangian.neighbours import Neighbours
from geoplan.location.lagrangian.search_state import Job


class WarmStart:
    """The sorted lists and the multipliers. Neither depends on which sites may open for its truth.

    It serves the distances and weights that it met first, and other problems leave it as it is.
    """

    def __init__(self) -> None:
        self._distances: object = None
        self._neighbours: Neighbours | None = None
        self._multipliers: dict[int | None, Floats] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return WarmStart, ()  # It is far too large to send to a worker with its problem.

    def lend(self, job: Job, distances: object) -> None:
        if self._neighbours is not None and self._fits(job, distances):
            job.neighbours.adopt(self._neighbours)
            job.multipliers = self._multipliers.get(job.p)

    def keep(self, job: Job, distances: object) -> None:
        if job.neighbours.has_every_site and (not self._neighbours or self._fits(job, distances)):
            self._distances, self._neighbours = distances, job.neighbours
            # The first solve's suit the later ones best, which fix more and more of its sites.
            if job.multipliers is not None:
                self._multipliers.setdefault(job.p, job.multipliers)

    def _fits(self, job: Job, distances: object) -> bool:
        known, new = self._neighbours, job.neighbours
        return (
            known is not None
            and distances is self._distances
            and new.max_distance == known.max_distance
            and np.array_equal(new.weights, known.weights)
        )
