"""An editor leaves what was deleted in its XML file, with a mark that pyosmium does not read."""

from __future__ import annotations

import bz2
import gzip
import re
from pathlib import Path
from typing import Any

_OPENERS: dict[str, Any] = {"osm": open, "osm.gz": gzip.open, "osm.bz2": bz2.open}
_MARK = re.compile(rb"""action=["']delete|visible=["']false""")
_BYTES_AT_ONCE = 1 << 22


def deleted_elements(path: Path, form: str) -> set[tuple[str, int]]:
    """Each as "n", "w" or "r", and its id."""
    if form not in _OPENERS or not _has_mark(path, form):
        return set()
    from defusedxml.ElementTree import iterparse

    deleted = set()
    with _OPENERS[form](path, "rb") as file:
        for _, element in iterparse(file):
            if element.get("action") == "delete" or element.get("visible") == "false":
                deleted.add((element.tag[0], int(element.get("id", 0))))
            element.clear()
    return deleted


def _has_mark(path: Path, form: str) -> bool:
    with _OPENERS[form](path, "rb") as file:
        text = b""
        while part := file.read(_BYTES_AT_ONCE):
            if _MARK.search(text := text[-20:] + part):
                return True
    return False
