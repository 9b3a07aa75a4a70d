"""A whole result in one folder."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from geoplan.report.atomic import StrPath, output_error, recover, staging
from geoplan.report.contents import Contents
from geoplan.report.csv_file import put_csv
from geoplan.report.frames import distinct_names
from geoplan.report.geojson import put_geojson
from geoplan.report.page import put_report
from geoplan.report.workbook import put_workbook
from geoplan.results import Layer, Result, Table
from geoplan.results.plain_values import plain_json

# Lists what was written, so that the next run can tell its own files from the user's.
RECORD = ".geoplan.json"
_USERS_FORMATS = (".csv", ".xlsx")


def write_outputs(
    result: Result,
    folder: StrPath,
    *,
    inputs: Iterable[StrPath] = (),
    title: str | None = None,
    scenarios: Mapping[str, Result] | None = None,
) -> list[Path]:
    """Write the layers as GeoJSON, the tables as CSV and XLSX, result.json and report.html.

    All files appear together or not at all, and take the place of an earlier result's. The files
    in `inputs`, and spreadsheets that the user made or edited, are never touched: ours is then
    called `NAME-result`. Returns the paths written. The rest is as in `write_report`.
    """
    target, writers = Path(folder), _writers(Contents(result, title, scenarios))
    try:
        read = {os.path.realpath(path) for path in inputs}
        recover(target)
        earlier = _unchanged_files(target)

        def is_kept(path: Path) -> bool:
            users = path.suffix in _USERS_FORMATS and path.is_file() and path.name not in earlier
            return users or os.path.realpath(path) in read

        names = [_free_name(target / name, is_kept) for name in writers]
        stale = [name for name in earlier if not is_kept(target / name)]
    except OSError as error:
        raise output_error(target, error) from error
    with staging(target, remove=stale) as new:
        for name, write in zip(names, writers.values(), strict=True):
            write(new / name)
        record = {name: _digest(new / name) for name in names}
        (new / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
    return [target / name for name in names]


def _writers(contents: Contents) -> dict[str, Callable[[Path], None]]:
    result = contents.result
    writers: dict[str, Callable[[Path], None]] = {"report.html": partial(put_report, contents)}
    for stem, layer in zip(_stems(result.layers), result.layers, strict=True):
        writers[f"{stem}.geojson"] = partial(put_geojson, layer.frame)
    for stem, table in zip(_stems(result.tables), result.tables, strict=True):
        writers[f"{stem}.csv"] = partial(put_csv, table.frame)
    writers["tables.xlsx"] = partial(put_workbook, result)
    writers["result.json"] = partial(_put_json, result)
    return writers


def _stems(parts: Sequence[Layer | Table]) -> list[str]:
    return distinct_names((re.sub(r"[^\w-]", "_", part.name) for part in parts), most_bytes=100)


def _put_json(result: Result, path: Path) -> None:
    path.write_text(json.dumps(plain_json(result.to_dict())) + "\n", encoding="utf-8")


def _free_name(path: Path, is_kept: Callable[[Path], bool]) -> str:
    endings = ("" if n == 0 else "-result" if n == 1 else f"-result-{n}" for n in count())
    paths = (path.with_stem(path.stem + ending) for ending in endings)
    return next(path.name for path in paths if not is_kept(path))


def _unchanged_files(folder: Path) -> set[str]:
    """The files that an earlier run wrote here and that no one has edited since."""
    try:
        record = dict(json.loads((folder / RECORD).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return set()
    listed = (path for path in folder.iterdir() if path.name in record and path.is_file())
    return {path.name for path in listed if _digest(path) == record[path.name]}


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
