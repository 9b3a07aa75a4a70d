"""GeoJSON. It is not given to GDAL, which would fetch a CRS that is stated as a link."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS
from shapely.errors import ShapelyError

from geoplan.errors import InputError
from geoplan.geo.crs import DEGREES, parse_crs
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.formats.base import Source, check_shape, damaged, table_of_features
from geoplan.tables.formats.encodings import decode
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec

_EXTENDED = ("MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_CODE = re.compile(r"EPSG\W+(?:[\d.]+[:/]+)?(?:properties\W+)?(?:code\W+)?(\d+)|CRS:?84", re.I)


class GeoJson(Source):
    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        data = self.path.read_bytes()
        check_limit("rows", data.count(b'"Feature"'))
        check_limit("cells", data.count(b"{"))
        text, encoding, told = decode(data, options.encoding)
        del data
        try:
            document = json.loads(text, object_hook=_shrunk)
            features = _features(document)
            rows = [_row(feature) for feature in features]
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise damaged("GeoJSON", error) from None
        monitor.raise_if_stopped()
        check_shape(len(rows), len({name for row in rows for name in row}))
        table = pd.DataFrame(rows, index=range(len(rows)), dtype=object)
        table = table.rename(columns={"geometry": "geometry in file"})
        shapes = _shapes([feature.get("geometry") for feature in features])
        raw = table_of_features(GeoDataFrame(table, geometry=shapes, crs=_crs(document)))
        return replace(raw, encoding=encoding, warnings=tuple(told))


def _shrunk(item: dict[str, Any]) -> Any:
    """Each shape as soon as it is parsed, so that its lists are freed. A point is a complex."""
    kind = item.get("type")
    with suppress(TypeError, ValueError, LookupError, OverflowError, ShapelyError):
        if kind == "Point":
            return complex(float(item["coordinates"][0]), float(item["coordinates"][1]))
        if kind in _EXTENDED:
            return shapely.geometry.shape(item)
        if kind == "GeometryCollection":
            return shapely.geometrycollections(_shapes(list(item["geometries"])))
    return item


def _features(document: Any) -> list[dict[str, Any]]:
    features = None
    if isinstance(document, dict):
        features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(f, dict) for f in features):
        raise damaged("GeoJSON", "it is no collection of features")
    return features


def _row(feature: dict[str, Any]) -> dict[str, Any]:
    row = feature.get("properties")
    row = row if isinstance(row, dict) else {}
    if "id" in feature and not any(name.casefold() in ("id", "name") for name in row):
        row["id"] = feature["id"]
    for name, value in row.items():
        if isinstance(value, dict | list):
            row[name] = json.dumps(value, default=str, ensure_ascii=False)
    return row


def _shapes(parsed: list[Any]) -> np.ndarray:
    shapes = np.full(len(parsed), None, dtype=object)
    shapes[:] = [shape if isinstance(shape, shapely.Geometry) else None for shape in parsed]
    if at := [at for at, shape in enumerate(parsed) if isinstance(shape, complex)]:
        points = np.array([parsed[position] for position in at])
        shapes[at] = shapely.points(points.real, points.imag)
    return shapes


def _crs(document: dict[str, Any]) -> CRS | None:
    if not document.get("crs"):
        return DEGREES
    if code := _CODE.search(str(document["crs"])[:500]):
        with suppress(InputError):
            return parse_crs(f"EPSG:{code[1] or 4326}")
    return None
