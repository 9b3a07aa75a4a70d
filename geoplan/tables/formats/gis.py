"""Shapefiles and GeoPackages.

GDAL picks its driver by a file's content, and some drivers fetch addresses or run programs. So it
gets only files that begin as these two formats do.
"""

from __future__ import annotations

import sqlite3
import struct
import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError

from geoplan.errors import InputError
from geoplan.geopackage import (
    LIST_LAYERS,
    connect_read_only,
    edit_logs,
    gdal_read_options,
    plainly_named,
    sql_name,
)
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.formats.base import Source, check_shape, damaged, table_of_features
from geoplan.tables.formats.dbf_marks import marked_encoding
from geoplan.tables.formats.encodings import guess_code_page, is_utf8, known_encoding
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_GP = int.from_bytes(b"GP")


def _read_features(path: Path, parts: Iterable[Path], kind: str, **settings: Any) -> pd.DataFrame:
    try:
        with warnings.catch_warnings(), plainly_named(path.absolute(), parts) as plain:
            warnings.simplefilter("ignore")
            return pyogrio.read_dataframe(plain, force_2d=True, on_invalid="fix", **settings)
    except UnboundLocalError:
        # Pyogrio's way of failing on a CRS that is not valid UTF-8.
        raise damaged(kind, "the description of its CRS is broken") from None
    except (DataSourceError, DataLayerError, ProjError, ShapelyError, ValueError) as error:
        raise damaged(kind, str(error).split("; It might help")[0]) from None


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
        raw = table_of_features(
            _read_features(self.path, parts.values(), "a shapefile", encoding=encoding)
        )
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
    if marked := marked_encoding(head[29], data):
        return marked, []
    encoding, warning = guess_code_page(data)
    return encoding, [warning]


class GeoPackage(Source):
    """Only stored tables are read: a view is a query, which could run for ever."""

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(connect_read_only(self.path)) as db:
                if db.execute("PRAGMA application_id").fetchone()[0] >> 16 != _GP:
                    raise damaged("a GeoPackage", "it is another kind of database")
                yield db
        except (sqlite3.Error, UnicodeError) as error:
            raise damaged("a GeoPackage", error) from None

    def layers(self) -> list[str]:
        with self._database() as database:
            listed = "SELECT name, rootpage FROM sqlite_master WHERE type IN ('table', 'view')"
            stored = {str(name).lower(): bool(page) for name, page in database.execute(listed)}
            if any(name.startswith("gpkg") and not page for name, page in stored.items()):
                raise damaged("a GeoPackage", "its catalogue is a query")
            names = [n for (n,) in database.execute(LIST_LAYERS) if stored.get(str(n).lower())]
        if not (names := [name for name in names if name != "layer_styles"]):
            raise InputError(
                "The GeoPackage holds no stored table.", "Export the layer to a new one."
            )
        return names

    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        with self._database() as database:
            name = sql_name(layer or "")
            fields = database.execute(f"PRAGMA table_xinfo({name})").fetchall()
            if any(field[6] == 2 for field in fields):
                raise damaged("a GeoPackage", "a column is computed on reading")
            check_shape(database.execute(f"SELECT count(*) FROM {name}").fetchone()[0], len(fields))
        parts = [self.path, *edit_logs(self.path)]
        settings = gdal_read_options(self.path)
        own_id = any(field[5] and field[1].casefold() == "id" for field in fields)
        frame = _read_features(
            self.path, parts, "a GeoPackage", layer=layer, fid_as_index=own_id, **settings
        )
        if own_id:
            frame.insert(0, "id", frame.index)
        return table_of_features(frame)
