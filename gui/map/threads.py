"""What the drawing threads must do to share Qt and the interpreter with the window."""

from __future__ import annotations

import atexit
import threading
import time

from PySide6 import QtCore, QtGui

from geoplan.monitor import Monitor

# Held while a thread paints. At exit it is taken for good, so none paints on while Qt is unloaded.
PAINTING = threading.Lock()
atexit.register(PAINTING.acquire, timeout=5)


def _make_qt_classes() -> None:
    """PySide makes a class at its first use, and crashes if two threads come to it at once."""
    for module in (QtCore, QtGui):
        for name in dir(module):
            getattr(module, name)


_make_qt_classes()


def yield_to_window(monitor: Monitor) -> None:
    """Let the window's thread run, as Qt's drawing calls keep the interpreter's lock."""
    monitor.raise_if_stopped()
    time.sleep(0)
