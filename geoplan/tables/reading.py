"""From files to checked tables."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables.check_log import CheckLog
from geoplan.tables.checking import checked
from geoplan.tables.doubts import Doubt
from geoplan.tables.formats import SUFFIXES, list_layers, read_raw
from geoplan.tables.headers import key
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec
from geoplan.tables.sheet_names import OTHER_NAMES
from geoplan.tables.tidying import tidied, with_numbers
from geoplan.wording import quoted


@dataclass(frozen=True, eq=False)
class Review:
    """What checking a raw table gives, for a preview.

    `table` holds the good rows, or is None if a problem concerns the whole table; such a problem
    has no `row`. `columns` maps our names to the headers that were taken for them. `doubts` has
    the addresses that were not found, and then the doubtful ones.
    """

    table: pd.DataFrame | None
    columns: dict[str, str]
    crs: str | None
    problems: tuple[InputError, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    doubts: tuple[Doubt, ...] = ()


def read_table(
    path: str | os.PathLike[str],
    spec: TableSpec,
    options: ReadOptions | None = None,
    *,
    monitor: Monitor | None = None,
) -> pd.DataFrame:
    """Read and check a file. `FILE#NAME` picks a sheet or a layer."""
    options, monitor = options or ReadOptions(), monitor or Monitor()
    raw = read_raw(path, options, spec=spec, monitor=monitor)
    return _checked(raw, spec, options, CheckLog(raw.source, monitor))


def review(raw: RawTable, spec: TableSpec, options: ReadOptions | None = None) -> Review:
    """Check as `read_table` does, but list the first thousand problems instead of raising."""
    monitor, table = Monitor(quiet=True), None
    problems: list[InputError] = []
    log = CheckLog(raw.source, monitor, problems, doubts=[])
    try:
        table = _checked(raw, spec, options or ReadOptions(), log)
    except InputError as error:
        problems.append(error)
    problems.sort(key=lambda problem: problem.row or 0)
    told = tuple(monitor.warnings), tuple(monitor.notes)
    doubts = tuple(log.doubts or ())
    return Review(table, log.columns, log.crs, tuple(problems), *told, doubts)


def _checked(raw: RawTable, spec: TableSpec, options: ReadOptions, log: CheckLog) -> pd.DataFrame:
    log.monitor.progress(f"Checking {raw.source}")
    for note in raw.notes:
        log.note(note)
    for warning in raw.warnings:
        log.warn(warning)
    table = checked(tidied(raw, spec, options, log), spec, options, log)
    return with_numbers(table, spec, log)


def read_study(
    path: str | os.PathLike[str],
    specs: Iterable[TableSpec],
    options: ReadOptions | None = None,
    *,
    monitor: Monitor | None = None,
) -> dict[str, pd.DataFrame]:
    """Those of the tables that a folder, a workbook, a zip or a GeoPackage has, by name."""
    study, monitor = Path(path), monitor or Monitor()
    options = replace(options or ReadOptions(), layer=None)
    present: list[tuple[str, Path, str | None]]
    if study.is_dir():
        files = [file for file in sorted(study.iterdir()) if file.suffix.lower() in SUFFIXES]
        present = [(file.stem, file, None) for file in files if file.name[0] not in ".~"]
    else:
        present = [(Path(layer).stem, study, layer) for layer in list_layers(study)]
    wanted, tables = {key(spec.name): spec for spec in specs}, {}
    stems = {key(stem) for stem, _, _ in present}
    for name, spec in list(wanted.items()):
        others = [n for n in OTHER_NAMES.get(name, ()) if n in stems and n not in wanted]
        if others and name not in stems:
            wanted[others[0]] = wanted.pop(name)
            monitor.note(f'{study.name}: "{others[0]}" is read as the table {spec.name}.')
    for name, spec in wanted.items():
        found = [(file, layer) for stem, file, layer in present if key(stem) == name]
        if len(found) > 1:
            rivals = quoted(layer or file.name for file, layer in found)
            problem = f"The table {spec.name} is there more than once: {rivals}."
            raise InputError(problem, "Keep one.", source=str(study))
        for file, layer in found:
            tables[spec.name] = read_table(
                file, spec, replace(options, layer=layer), monitor=monitor
            )
    if not tables:
        names = ", ".join(spec.name for spec in wanted.values())
        remedy = f"Give a folder, a workbook or a GeoPackage with tables called {names}."
        raise InputError("This holds none of the study's tables.", remedy, source=str(study))
    if unused := [stem for stem, _, _ in present if key(stem) not in wanted]:
        monitor.note(f"{study.name}: Not read as tables of the study: {quoted(unused)}.")
    return tables
