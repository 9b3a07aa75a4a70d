"""Runs programs in the Wine prefix that WINEPREFIX names, and looks into it."""

import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

PREFIX = Path(os.environ["WINEPREFIX"])
DRIVE = PREFIX / "drive_c"
HOME = DRIVE / "users" / os.environ["USER"]
INSTALLED = HOME / "AppData/Local/Programs/geoplan"
# Wine links Documents to the Linux user's own.
STUDIES = HOME / "Łódź studies"
PATIENCE_SECONDS = 120


def wine(*words: object, code: int = 0, **environment: str) -> str:
    """What the program printed, on both streams unless it succeeded."""
    done = subprocess.run(
        ["wine", *map(str, words)],
        cwd=STUDIES,
        env={**os.environ, **environment},
        input=b"",
        capture_output=True,
        timeout=PATIENCE_SECONDS * 2,
    )
    said = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == code, f"{words} ended with {done.returncode}:\n{said}"
    return said if code else done.stdout.decode(errors="replace")


def start(*words: object) -> subprocess.Popen[bytes]:
    """With no pipes, which the Wine desktop that it starts would inherit and hold open."""
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    return subprocess.Popen(["wine", *map(str, words)], cwd=STUDIES, **streams)


def windows_path(path: Path) -> str:
    return "C:\\" + str(path.relative_to(DRIVE)).replace("/", "\\")


def until(condition: Callable[[], Any], awaited: str) -> Any:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Waited in vain for {awaited}."
        time.sleep(0.05)
    return found


def processes() -> dict[int, str]:
    """The command lines of this prefix's processes, by their Linux ids."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            if b"WINEPREFIX=%s\0" % bytes(PREFIX) in (folder / "environ").read_bytes():
                found[int(folder.name)] = (folder / "cmdline").read_text(errors="replace")
        except OSError:
            continue
    return found


def files_in(folder: Path) -> set[Path]:
    return {Path(parent, name) for parent, _, names in os.walk(folder) for name in names}
