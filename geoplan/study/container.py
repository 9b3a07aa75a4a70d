"""What the writer and the reader of a saved study agree on. docs/window.md states the format."""

from __future__ import annotations

import hashlib
import sqlite3

from geoplan.geopackage import sql_name

FORMAT_VERSION = 1
# One table of (key, value) holds everything that is not a layer.
PARTS = "geoplan_study"


def layer_digest(database: sqlite3.Connection, layer: str) -> str:
    """Changes when another program edits the layer, so that results can be marked outdated."""
    rows = database.execute(f"SELECT * FROM {sql_name(layer)} ORDER BY rowid")
    digest = hashlib.sha256(ascii([column[0] for column in rows.description]).encode())
    while batch := rows.fetchmany(1000):
        digest.update(ascii(batch).encode())
    return digest.hexdigest()
