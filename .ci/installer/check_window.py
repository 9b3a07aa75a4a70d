"""Uses the installed window by its keys, from the Start menu's entry to an export."""

import json
import statistics
import subprocess
import time
from pathlib import Path

from under_wine import DRIVE, HOME, STUDIES, processes, start, until, wine

SHORTCUT = HOME / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/geoplan.lnk"


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout.strip()


def shown(title: str) -> str:
    return xdotool("search", "--onlyvisible", "--name", title).partition("\n")[0]


def press(title: str, *keys: str) -> None:
    window = until(lambda: shown(title), f"the window {title}")
    xdotool("windowactivate", "--sync", window)
    time.sleep(1)
    xdotool("key", "--delay", "300", *keys)


def screenshot(file: Path) -> None:
    time.sleep(2)
    subprocess.run(["import", "-window", "root", file], check=True)


def open_window() -> tuple[float, float]:
    """The seconds until the first card, and until the window."""
    began = time.monotonic()
    start("start", "/unix", SHORTCUT)
    until(lambda: shown("^Starting geoplan$"), "the first card")
    card = time.monotonic() - began
    until(lambda: shown("^geoplan$"), "the window")
    return card, time.monotonic() - began


def close() -> None:
    press("geoplan$", "ctrl+q")
    until(lambda: not any("Programs\\geoplan" in line for line in processes().values()), "its end")


def export_sites() -> Path:
    """Until the plan is there, the window answers with a box that says so."""

    def asks_for_a_name() -> str:
        press(" – geoplan$", "ctrl+e")
        until(lambda: shown("^Export: GeoJSON$") or shown("^geoplan$"), "a dialog")
        if shown("^geoplan$"):
            press("^geoplan$", "Escape")
        return shown("^Export: GeoJSON$")

    until(asks_for_a_name, "the plan")
    press("^Export: GeoJSON$", "Home", "C", "colon", "backslash", "Return")
    until((file := DRIVE / "sites.geojson").exists, "the export")
    return file.rename(STUDIES / file.name)


def check_window(pictures: Path, sites: list[str]) -> None:
    desktop = r"HKCU\Control Panel\Desktop"
    wine("reg", "add", desktop, "/v", "LogPixels", "/t", "REG_DWORD", "/d", 144, "/f")
    # Wine's own start is no part of the times.
    subprocess.run(["wineserver", "-w"], check=True)
    subprocess.run(["wineserver", "-p10"], check=True)
    start("wineboot").wait()
    first = open_window()
    screenshot(pictures / "start.png")
    press("^geoplan$", "alt+f", "x", "Return")
    features = json.loads(export_sites().read_bytes())["features"]
    assert sorted(feature["properties"]["id"] for feature in features) == sorted(sites)
    screenshot(pictures / "solved.png")
    press(" – geoplan$", "alt+h", "a")
    press("^About geoplan$", "Tab", "space")
    until(lambda: shown("^Licences$"), "the licences")
    screenshot(pictures / "licences.png")
    press("^Licences$", "Escape")
    close()
    later = []
    for _ in range(3):
        later.append(open_window())
        close()
    card, window = map(statistics.median, zip(*later, strict=True))
    print(f"  The first start: a card after {first[0]:.1f} s, the window after {first[1]:.1f} s.")
    print(f"  The median of three more: {card:.1f} s and {window:.1f} s.")
    print(f"  The screenshots, at 150% scaling, are in {pictures}.")
