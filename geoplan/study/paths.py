"""The files that scenarios name, such as roads, so that a study can move between machines."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import replace
from importlib import resources
from pathlib import Path, PureWindowsPath

from geoplan.analyses import get_analysis
from geoplan.analyses.options import is_download
from geoplan.errors import InputError
from geoplan.study.study import Scenario

# A file that comes with geoplan is named like "geoplan:roads/helsinki.osm.pbf".
BUNDLED = "geoplan:"
# Shares (\\host, //host, \??\UNC), URLs, GDAL's virtual paths and automounted hosts.
_REMOTE = re.compile(r"[\\/]{2}|[\\/]\?\?|[a-z][a-z0-9+.-]+://|/vsi|/net/", re.IGNORECASE)


def data_folder() -> Path:
    return Path(str(resources.files("geoplan_data")))


def is_remote(value: str) -> bool:
    """Judged by the text alone: merely looking for such a file can contact its host."""
    return any(_REMOTE.match(text) for text in (value.strip(), os.path.normpath(value.strip())))


def file_options(scenario: Scenario) -> dict[str, str]:
    """The scenario's options that name a file."""
    declared = get_analysis(scenario.analysis).options
    names = [option.name for option in declared if option.kind == "file"]
    return {name: str(scenario.options[name]) for name in names if scenario.options.get(name)}


def map_files(scenario: Scenario, change: Callable[[str], str]) -> Scenario:
    """The scenario with `change` applied to each file on this machine that it names."""
    changed = {
        name: change(value)
        for name, value in file_options(scenario).items()
        if not is_download(value) and not is_remote(value)
    }
    return replace(scenario, options={**scenario.options, **changed})


def real_path(value: str) -> str:
    """Where a bundled file is on this machine; any other value as it is."""
    if not value.startswith(BUNDLED):
        return value
    inside = PureWindowsPath(value.removeprefix(BUNDLED))
    if inside.anchor or ".." in inside.parts:
        raise InputError("No such file comes with geoplan.", "Choose the file again.", value=value)
    return str(data_folder().joinpath(*inside.parts))


def portable_path(value: str, folder: Path) -> str:
    """As it is saved: bundled, or relative where the file lies within the study's folder."""
    if value.startswith(BUNDLED):
        return value
    path = Path(value).resolve()
    for root, prefix in ((data_folder().resolve(), BUNDLED), (folder.resolve(), "")):
        if path.is_relative_to(root):
            return prefix + path.relative_to(root).as_posix()
    return value if PureWindowsPath(value).drive else str(path)


def found_path(value: str, folder: Path) -> str:
    """As it is opened: where it was, or else beside the study. It need not exist."""
    if value.startswith(BUNDLED):
        return value
    written = Path(value) if PureWindowsPath(value).drive else folder.absolute() / value
    for path in (written, folder.absolute() / PureWindowsPath(value).name):
        if os.path.isfile(path):  # noqa: PTH113 - unlike Path.is_file, it never raises
            return str(path)
    return str(written)
