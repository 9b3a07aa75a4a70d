"""Derive data/basemap from the npm package world-atlas 2.0.2.

npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
python -m tests.tools.make_basemap package
"""

import sys
from pathlib import Path

import geopandas
import numpy as np
import shapely

from geoplan.geo.basemap import FILES, STEPS_PER_DEGREE

TARGET = Path(__file__).resolve().parents[2] / "data" / "basemap"
SOURCES = {"fine": "10m", "medium": "50m", "coarse": "110m"}


def ring_area(ring):
    """The area inside a ring on the sphere, cut at the antimeridian."""
    lon, lat = shapely.get_coordinates(ring).T
    lon = np.unwrap(lon, period=360)
    if abs(lon[-1] - lon[0]) > 180:  # Antarctica's coast goes round the pole.
        lon, lat = np.r_[lon, lon[-1], lon[0]], np.r_[lat, -90, -90]
    whole = shapely.make_valid(
        shapely.polygons(np.column_stack([lon, lat])), method="structure", keep_collapsed=False
    )
    world = shapely.box(-180, -90, 180, 90)
    turns = (
        shapely.transform(whole, lambda xy, by=by: xy + by) for by in np.outer([-1, 0, 1], [360, 0])
    )
    return shapely.union_all([turn & world for turn in turns])


def mended(polygon):
    outside, *holes = shapely.get_rings(polygon)
    if shapely.bounds(outside)[3] < -89.9:  # A ring about the pole, with the coast as its hole.
        outside, *holes = holes
    area = ring_area(outside)
    for hole in holes:
        area -= ring_area(hole)
    return shapely.set_precision(area, 1 / STEPS_PER_DEGREE)


def main(package):
    for detail, scale in SOURCES.items():
        source = geopandas.read_file(package / f"countries-{scale}.json", layer="countries")
        parts = shapely.get_parts(source.geometry.to_numpy())
        parts = shapely.get_parts([mended(part) for part in parts if not part.is_empty])
        parts = parts[shapely.area(parts) > 0]
        _, points, (rings, polygons) = shapely.to_ragged_array(parts)
        steps = np.diff(np.rint(points * STEPS_PER_DEGREE).astype(np.int32), axis=0, prepend=0)
        np.savez_compressed(
            TARGET / FILES[detail], steps=steps.astype(np.int32), rings=rings, polygons=polygons
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
