"""What the writer and the reader of a saved study agree on. docs/window.md states the format."""

from __future__ import annotations

import hashlib
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FORMAT_VERSION = 1
# One table of (key, value) holds everything that is not a layer.
PARTS = "geoplan_study"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@contextmanager
def plainly_named(path: Path) -> Iterator[Path]:
    """Pyogrio takes "a!b" for the member b of an archive; such a file needs a stand-in."""
    from pyogrio.util import vsi_path

    if vsi_path(str(path)) == str(path):
        yield path
    else:
        with tempfile.TemporaryDirectory(prefix="geoplan-") as folder:
            yield Path(folder, "study.gpkg")


def layer_digest(database: sqlite3.Connection, layer: str) -> str:
    """Changes when another program edits the layer, so that results can be marked outdated."""
    rows = database.execute(f"SELECT * FROM {quoted(layer)} ORDER BY rowid")
    digest = hashlib.sha256(ascii([column[0] for column in rows.description]).encode())
    while batch := rows.fetchmany(1000):
        digest.update(ascii(batch).encode())
    return digest.hexdigest()
