"""The bundled examples, and folders like them: CSV tables beside an example.toml."""

from __future__ import annotations

import shutil
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geoplan.analyses import get_analysis
from geoplan.errors import InputError, OutputError
from geoplan.study.paths import BUNDLED, data_folder, file_options, found_path, map_files, real_path
from geoplan.study.study import Scenario, Study

if TYPE_CHECKING:
    from pandas import DataFrame

DESCRIPTION = "example.toml"


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    description: str


def list_examples() -> list[Example]:
    """The bundled examples, the default one first."""
    found = [
        (path.parent.name, _described(path.parent))
        for path in (data_folder() / "examples").glob(f"*/{DESCRIPTION}")
    ]
    found.sort(key=lambda pair: (pair[1].get("order", 99), pair[0]))
    return [Example(name, about["title"], about["description"].strip()) for name, about in found]


def load_example(name: str) -> Study:
    """A bundled example, not yet solved."""
    return read_folder(_folder(name), bundled=True)


def copy_example(name: str, target: str | Path) -> list[Path]:
    """Write an example's files into a folder, or its tables into one .xlsx workbook.

    Its roads file, if it has one, goes beside them. A file that differs is never overwritten.
    """
    folder, target = _folder(name), Path(target)
    as_workbook = target.suffix.lower() == ".xlsx"
    tables = sorted(folder.glob("*.csv"))
    sources = [] if as_workbook else [*tables, folder / DESCRIPTION]
    for scenario in _scenarios(_described(folder)):
        sources += [Path(real_path(BUNDLED + file)) for file in file_options(scenario).values()]
    place = target.parent if as_workbook else target
    copies = {place / source.name: source for source in sources}
    try:
        taken = [target] if as_workbook and target.exists() else []
        taken += [new for new, old in copies.items() if _differs(new, old)]
        if taken:
            raise OutputError(f"{taken[0]} already exists. Choose another place for the copy.")
        place.mkdir(parents=True, exist_ok=True)
        for copy, source in copies.items():
            shutil.copyfile(source, copy)
    except OSError as error:
        raise OutputError(f"The example cannot be copied to {target}: {error.strerror}.") from error
    if not as_workbook:
        return list(copies)
    from geoplan.report import write_workbook

    write_workbook({path.stem: _as_typed(path) for path in tables}, target)
    return [target, *copies]


def read_folder(folder: Path, *, bundled: bool = False) -> Study:
    from geoplan.tables import read_table
    from geoplan.tables.schema import ReadOptions, TableSpec

    about = _described(folder)
    try:
        scenarios = _scenarios(about)
        texts = {key: str(about.get(key, "")).strip() for key in ("title", "description")}
        credits = tuple(str(credit) for credit in about.get("credits", ()))
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            "A scenario is not complete.",
            "Give each [[scenarios]] a name and an analysis.",
            source=str(folder / DESCRIPTION),
        ) from error
    uses: dict[str, tuple[TableSpec, ReadOptions]] = {}
    for scenario in scenarios:
        reading = ReadOptions(plane=scenario.options.get("distance") == "plane")
        for wanted in get_analysis(scenario.analysis).inputs:
            uses.setdefault(scenario.table_for(wanted.name), (wanted.spec, reading))
    files = {path.stem: path for path in sorted(folder.glob("*.csv"))}
    for name in files:
        uses.setdefault(name, (TableSpec(name, "", located="optional"), ReadOptions()))

    def located(value: str) -> str:
        return BUNDLED + value if bundled else found_path(value, folder)

    return Study(
        {name: read_table(files[name], *use) for name, use in uses.items() if name in files},
        tuple(map_files(scenario, located) for scenario in scenarios),
        title=texts["title"],
        description=texts["description"],
        credits=credits,
    )


def _folder(name: str) -> Path:
    names = [example.name for example in list_examples()]
    if name not in names:
        raise InputError(f'There is no example "{name}".', f"Use one of: {', '.join(names)}.")
    return data_folder() / "examples" / name


def _described(folder: Path) -> dict[str, Any]:
    path = folder / DESCRIPTION
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(
            f"This file cannot be read ({error}).", "Mend it, or copy it again.", source=str(path)
        ) from error


def _scenarios(about: Mapping[str, Any]) -> list[Scenario]:
    return [
        Scenario(
            str(entry["name"]),
            str(entry["analysis"]),
            dict(entry.get("options", {})),
            {key: str(name) for key, name in dict(entry.get("tables", {})).items()},
        )
        for entry in about["scenarios"]
    ]


def _differs(copy: Path, source: Path) -> bool:
    return copy.exists() and copy.read_bytes() != source.read_bytes()


def _as_typed(path: Path) -> DataFrame:
    """A bundled CSV with numbers as numbers; ids, and codes such as 007, stay text."""
    import pandas as pd

    frame = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])
    for name, cells in frame.items():
        if name != "id" and cells.dropna().str.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?").all():
            frame[name] = pd.to_numeric(cells)
    return frame
