"""Opens a file of any format as a raw table."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.formats.archive import Archive
from geoplan.tables.formats.base import Source
from geoplan.tables.formats.kinds import SUFFIXES, source_for
from geoplan.tables.headers import key
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec
from geoplan.tables.sheet_names import hinted_layer
from geoplan.wording import quoted

__all__ = ["SUFFIXES", "list_layers", "read_raw"]


def read_raw(
    path: str | os.PathLike[str],
    options: ReadOptions | None = None,
    *,
    spec: TableSpec | None = None,
    monitor: Monitor | None = None,
) -> RawTable:
    """The file's cells, unchecked. `spec` helps to find the header row and the sheet."""
    options, monitor = options or ReadOptions(), monitor or Monitor()
    file, named = _split(path)
    monitor.progress(f"Reading {file.name}")
    with _opened(file) as source:
        layers = source.layers()
        try:
            layer, notes = _chosen(layers, named, options, spec, file.name), []
        except InputError:
            asked = named or options.layer
            if asked:
                raise
            if layer := source.only_table(options, spec, monitor):
                notes = ["No other sheet has the headers of such a table, so this one is read."]
            elif spec and (layer := hinted_layer(layers, spec.name)):
                notes = [f"By its name, this one is read as the {spec.name}."]
            else:
                raise
        name = f"{file.name}#{layer}" if len(layers) > 1 else file.name
        try:
            raw = source.read(layer, options, spec, monitor)
        except InputError as error:
            error.source = error.source or name
            raise
    return replace(raw, source=name, layer=layer, layers=tuple(layers), notes=(*notes, *raw.notes))


def list_layers(path: str | os.PathLike[str]) -> list[str]:
    """The sheets or layers of a file; none for a format that holds a single table."""
    with _opened(_split(path)[0]) as source:
        return source.layers()


def _split(path: str | os.PathLike[str]) -> tuple[Path, str | None]:
    text = os.fspath(path)
    if "://" in text:
        raise InputError("Tables are not fetched.", "Download the file first.", source=text)
    for at in [len(text), *(at for at, letter in enumerate(text) if letter == "#")]:
        if os.path.isfile(os.path.expanduser(text[:at])):  # noqa: PTH111, PTH113 (never raise)
            return Path(text[:at]).expanduser(), text[at + 1 :] or None
    if os.path.isdir(text):  # noqa: PTH112
        raise InputError("This is a folder.", "Name the table's file in it.", source=text)
    raise InputError("There is no such file.", "Check its name and folder.", source=text)


@contextmanager
def _opened(file: Path) -> Iterator[Source]:
    try:
        check_limit("file_size", file.stat().st_size)
        source = Archive(file) if file.suffix.lower() in (".zip", ".kmz") else source_for(file)
        yield source
    except OSError as error:
        problem = f"The file cannot be read: {error.strerror or error}."
        remedy = "Close it in other programs, and check that you may read it."
        raise InputError(problem, remedy, source=file.name) from None
    except InputError as error:
        error.source = error.source or file.name
        raise


def _chosen(
    layers: list[str], named: str | None, options: ReadOptions, spec: TableSpec | None, file: str
) -> str | None:
    # --layer holds for every file of a command, so it passes over those with no choice.
    asked = named or (options.layer if len(layers) > 1 else None)
    if asked is None and len(layers) <= 1:
        return layers[0] if layers else None
    wanted = asked or (spec.name if spec else "")
    if wanted in layers:
        return wanted
    for form in (key, lambda layer: key(Path(layer).stem)):
        if len(found := [layer for layer in layers if form(layer) == key(wanted) != ""]) == 1:
            return found[0]
    if not layers:
        raise InputError("This file has no sheets or layers.", f'Leave out "#{asked}".')
    problem = f'There is no sheet or layer "{asked}". ' if asked else ""
    raise InputError(
        f"{problem}The file holds {quoted(layers, 40)}.",
        f'Choose one, as in "{file}#{layers[0]}", or with --layer.',
    )
