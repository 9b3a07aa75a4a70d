"""What the two launchers run. This package exists only in the Windows build."""

from __future__ import annotations

import ctypes
import os
import sys
from pathlib import Path

# A GIS sets these for its own copies of the libraries, which do not match ours.
FOREIGN = (
    *("GDAL_DATA", "GDAL_DRIVER_PATH", "PROJ_DATA", "PROJ_LIB"),
    *("QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH", "QT_API"),
)


def prepare() -> None:
    """Set up this process, and through its environment those that it starts."""
    import platformdirs

    sys.executable = sys._base_executable = str(Path(sys.prefix, "python.exe"))
    for name in FOREIGN:
        os.environ.pop(name, None)
    os.environ.update(
        # The kernels come compiled, for the oldest processor that NumPy runs on.
        NUMBA_CPU_NAME="x86-64-v2",
        NUMBA_CPU_FEATURES="+sse4.2",
        NUMBA_CACHE_LOCATOR_CLASSES="geoplan_bundle.kernel_cache.BesideTheSource",
        NUMBA_CACHE_DIR="",
        # Where the uninstaller finds it.
        MPLCONFIGDIR=str(platformdirs.user_cache_path("geoplan", appauthor=False) / "matplotlib"),
    )


def command() -> None:
    prepare()
    from geoplan.cli import main

    sys.argv[0] = "geoplan"
    sys.exit(main())


def window() -> None:
    """There is no console, so a failure to start is told in a box."""
    try:
        prepare()
        from geoplan_gui.launch import main

        sys.exit(main(*sys.argv[1:2]))
    except Exception as error:
        text = (
            f"geoplan could not start ({type(error).__name__}: {error}).\n\n"
            "It needs Windows 10 or later. If you have that, install geoplan again."
        )
        ctypes.windll.user32.MessageBoxW(None, text, "geoplan", 0x10)
        raise
