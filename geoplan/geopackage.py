"""Opens a GeoPackage without changing it, for users' tables and saved studies alike."""

from __future__ import annotations

import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath

LIST_LAYERS = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"


def sql_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def edit_logs(path: Path) -> list[Path]:
    """QGIS keeps its latest edits in a log. Without one, reading must not make SQLite start one."""
    return [log] if (log := Path(f"{path}-wal")).exists() else []


def sqlite_uri(path: PurePath) -> str:
    """SQLite refuses a host name, so a Windows network share goes into the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def gdal_read_options(path: Path) -> dict[str, str]:
    """For an immutable file GDAL makes a URI, in which it spoils a network share and a "%"."""
    spoilt = str(path.absolute()).startswith("\\\\") or "%" in str(path.absolute())
    return {} if spoilt or edit_logs(path) else {"IMMUTABLE": "YES"}


def connect_read_only(path: Path) -> sqlite3.Connection:
    mode = "mode=ro" if edit_logs(path) else "immutable=1"
    database = sqlite3.connect(f"{sqlite_uri(path.resolve())}?{mode}", uri=True)
    database.execute("PRAGMA trusted_schema = OFF")
    return database


@contextmanager
def plainly_named(path: Path, parts: Iterable[Path] = ()) -> Iterator[Path]:
    """Pyogrio takes "a!b" for the member b of an archive, so such a file gets a stand-in.

    The `parts` are copied to it, each under its own suffix.
    """
    from pyogrio.util import vsi_path

    if vsi_path(str(path)) == str(path):
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="geoplan-") as folder:
        for part in parts:
            shutil.copyfile(part, Path(folder, "table" + part.suffix.lower()))
        yield Path(folder, "table" + path.suffix.lower())
