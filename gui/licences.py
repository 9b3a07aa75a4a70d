"""The licences of geoplan, its data and the packages that are installed with it."""

from __future__ import annotations

import csv
import re
import sys
from collections.abc import Iterator
from importlib import metadata, resources
from pathlib import Path

DATA = ("basemap", "gazetteer", "roads")
# Here the Windows build puts the texts that come with no package, such as Python's own.
FURTHER_TEXTS = Path(sys.prefix, "licences")
_NAMED_SO = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)
_CODE = (".py", ".pyc", ".pyi")


def licence_texts() -> str:
    return "\n\n".join(f"{'=' * 78}\n{title}\n{'=' * 78}\n\n{text}" for title, text in _sections())


def licence_files(package: metadata.Distribution) -> list[Path]:
    """Also those of the libraries and fonts that it carries."""
    # `package.files` would look for each of many thousand files on the disk.
    record = csv.reader(filter(_NAMED_SO.search, (package.read_text("RECORD") or "").splitlines()))
    paths = (Path(str(package.locate_file(row[0]))) for row in record)
    return [path for path in paths if path.suffix not in _CODE and path.is_file()]


def _sections() -> Iterator[tuple[str, str]]:
    packages = {name: each for each in metadata.distributions() if (name := each.name)}
    if own := packages.pop("geoplan", None):
        yield _section(own)
    for name in DATA:
        notes = resources.files("geoplan_data").joinpath(f"{name}/README.md")
        yield f"geoplan's data: {name}", notes.read_text(encoding="utf-8").strip()
    for file in sorted(FURTHER_TEXTS.glob("*.txt")):
        yield file.stem, _read(file)
    for name in sorted(packages, key=str.lower):
        yield _section(packages[name])


def _section(package: metadata.Distribution) -> tuple[str, str]:
    texts = dict.fromkeys(map(_read, licence_files(package)))
    fields = package.metadata
    stated = "".join(fields.get_all("License-Expression") or fields.get_all("License") or ())
    return f"{package.name} {package.version}", "\n\n".join(filter(None, {stated: None, **texts}))


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace").strip()
