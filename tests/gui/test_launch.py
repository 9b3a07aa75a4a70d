import os
import subprocess
import sys

import pytest
from geoplan_gui.launch import what_to_install

from geoplan.cli import main

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="others always have a display")


@on_linux
def test_with_no_display_the_command_says_what_to_do(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main(["gui"]) == 2
    assert "no display" in capsys.readouterr().err


def test_when_qt_cannot_start_it_does_not_abort():
    environment = {**os.environ, "QT_QPA_PLATFORM": "none such"}
    command = [sys.executable, "-m", "geoplan", "gui"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 2 and "geoplan --help" in done.stderr


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libxcb-cursor.so.0", "libxcb-cursor0"),
        ("libEGL.so.1", "libegl1"),
        ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libxcb-icccm.so.4", "libxcb-icccm4"),
    ],
)
def test_a_missing_library_is_named_with_its_package(library, package):
    complaint = f"{library}: cannot open shared object file: No such file or directory"
    assert f"apt install {package}`" in what_to_install(complaint)
