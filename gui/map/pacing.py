"""Manners for the threads that draw."""

from __future__ import annotations

import atexit
import threading
import time

from geoplan.monitor import Monitor

# Held while a thread paints. At exit it is taken for good, so none paints on while Qt is unloaded.
PAINTING = threading.Lock()
atexit.register(PAINTING.acquire, timeout=5)


def breathe(monitor: Monitor) -> None:
    """Let the window's thread run, as Qt's drawing calls keep the interpreter's lock."""
    monitor.raise_if_stopped()
    time.sleep(0)
