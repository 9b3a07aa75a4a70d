"""Finds the nearest place on a set of links: anywhere along a segment, not just at its ends."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from geoplan.arrays import Flags, Floats
from geoplan.geo.distances import unit_vectors
from geoplan.roads.graph import EARTH_KM, Ints, RoadGraph, runs, sphere_km

# Longer segments are indexed in pieces, so that a piece's middle says where all of it is.
_PIECE_KM = 0.1
# A country's pieces are longer, so that they fit in memory.
_MOST_CUTS = 2_000_000
_AT_JUNCTION_KM = 1e-5
_CANDIDATES_AT_ONCE = 200_000


class Spots(NamedTuple):
    """Places on links, each `km` away from the point that it stands for."""

    link: Ints
    share: Floats
    km: Floats

    def pick(self, rows: Any) -> Spots:
        return Spots(self.link[rows], self.share[rows], self.km[rows])


class SegmentIndex:
    """Works in space, not in a projection, so it holds at the antimeridian and the poles."""

    def __init__(self, graph: RoadGraph, links: Flags) -> None:
        self._graph = graph
        point = graph.segment_starts()
        point = point[links[graph.link_of_point[point]]]
        self._piece_km = max(_PIECE_KM, graph.km[links].sum() / _MOST_CUTS)
        batches = np.array_split(point, 1 + len(point) // _CANDIDATES_AT_ONCE)
        km = np.concatenate([sphere_km(graph.points[at], graph.points[at + 1]) for at in batches])
        counts = (km // self._piece_km).astype(int) + 1
        segment, place = runs(np.zeros_like(counts), counts)
        self._point = point[segment]
        self._parts = np.column_stack([place, place + 1]) / counts[segment, None]
        self.middles, self._half = np.empty((2, len(segment), 3))
        for first in range(0, len(segment), _CANDIDATES_AT_ONCE):
            rows = slice(first, first + _CANDIDATES_AT_ONCE)
            start, end = (unit_vectors(graph.points[self._point[rows] + step]) for step in (0, 1))
            low, high = (_on_earth(start + (end - start) * p[:, None]) for p in self._parts[rows].T)
            self.middles[rows], self._half[rows] = (low + high) / 2, (high - low) / 2
        self.link_of_piece = graph.link_of_point[self._point]
        self.tree = KDTree(self.middles, balanced_tree=False, compact_nodes=False)

    def nearest(self, positions: Floats, within_km: float) -> Spots:
        """Exact up to `within_km`. Beyond it the distance is right to half a piece."""
        points = unit_vectors(positions) * EARTH_KM
        piece, along = np.zeros(len(points), int), np.zeros(len(points))
        chord, unsure, k = np.zeros(len(points)), np.arange(len(points)), 6
        while len(unsure):
            k, sure = min(k, self.tree.n), np.zeros(len(points), bool)
            for rows in np.array_split(unsure, 1 + len(unsure) * k // _CANDIDATES_AT_ONCE):
                piece[rows], along[rows], chord[rows], floor = self._best_of(points[rows], k)
                sure[rows] = (np.minimum(chord[rows], within_km) <= floor) | (k == self.tree.n)
            unsure, k = unsure[~sure[unsure]], 4 * k
        km = 2 * EARTH_KM * np.arcsin(np.minimum(chord / (2 * EARTH_KM), 1))
        return Spots(self.link_of_piece[piece], self._share(piece, along), km)

    def _best_of(self, points: Floats, k: int) -> tuple[Ints, Floats, Floats, Floats]:
        """Of k near pieces: the nearest, how far along, how far off; and a floor under the rest."""
        to_middle, pieces = self.tree.query(points, list(range(1, k + 1)))
        offset, half = points[:, None] - self.middles[pieces], self._half[pieces]
        along = (_dot(offset, half) / _dot(half, half).clip(1e-24)).clip(-1, 1)
        miss = offset - along[..., None] * half
        squares = _dot(miss, miss)
        best = np.arange(len(points)), squares.argmin(axis=1)
        floor = to_middle[:, -1] - self._piece_km / 2
        return pieces[best], (along[best] + 1) / 2, np.sqrt(squares[best]), floor

    def _share(self, piece: Ints, along: Floats) -> Floats:
        graph, point, (low, high) = self._graph, self._point[piece], self._parts[piece].T
        part = low + along * (high - low)
        share = graph.shares[point] * (1 - part) + graph.shares[point + 1] * part
        # Rounding must not put a junction's point a hair's breadth down a one-way street.
        end = np.round(share)
        at_end = np.abs(share - end) * graph.km[self.link_of_piece[piece]] < _AT_JUNCTION_KM
        return np.where(at_end, end, share)


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...i,...i", first, second)


def _on_earth(vectors: Floats) -> Floats:
    return vectors * (EARTH_KM / np.sqrt(_dot(vectors, vectors)).clip(1e-12))[:, None]
