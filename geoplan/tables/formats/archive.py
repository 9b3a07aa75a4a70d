"""Zip files, whose tables are their layers."""

from __future__ import annotations

import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables.formats.base import Source
from geoplan.tables.formats.gis import SHAPEFILE_PARTS
from geoplan.tables.formats.kinds import READERS, source_for
from geoplan.tables.formats.packed import opened_zip
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec


class Archive(Source):
    """One table is unpacked at a time, into a temporary folder and under a name of ours."""

    def layers(self) -> list[str]:
        with opened_zip(self.path, "a zip file") as archive:
            members = _tables(archive)
            if len(members) == 1:
                with _unpacked(archive, *members.values()) as source:
                    return source.layers() or list(members)
        return list(members)

    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        with opened_zip(self.path, "a zip file") as archive:
            members = _tables(archive)
            member = members.get(layer or "") or next(iter(members.values()))
            with _unpacked(archive, member) as source:
                inner = source.layers()
                if len(inner) > 1 and len(members) > 1:
                    raise InputError(f"{member} has several layers.", "Unpack the zip first.")
                chosen = layer if layer in inner else next(iter(inner), None)
                return source.read(chosen, options, spec, monitor)


def _tables(archive: zipfile.ZipFile) -> dict[str, str]:
    """The members that are tables, by their shortest distinct names."""
    paths = {name: PurePosixPath(name.replace("\\", "/")) for name in archive.namelist()}
    paths = {
        name: path
        for name, path in paths.items()
        if path.suffix.lower() in READERS and path.name[0] != "." and "__MACOSX" not in path.parts
    }
    # A text file beside other tables is their description.
    paths = {n: path for n, path in paths.items() if path.suffix.lower() != ".txt"} or paths
    if not paths:
        raise InputError("The zip holds no table.", "Put a shapefile, with all its parts, in it.")
    stems = {path.stem: name for name, path in paths.items()}
    return stems if len(stems) == len(paths) else {name: name for name in paths}


@contextmanager
def _unpacked(archive: zipfile.ZipFile, member: str) -> Iterator[Source]:
    stem, suffix = member.lower().rsplit(".", 1)
    parts = {f"{stem}{part}": part for part in SHAPEFILE_PARTS} if suffix == "shp" else {}
    with tempfile.TemporaryDirectory(prefix="geoplan-") as folder:
        for name in archive.namelist():
            if part := f".{suffix}" if name == member else parts.get(name.lower()):
                with archive.open(name) as packed, Path(folder, "table" + part).open("wb") as file:
                    shutil.copyfileobj(packed, file)
        yield source_for(Path(folder, f"table.{suffix}"))
