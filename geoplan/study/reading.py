"""Open a saved study. Nothing in the file is run, and nothing is written or fetched."""

from __future__ import annotations

import json
import sqlite3
import warnings
import zlib
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geoplan.analyses.catalogue import CATALOGUE
from geoplan.errors import InputError
from geoplan.geopackage import LIST_LAYERS, connect_read_only, gdal_read_options, plainly_named
from geoplan.study.container import FORMAT_VERSION, PARTS, layer_digest
from geoplan.study.examples import DESCRIPTION, read_folder
from geoplan.study.paths import found_path, map_files
from geoplan.study.study import Scenario, Study

if TYPE_CHECKING:
    from pandas import DataFrame

_SQLITE = b"SQLite format 3\0"
_UPDATE = "Update geoplan to open it. The file has not been changed."


class NotAStudy(InputError):
    """The file may hold good tables, but it was not saved as a study."""


def open_study(path: str | Path) -> Study:
    """A saved study, or a folder that `copy_example` wrote."""
    from shapely.errors import ShapelyError

    path = Path(path)
    if (path / DESCRIPTION).is_file():
        return read_folder(path)
    try:
        with closing(_connect(path)) as database, plainly_named(path.absolute()) as file:
            if file != path.absolute():
                with closing(sqlite3.connect(file)) as copy:
                    database.backup(copy)
            return _read(database, path, file)
    except InputError:
        raise
    except OSError as error:
        problem = f"The study cannot be opened: {error.strerror}."
        raise InputError(problem, "Check its name and place.", source=str(path)) from error
    except (
        *(sqlite3.Error, zlib.error, ShapelyError, RuntimeError),
        *(ValueError, TypeError, LookupError, AttributeError, OverflowError),
    ) as error:
        raise _damaged(path, str(error)) from error


def is_study(path: Path) -> bool:
    """False for a sound GeoPackage of other layers. A damaged one counts, to be named as such."""
    if path.suffix.lower() != ".gpkg":
        return False
    try:
        with closing(_connect(path)) as database:
            query = "SELECT 1 FROM sqlite_master WHERE name = ?"
            return database.execute(query, (PARTS,)).fetchone() is not None
    except (InputError, OSError, sqlite3.Error):
        return True


def _damaged(path: Path, why: str) -> InputError:
    return InputError(
        f"The study is damaged ({why[:120]}).",
        "Open a backup, or ask for a new copy. The file has not been changed.",
        source=str(path),
    )


def _not_a_study(path: Path) -> NotAStudy:
    remedy = "Import its tables in the window and save them as a study."
    return NotAStudy("This is not a saved geoplan study.", remedy, source=str(path))


def _connect(path: Path) -> sqlite3.Connection:
    if path.is_dir():
        raise _not_a_study(path)
    with path.open("rb") as file:
        if file.read(len(_SQLITE)) != _SQLITE:
            if path.suffix.lower() == ".gpkg":
                raise _damaged(path, "it is not a GeoPackage")
            raise _not_a_study(path)
    return connect_read_only(path)


def _read(database: sqlite3.Connection, path: Path, file: Path) -> Study:
    """`file` is `path`, or a copy of it that GDAL can read."""
    from geoplan.results import Result
    from geoplan.study.codec import unpack
    from geoplan.study.upgrading import with_rows_counted_once

    # Views and virtual tables are programs of a kind, so only stored tables are read.
    schema = database.execute("SELECT name, type = 'table' AND rootpage > 0 FROM sqlite_master")
    is_stored = dict(schema.fetchall())
    stored = {name for name in is_stored if is_stored[name]}
    if PARTS not in stored:
        raise _not_a_study(path)
    if any(name.lower().startswith("gpkg_") for name in _programs(database)):
        raise _damaged(path, "its list of layers is not a table")
    parts = dict(database.execute(f"SELECT key, value FROM {PARTS}"))
    if int(parts["format"]) > FORMAT_VERSION:
        problem = f"A newer geoplan saved this study, in format {int(parts['format'])}."
        raise InputError(problem, _UPDATE, source=str(path))
    if (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise _damaged(path, verdict)
    contents = json.loads(parts["contents"])
    results = {name: unpack(parts[f"result:{name}"]) for name in contents["results"]}
    if not all(isinstance(result, Result) for result in results.values()):
        raise _damaged(path, "a result is of the wrong kind")
    study = Study(
        scenarios=tuple(_scenario(entry, path) for entry in contents["scenarios"]),
        results=results,
        title=str(contents["title"]),
        description=str(contents["description"]),
        credits=tuple(str(credit) for credit in contents["credits"]),
        outdated=frozenset(contents["outdated"]),
    )
    for entry in contents["tables"]:
        name, layer = str(entry["name"]), entry["layer"]
        if layer is not None and layer not in stored:
            study = study.without_table(name)
            continue
        if layer is None:
            frame = unpack(parts[f"table:{name}"])
        else:
            frame = _read_layer(file, layer, entry["columns"])
        frame.attrs["source"] = name
        if layer is None or layer_digest(database, layer) == entry["digest"]:
            study = replace(study, tables={**study.tables, name: frame})
        else:
            study = study.with_table(name, frame)
    # Layers that were added in QGIS become tables, so that the next save keeps them.
    ours = {*contents["copies"], *study.tables, *(entry["layer"] for entry in contents["tables"])}
    for (layer,) in database.execute(LIST_LAYERS).fetchall():
        if layer in stored and layer not in ours:
            study = study.with_table(layer, _read_layer(file, layer, {}))
    return study if contents.get("finds_demand") else with_rows_counted_once(study)


def _programs(database: sqlite3.Connection) -> list[str]:
    query = "SELECT name FROM sqlite_master WHERE type IN ('view', 'table') AND NOT rootpage"
    return [name for (name,) in database.execute(query)]


def _scenario(entry: Mapping[str, Any], path: Path) -> Scenario:
    if entry["analysis"] not in CATALOGUE:
        problem = f'The study uses the analysis "{entry["analysis"]}", which this geoplan lacks.'
        raise InputError(problem, _UPDATE, source=str(path))
    tables = {key: str(name) for key, name in entry["tables"].items()}
    scenario = Scenario(str(entry["name"]), entry["analysis"], dict(entry["options"]), tables)
    return map_files(scenario, lambda value: found_path(value, path.parent))


def _read_layer(path: Path, layer: str, columns: Mapping[str, str]) -> DataFrame:
    import pandas as pd
    import pyogrio
    from geopandas import GeoDataFrame

    options = gdal_read_options(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        frame = pyogrio.read_dataframe(path.absolute(), layer=layer, **options)
    order = [field for field in columns if field in frame]
    frame = frame[[*order, *(field for field in frame if field not in columns)]]
    frame = frame.rename(columns=columns)
    if isinstance(frame, GeoDataFrame) and frame.crs and frame.crs.is_engineering:
        frame = frame.set_crs(None, allow_override=True)
    frame.index = pd.RangeIndex(1, len(frame) + 1)
    frame.attrs["source"] = layer
    return frame
