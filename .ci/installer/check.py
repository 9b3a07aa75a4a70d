"""Installs, uses, upgrades and uninstalls geoplan in a fresh Wine prefix, as a user would.

It runs on a Linux Python that has geoplan too, and compares the results of the two.
"""

import json
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
import traceback
from pathlib import Path
from typing import Any

from check_window import SHORTCUT, check_window
from under_wine import (
    DRIVE,
    HOME,
    INSTALLED,
    PREFIX,
    STUDIES,
    files_in,
    processes,
    start,
    until,
    windows_path,
    wine,
)

from geoplan.study import copy_example, load_example, save_study

DIST, PICTURES = (Path(word).resolve() for word in sys.argv[1:3])
(SETUP,), (PORTABLE,) = DIST.glob("*-setup.exe"), DIST.glob("*-portable.zip")
COMMAND = INSTALLED / "bin/geoplan.exe"
TOWNS = "locate poland/customers.csv --sites poland/sites.csv --weight population"
STREETS = "locate points/customers.csv --sites points/sites.csv --weight households --open 5"
COMPARED = (
    "demo -o out",
    f"{STREETS} --roads helsinki.osm.pbf",
    f"{STREETS} --roads Łódź/streets.osm --measure minutes",
    f"{TOWNS} --vary open=1..6 --workers 2",
    "run 'saved on Linux.gpkg' --save",
)
# With every town a candidate, these need the compiled searches.
COMPILED = (
    "locate poland/customers.csv --weight population --open 12",
    "locate poland/customers.csv --weight population --open 8 --model max-cover --radius 70",
)
# Longer than NSIS's own strings.
LONG_PATH = ";".join(rf"%USERPROFILE%\tool {number}" for number in range(60))


def geoplan(line: str, command: Path = COMMAND, **settings: Any) -> str:
    return wine(command, *shlex.split(line), **settings)


def on_linux(line: str) -> Any:
    command = [sys.executable, "-P", "-m", "geoplan", *shlex.split(line), "--json"]
    return json.loads(subprocess.run(command, cwd=STUDIES, capture_output=True, check=True).stdout)


def compare(linux: Any, windows: Any, place: str) -> None:
    if isinstance(linux, dict):
        assert linux.keys() == windows.keys(), place
        for key in linux.keys() - {"seconds"}:
            compare(linux[key], windows[key], f"{place}, {key}")
    elif isinstance(linux, list):
        for pair in zip(linux, windows, strict=True):
            compare(*pair, place)
    elif isinstance(linux, float):
        assert math.isclose(linux, windows, rel_tol=1e-9, abs_tol=1e-9), (place, linux, windows)
    else:
        assert linux == windows, (place, linux, windows)


def user_path() -> str:
    """From Wine's own file, because `reg query` prints in a code page that lacks "Ł"."""
    subprocess.run(["wineserver", "-w"], check=True)
    (value,) = re.findall(
        r'^"Path"=str\(2\):"(.*)"', (PREFIX / "user.reg").read_text(), re.M | re.I
    )
    return re.sub(r"\\(\\|x[0-9a-f]{1,4})", lambda m: chr(int(m[1][1:] or "5c", 16)), value)


def make_studies() -> None:
    import osmium

    copy_example("poland", STUDIES / "poland")
    copy_example("collection-points", STUDIES / "points")
    save_study(load_example("poland"), STUDIES / "saved on Linux.gpkg")
    roads = shutil.copy("data/roads/helsinki.osm.pbf", STUDIES)
    (STUDIES / "Łódź").mkdir()
    with osmium.SimpleWriter(STUDIES / "Łódź/streets.osm") as writer:
        for element in osmium.FileProcessor(roads):
            writer.add(element)


def it_installs_silently() -> None:
    assert not list(DRIVE.rglob("python*"))
    wine("reg", "add", r"HKCU\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", LONG_PATH)
    wine(SETUP, "/S", "/PATH")
    assert SHORTCUT.exists()
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in (INSTALLED / "LICENCES.txt").read_text()
    assert user_path() == f"{LONG_PATH};{windows_path(COMMAND.parent)}"
    # What another Python or a GIS has set must not matter.
    foreign = dict.fromkeys(("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "GDAL_DATA"), r"C:\windows")
    # Wine reads only the start of a long PATH, so it is given the folder that was added.
    added = windows_path(COMMAND.parent)
    assert "poland" in wine("cmd", "/c", "geoplan demo --list", WINEPATH=added, **foreign)


def the_window_solves_and_exports() -> None:
    with subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL) as manager:
        try:
            check_window(PICTURES, [site["id"] for site in on_linux("demo")["sites"]])
        finally:
            manager.terminate()


def the_results_are_those_of_linux() -> None:
    for line in COMPARED:
        compare(on_linux(line), json.loads(geoplan(f"{line} --json")), line)
    # It was last saved under Wine.
    compare(on_linux("demo")["sites"], on_linux("run 'saved on Linux.gpkg'")["sites"], "reopened")
    assert "Łódź" in geoplan(f"{TOWNS} --open 40")


def nothing_is_compiled(command: Path = COMMAND) -> None:
    for line in COMPILED:
        said = geoplan(line, command, NUMBA_DEBUG_CACHE="1")
        assert "data loaded" in said and "saved" not in said, said


def files_are_safe() -> None:
    (PREFIX / "dosdevices/unc/office").mkdir(parents=True)
    (PREFIX / "dosdevices/unc/office/plans").symlink_to(STUDIES)
    geoplan(r"run '\\office\plans\saved on Linux.gpkg' --save -o '\\office\plans\shared'")
    assert all(file.stat().st_mode & 0o004 for file in files_in(STUDIES / "shared"))
    (STUDIES / "forbidden").mkdir(mode=0o555)
    said = geoplan("demo -o forbidden", code=2)
    assert "could not be written" in said
    (rescued,) = HOME.glob("Temp/geoplan-*")  # The result that geoplan kept for the user instead.
    rescued.rename(STUDIES / "rescued")
    before = (STUDIES / "poland/sites.csv").read_bytes()
    geoplan("matrix poland/customers.csv poland/sites.csv -o POLAND/SITES.CSV", code=2)
    assert (STUDIES / "poland/sites.csv").read_bytes() == before


def a_running_sweep_holds_off_the_installer_and_takes_its_workers_along() -> None:
    def workers() -> list[int]:
        return [pid for pid, line in processes().items() if "loky" in line and "--mul" in line]

    line = f"{TOWNS} --open 8 --robustness 10000 --spread 0.5 --workers 2"
    with start(COMMAND, *line.split()) as sweep:
        try:
            until(lambda: len(workers()) == 2, "the workers")
            assert start(SETUP, "/S").wait() == 2
            time.sleep(20)  # By then they are at work.
            assert len(workers()) == 2
        finally:
            sweep.kill()
    until(lambda: not workers(), "the workers to end")


def it_upgrades_in_place() -> None:
    (stale := INSTALLED / "runtime/Lib/site-packages/geoplan/dropped.py").touch()
    shutil.copy(STUDIES / "saved on Linux.gpkg", INSTALLED / "mine.gpkg")
    before = user_path()
    wine(SETUP, "/S")
    assert not stale.exists() and user_path() == before
    geoplan(f"run '{windows_path(INSTALLED / 'mine.gpkg')}'")


def it_uninstalls(at_first: set[Path]) -> None:
    own = files_in(STUDIES) | {INSTALLED / "mine.gpkg"}
    wine(INSTALLED / "uninstall.exe", "/S")
    assert user_path() == LONG_PATH
    assert "Uninstall\\\\geoplan" not in (PREFIX / "user.reg").read_text()
    # The uninstaller runs from a copy of itself in the folder for temporary files.
    left = {file for file in files_in(DRIVE) - at_first if file.parent.suffix != ".tmp"}
    assert left == own, left ^ own


def the_portable_copy_runs_from_a_read_only_folder() -> None:
    # Another time zone gives the files other dates.
    subprocess.run(["unzip", "-q", PORTABLE, "-d", STUDIES], env={**os.environ, "TZ": "JST-9"})
    subprocess.run(["chmod", "-R", "a-w", STUDIES / "geoplan"], check=True)
    try:
        nothing_is_compiled(command := STUDIES / "geoplan/bin/geoplan.exe")
        line = f"{COMPARED[1]} -o portable"
        compare(on_linux(line), json.loads(geoplan(f"{line} --json", command)), line)
    finally:
        subprocess.run(["chmod", "-R", "u+w", STUDIES / "geoplan"], check=True)


def main() -> None:
    at_first = files_in(DRIVE)
    make_studies()
    failed = False
    for check, *arguments in (
        (it_installs_silently,),
        (the_window_solves_and_exports,),
        (nothing_is_compiled,),
        (the_results_are_those_of_linux,),
        (files_are_safe,),
        (a_running_sweep_holds_off_the_installer_and_takes_its_workers_along,),
        (it_upgrades_in_place,),
        (it_uninstalls, at_first),
        (the_portable_copy_runs_from_a_read_only_folder,),
    ):
        began = time.monotonic()
        try:
            check(*arguments)
            outcome = "passed"
        except Exception:
            traceback.print_exc()
            outcome, failed = "FAILED", True
        name = check.__name__.replace("_", " ")
        print(f"{outcome}: {name} ({time.monotonic() - began:.0f} s)", flush=True)
    sys.exit(failed)


if __name__ == "__main__":
    main()
