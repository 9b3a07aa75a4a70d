"""Save a study as one GeoPackage."""

from __future__ import annotations

import dataclasses
import json
import re
import shutil
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geoplan import __version__
from geoplan.errors import OutputError
from geoplan.geopackage import plainly_named
from geoplan.study.container import FORMAT_VERSION, PARTS, layer_digest
from geoplan.study.paths import map_files, portable_path
from geoplan.study.study import Study

if TYPE_CHECKING:
    from pandas import DataFrame

# SQLite takes 2,000 columns; a wider table, such as a distance matrix, is packed instead.
MAX_LAYER_COLUMNS = 1900
_RESERVED = re.compile(r"gpkg|sqlite_|rtree_|geoplan_|\W|$", re.IGNORECASE)


def save_study(study: Study, path: str | Path) -> None:
    """Write the tables, scenarios and results. A failure leaves the earlier file as it was."""
    from pyogrio.errors import DataLayerError, DataSourceError

    from geoplan.report.atomic import replacing

    path = Path(path)
    # SQLite would play another program's unfinished changes into the new file and ruin it.
    if any(Path(f"{path}-{log}").exists() for log in ("wal", "journal")):
        raise OutputError(
            f"{path} is open in another program, such as QGIS. "
            "Close it there, or save under another name."
        )
    try:
        with replacing(path) as temporary, warnings.catch_warnings():
            # GDAL remarks on the temporary file's name, and on plane tables having no CRS.
            warnings.simplefilter("ignore")
            with plainly_named(temporary) as file:
                _write(study, file, path.absolute().parent)
                if file != temporary:
                    shutil.copyfile(file, temporary)
    except (DataSourceError, DataLayerError, sqlite3.Error) as error:
        raise OutputError(
            f"{path} could not be saved ({error}). Check the folder and the free disk space."
        ) from error


def _write(study: Study, file: Path, folder: Path) -> None:
    from pandas import DataFrame

    from geoplan.report.frames import distinct_names
    from geoplan.study.codec import pack, plain

    def unused(wish: str) -> str:
        taken.extend(distinct_names([wish], taken=taken))
        return taken[-1]

    file.unlink(missing_ok=True)
    taken: list[str] = []
    parts: dict[str, Any] = {"format": str(FORMAT_VERSION)}
    tables: list[dict[str, Any]] = []
    for name, frame in study.tables.items():
        if not 0 < len(frame.columns) <= MAX_LAYER_COLUMNS:
            parts[f"table:{name}"] = pack(frame)
            tables.append({"name": name, "layer": None})
            continue
        layer = unused(f"table {name}" if _RESERVED.match(name) else name)
        tables.append({"name": name, "layer": layer, "columns": _write_layer(frame, file, layer)})
    copies = []
    for name, result in study.results.items():
        parts[f"result:{name}"] = pack(result)
        for shown in result.layers:
            copies.append(unused(f"result {name} - {shown.name}"))
            _write_layer(shown.frame.iloc[:, -MAX_LAYER_COLUMNS:], file, copies[-1])
    scenarios = [map_files(s, lambda value: portable_path(value, folder)) for s in study.scenarios]
    # A list to read in QGIS; and a GeoPackage must hold at least one layer.
    listed = {key: [getattr(s, key) for s in scenarios] for key in ("name", "analysis")}
    copies.append("geoplan_scenarios")
    _write_layer(DataFrame(listed, dtype=object), file, copies[-1])
    with closing(sqlite3.connect(file)) as database, database:
        for table in tables:
            if table["layer"]:
                table["digest"] = layer_digest(database, table["layer"])
        contents = {
            "written_by": f"geoplan {__version__}",
            "title": study.title,
            "description": study.description,
            "credits": study.credits,
            "tables": tables,
            "scenarios": [dataclasses.asdict(scenario) for scenario in scenarios],
            "results": list(study.results),
            "outdated": sorted(study.outdated),
            "copies": copies,
            "finds_demand": True,
        }
        parts["contents"] = json.dumps(contents, indent=1, default=plain)
        database.execute(f"CREATE TABLE {PARTS} (key TEXT PRIMARY KEY, value BLOB)")
        database.executemany(f"INSERT INTO {PARTS} VALUES (?, ?)", parts.items())


def _write_layer(frame: DataFrame, file: Path, layer: str) -> dict[str, str]:
    """Returns field → column, in the columns' order: SQLite's names ignore case, ours do not."""
    import pyogrio
    from geopandas import GeoDataFrame

    from geoplan.report.frames import distinct_names

    names = [str(name) for name in frame.columns]
    fields = distinct_names(name or "column" for name in names)
    stored = frame.reset_index(drop=True).set_axis(fields, axis=1)
    options = {"FID": distinct_names(["fid"], taken=fields)[0]}
    if isinstance(frame, GeoDataFrame):
        shape = fields[names.index(frame.geometry.name)]
        stored = stored.set_geometry(shape)
        options["GEOMETRY_NAME"] = shape
    pyogrio.write_dataframe(
        stored,
        file,
        layer=layer,
        driver="GPKG",
        promote_to_multi=False,
        # The newest version makes older QGIS releases warn, and adds nothing that we use.
        dataset_options=None if file.exists() else {"VERSION": "1.2"},
        layer_options=options,
    )
    return dict(zip(fields, names, strict=True))
