"""Shapefiles, GeoJSON and GeoPackages.

GDAL picks its driver by a file's content, and some drivers fetch addresses or run programs. So
each file is first shown to be of its format, and is then opened with that driver alone.
"""

from __future__ import annotations

import json
import re
import sqlite3
import struct
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
from geopandas import GeoDataFrame
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError

from geoplan.errors import InputError
from geoplan.geo.crs import crs_label, is_on_earth
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.cells import text_of
from geoplan.tables.formats.base import Source, check_shape, damaged
from geoplan.tables.formats.encodings import decode, guess_code_page, is_utf8, known_encoding
from geoplan.tables.headers import unique_headers
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def table_of_features(frame: pd.DataFrame) -> RawTable:
    """Features are numbered from 1."""
    frame.index = pd.RangeIndex(1, len(frame) + 1)
    frame.columns = pd.Index(unique_headers(map(text_of, frame.columns)))
    crs = frame.crs if isinstance(frame, GeoDataFrame) else None
    return RawTable("", frame, crs=crs_label(crs) if crs and is_on_earth(crs) else None)


@contextmanager
def gdal_faults(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except (DataSourceError, DataLayerError, ProjError, ShapelyError, ValueError) as error:
        raise damaged(kind, str(error).split("; It might help")[0]) from None


def read_features(source: str | bytes, kind: str, **settings: Any) -> RawTable:
    with gdal_faults(kind):
        return table_of_features(
            pyogrio.read_dataframe(source, force_2d=True, on_invalid="ignore", **settings)
        )


class Shapefile(Source):
    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        parts = self._parts()
        with self.path.open("rb") as file:
            if file.read(4) != b"\0\0\x27\x0a":
                raise damaged("a shapefile", "it does not begin like one")
        for needed in (".shx", ".dbf"):
            if needed not in parts:
                raise InputError(
                    f"The shapefile's {needed} file is missing.",
                    "Keep the .shp, .shx, .dbf and .prj files together.",
                )
        check_limit("rows", (parts[".shx"].stat().st_size - 100) // 8)
        encoding, told = _dbf_encoding(parts, options.encoding)
        raw = read_features(str(self.path.resolve()), "a shapefile", encoding=encoding)
        if len(raw.cells) != (parts[".shx"].stat().st_size - 100) // 8:
            told.append("Some shapes are marked as deleted or have no record, and are not read.")
        return replace(raw, encoding=encoding, warnings=tuple(told))

    def _parts(self) -> dict[str, Path]:
        suffixes = (form for part in SHAPEFILE_PARTS for form in (part.upper(), part))
        parts = {s.lower(): p for s in suffixes if (p := self.path.with_suffix(s)).is_file()}
        for part in parts.values():
            check_limit("file_size", part.stat().st_size)
        return parts


def _dbf_encoding(parts: dict[str, Path], asked: str | None) -> tuple[str | None, list[str]]:
    """None leaves it to the .cpg file."""
    with parts[".dbf"].open("rb") as file:
        head = file.read(32)
        if len(head) < 32:
            raise damaged("a shapefile", "its .dbf file is cut short")
        rows, header_size = struct.unpack_from("<IH", head, 4)
        check_shape(rows, header_size // 32)
        fields = file.read(max(header_size - 32, 0))
        names = [fields[at : at + 11].split(b"\0")[0] for at in range(0, len(fields) - 31, 32)]
        data = b" ".join(names) + b"\n" + file.read()
    if is_utf8(data):
        return "utf-8", []
    if asked:
        return known_encoding(asked), []
    stated = parts[".cpg"].read_bytes()[:40].upper() if ".cpg" in parts else b""
    if stated.strip() and b"UTF" not in stated:
        return None, []
    # The code page in the .dbf itself is mostly a program's default, so it is not believed.
    encoding, warning = guess_code_page(data)
    return encoding, [warning]


class GeoJson(Source):
    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        data = self.path.read_bytes()
        check_limit("rows", data.count(b'"Feature"'))
        text, encoding, told = decode(data, options.encoding)
        del data
        raw = table_of_features(_features(text))
        return replace(raw, encoding=encoding, warnings=tuple(told))


def _features(text: str) -> GeoDataFrame:
    """Read here and not by GDAL, which would fetch a CRS that is given as a link."""
    import shapely

    from geoplan.geo.crs import DEGREES, parse_crs

    def shrink(item: dict[str, Any]) -> Any:
        if "coordinates" in item and item.get("type") in _SHAPES:
            return shapely.from_geojson(json.dumps(item), on_invalid="ignore")
        return item

    try:
        document = json.loads(text, object_hook=shrink)
    except (ValueError, RecursionError) as error:
        raise damaged("GeoJSON", error) from None
    kind = document.get("type") if isinstance(document, dict) else None
    features = [document] if kind == "Feature" else kind and document.get("features")
    if not isinstance(features, list) or not all(isinstance(f, dict) for f in features):
        raise damaged("GeoJSON", "it is no collection of features")
    rows, shapes = [], []
    for feature in features:
        row, shape = feature.get("properties"), feature.get("geometry")
        row = row if isinstance(row, dict) else {}
        if "id" in feature and not any(name.casefold() in ("id", "name") for name in row):
            row["id"] = feature["id"]
        if isinstance(shape, dict) and isinstance(shape.get("geometries"), list):
            shape = shapely.GeometryCollection(
                [s for s in shape["geometries"] if isinstance(s, shapely.Geometry)]
            )
        rows.append(
            {
                n: json.dumps(v, default=str) if isinstance(v, dict | list) else v
                for n, v in row.items()
            }
        )
        shapes.append(shape if isinstance(shape, shapely.Geometry) else None)
    check_shape(len(rows), len({name for row in rows for name in row}))
    crs = DEGREES
    if document.get("crs"):
        code = re.search(
            r"EPSG\W+(?:[\d.]+[:/]+)?(?:code\W+)?(\d+)|(CRS:?84)", str(document["crs"]), re.I
        )
        crs = parse_crs(f"EPSG:{code[1] or 4326}") if code else None
    table = pd.DataFrame(rows, index=range(len(rows)), dtype=object)
    table = table.rename(columns={"geometry": "geometry in file"})
    return GeoDataFrame(table, geometry=shapes, crs=crs)


_SHAPES = [
    f"{multi}{kind}" for multi in ("", "Multi") for kind in ("Point", "LineString", "Polygon")
]


class GeoPackage(Source):
    """Only stored tables are read: a view is a query, which could run for ever."""

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        mode = "mode=ro" if self._in_use() else "immutable=1"
        try:
            with closing(sqlite3.connect(f"{self.path.resolve().as_uri()}?{mode}", uri=True)) as db:
                db.execute("PRAGMA trusted_schema = OFF")
                yield db
        except sqlite3.Error as error:
            raise damaged("a GeoPackage", error) from None

    def _in_use(self) -> bool:
        """QGIS keeps its latest edits in a log beside the file."""
        return self.path.with_name(self.path.name + "-wal").exists()

    def layers(self) -> list[str]:
        with self._database() as database:
            listed = "SELECT name, rootpage FROM sqlite_master WHERE type IN ('table', 'view')"
            stored = {str(name).lower(): bool(page) for name, page in database.execute(listed)}
            if any(name.startswith("gpkg") and not page for name, page in stored.items()):
                raise damaged("a GeoPackage", "its catalogue is a query")
            listed = (
                "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
            )
            names = [n for (n,) in database.execute(listed) if stored.get(str(n).lower())]
        if not (names := [name for name in names if name != "layer_styles"]):
            raise InputError(
                "The GeoPackage holds no stored table.", "Export the layer to a new one."
            )
        return names

    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        with self._database() as database:
            name = '"' + (layer or "").replace('"', '""') + '"'
            fields = database.execute(f"PRAGMA table_xinfo({name})").fetchall()
            if any(field[6] == 2 for field in fields):
                raise damaged("a GeoPackage", "a column is computed on reading")
            check_shape(database.execute(f"SELECT count(*) FROM {name}").fetchone()[0], len(fields))
        settings = {} if self._in_use() else {"IMMUTABLE": "YES"}
        own_id = any(field[5] and field[1].casefold() == "id" for field in fields)
        with gdal_faults("a GeoPackage"):
            frame = pyogrio.read_dataframe(
                str(self.path.resolve()),
                layer=layer,
                force_2d=True,
                on_invalid="ignore",
                fid_as_index=own_id,
                **settings,
            )
        if own_id:
            frame.insert(0, "id", frame.index)
        return table_of_features(frame)
