"""Writes a made-up, road-like region as an OpenStreetMap extract.

Towns of 400 crossings, each a bent grid with gaps and one-way streets, lie 6 km apart. Two or
three country roads join each to each neighbour, and every fifth row and column has a main road.
"""

import math

import numpy as np
import osmium
from osmium.osm.mutable import Node, Way

STREETS = 20
_BLOCK, _TOWN = 0.0015, 0.054  # In degrees of latitude.


def write_region(path, junctions):
    chance = np.random.default_rng(0)
    towns = math.ceil(math.sqrt(1.06 * junctions) / STREETS)
    ids = 1 + np.arange(towns**2 * STREETS**2).reshape(towns, towns, STREETS, STREETS)
    column, row, x, y = np.indices(ids.shape)
    shift = chance.uniform(0, 0.015, (2, towns, towns, 1, 1))
    places = np.stack([column, row]) * _TOWN + np.stack([x, y]) * _BLOCK + shift
    places += chance.normal(0, _BLOCK / 6, places.shape)
    positions = places.reshape(2, -1).T * (1.55, 1) + (18, 50)
    with osmium.SimpleWriter(path) as writer:
        for node, position in enumerate(positions.tolist(), 1):
            writer.add_node(Node(id=node, location=position))
        for way, (nodes, tags) in enumerate(_ways(ids, chance), 1):
            writer.add_way(Way(id=way, nodes=nodes, tags=tags))


def _ways(ids, chance):
    for grid in (ids, ids.transpose(1, 0, 3, 2)):
        for column, row, street in np.ndindex(grid.shape[:3]):
            nodes = grid[column, row, :, street].tolist()
            if street == STREETS // 2 or street == 3 or (street == 16 and chance.random() < 0.5):
                nodes += grid[column + 1 : column + 2, row, 0, street].tolist()
                main = street == STREETS // 2 and row % 5 == 0
                yield nodes, {"highway": "primary" if main else "tertiary"}
                continue
            gaps = 1 + np.flatnonzero(chance.random(STREETS - 1) < 0.2)
            for part in np.split(nodes, gaps):
                if len(part) > 1:
                    oneway = chance.choice(["no", "yes", "-1"], p=[0.86, 0.07, 0.07])
                    yield part.tolist(), {"highway": "residential", "oneway": str(oneway)}
