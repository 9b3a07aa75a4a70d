"""Layers as RFC 7946 GeoJSON."""

from __future__ import annotations

import json
from pathlib import Path

import shapely
from geopandas import GeoDataFrame

from geoplan.report.atomic import StrPath, replacing
from geoplan.report.frames import attributes, distinct_names, exported_shapes, plain_rows

_PLANE = '"description": "x and y on a plane, not longitude and latitude", '


def write_geojson(frame: GeoDataFrame, path: StrPath) -> None:
    """Write WGS84, cut at the antimeridian. A frame with no CRS keeps its x and y."""
    with replacing(path) as temporary:
        put_geojson(frame, temporary)


def put_geojson(frame: GeoDataFrame, path: Path) -> None:
    # Not through GDAL, which cuts only lines that end near the antimeridian.
    shapes, table = exported_shapes(frame), attributes(frame)
    names = [str(name) for name in table.columns]
    if len(set(names)) < len(names):
        names = distinct_names(names)
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.write(f'{{"type": "FeatureCollection", {"" if shapes.crs else _PLANE}"features": [')
        features = zip(plain_rows(table), shapely.to_geojson(shapes.to_numpy()), strict=True)
        for index, (row, shape) in enumerate(features):
            properties = encode(dict(zip(names, row, strict=True)))
            file.write(
                f'{"," if index else ""}\n{{"type": "Feature", "properties": {properties}, '
                f'"geometry": {shape or "null"}}}'
            )
        file.write("\n]}\n")
