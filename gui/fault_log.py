"""A log of unexpected faults that a user can pass on.

It holds versions, kinds of error and lines of code. An error's message may quote a cell, and a
file's path holds the user's name, so neither is written.
"""

from __future__ import annotations

import platform
import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path

import platformdirs

from geoplan import __version__

MOST_FAULTS = 20
MOST_CALLS = 40


def record(error: BaseException) -> None:
    """The window and its solving process both write here."""
    entries = [_entry(error), *filter(None, read().split("\n\n"))]
    with suppress(OSError):
        _file().parent.mkdir(parents=True, exist_ok=True)
        _file().write_text("\n\n".join(entries[:MOST_FAULTS]), encoding="utf-8")


def read() -> str:
    """The latest fault comes first."""
    try:
        return _file().read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _file() -> Path:
    return platformdirs.user_state_path("geoplan", appauthor=False) / "faults.log"


def _entry(error: BaseException) -> str:
    lines: list[str] = []
    packages: set[str] = set()
    for position, link in enumerate(_chain(error)):
        lines.append(f"{'after ' * bool(position)}{type(link).__qualname__}")
        for frame, line in list(traceback.walk_tb(link.__traceback__))[-MOST_CALLS:]:
            module = str(frame.f_globals.get("__name__"))
            packages.add(module.partition(".")[0])
            lines.append(f"  {module}, line {line}, in {frame.f_code.co_qualname}")
    versions = [f"geoplan {__version__}", f"Python {platform.python_version()}"]
    for name in sorted(packages - {"geoplan"}):
        if version := getattr(sys.modules.get(name), "__version__", None):
            versions.append(f"{name} {version}")
    system = f"{platform.system()} {platform.release()} {platform.machine()}"
    return "\n".join([f"{time.strftime('%Y-%m-%d %H:%M')}, {system}", ", ".join(versions), *lines])


def _chain(error: BaseException | None) -> list[BaseException]:
    chain: list[BaseException] = []
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    return chain
