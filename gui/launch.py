"""Starts the window, or says what this machine lacks. Qt alone would abort without a remedy."""

from __future__ import annotations

import ctypes
import os
import re
import signal
import sys
from pathlib import Path
from typing import Any

from geoplan.errors import GeoplanError

BAD_SETUP = 2
NO_DISPLAY = (
    "There is no display to open the window on. Run it on a desktop, or connect with `ssh -X`. "
    "Every analysis also works with no window: see `geoplan --help`."
)
# Where the package's name does not follow from the library's: (Debian, Fedora).
_PACKAGES = {
    "libEGL": ("libegl1", "mesa-libEGL"),
    "libGL": ("libgl1", "mesa-libGL"),
    "libglib-2.0": ("libglib2.0-0", "glib2"),
    "libgthread-2.0": ("libglib2.0-0", "glib2"),
    "libxcb-cursor": ("libxcb-cursor0", "xcb-util-cursor"),
}


def main(study_path: str | None = None) -> int:
    check_machine()
    from PySide6.QtCore import QTimer, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    qInstallMessageHandler(_explain_abort)
    application = QApplication(["geoplan"])
    qInstallMessageHandler(None)
    application.setApplicationName("geoplan")

    from .splash import show_splash

    splash = show_splash()  # The next import takes seconds.
    from .window.main_window import MainWindow
    from .window.responsiveness import keep_responsive

    window = MainWindow()
    sys.excepthook = lambda _kind, error, _trace: window.report_fault(error)
    # Ctrl+C in the terminal ends it like a crash, so unsaved work can be recovered.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    keep_responsive(window)
    window.show()
    splash.finish(window)
    QTimer.singleShot(0, lambda: window.begin(Path(study_path) if study_path else None))
    return application.exec()


def check_machine() -> None:
    linux, chosen = sys.platform.startswith("linux"), os.environ.get("QT_QPA_PLATFORM", "")
    wayland = bool(os.environ.get("WAYLAND_DISPLAY"))
    if linux and not (chosen or wayland or os.environ.get("DISPLAY")):
        raise GeoplanError(NO_DISPLAY)
    try:
        from PySide6 import QtCore, QtWidgets  # noqa: F401 - loading it is the check

        plugins = QtCore.QLibraryInfo.path(QtCore.QLibraryInfo.LibraryPath.PluginsPath)
        xcb = Path(plugins, "platforms", "libqxcb.so")
        if linux and (chosen == "xcb" or not (chosen or wayland)) and xcb.exists():
            ctypes.CDLL(str(xcb))
    except (ImportError, OSError) as error:
        raise GeoplanError(what_to_install(str(error))) from error


def what_to_install(complaint: str) -> str:
    """From the loader's complaint."""
    missing = re.search(r"(lib[\w.+-]+?)\.so\.(\d+): cannot open", complaint)
    if missing is None:
        return (
            f"Qt, which draws the window, cannot be loaded ({complaint}). "
            "Install it with `pip install --force-reinstall pyside6-essentials`."
        )
    name, version = missing.groups()
    file = f"{name}.so.{version}"
    dash = "-" if name[-1].isdigit() or name.endswith("-x11") else ""
    debian, fedora = _PACKAGES.get(name, (f"{name}{dash}{version}".lower(), f"'{file}()(64bit)'"))
    return (
        f"The window needs the system library {file}. Install it with "
        f"`sudo apt install {debian}` (Debian, Ubuntu) or `sudo dnf install {fedora}` (Fedora)."
    )


def _explain_abort(kind: Any, _context: Any, text: str) -> None:
    from PySide6.QtCore import QtMsgType

    if kind == QtMsgType.QtFatalMsg:
        shown = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("DISPLAY") or "none"
        print(f"Error: Qt could not use the display ({shown}). {NO_DISPLAY}", file=sys.stderr)
        sys.stderr.flush()
        os._exit(BAD_SETUP)
    # Qt blames this library for any failure, though `check_machine` has loaded it.
    if "xcb-cursor" not in text:
        print(text, file=sys.stderr)
