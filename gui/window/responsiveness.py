"""Settings of the interpreter that keep the window's thread from long pauses."""

from __future__ import annotations

import gc
import itertools
import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

# Qt gives up Python's lock at most calls. With the usual 5 ms to get it back from a drawing
# thread, laying out one panel would take seconds.
SWITCH_SECONDS = 0.0002
COLLECT_MS = 200
TICKS_TO_FULL = 300


def keep_responsive(window: QWidget) -> None:
    """Collect garbage in small steps, and in full only now and then while the user is elsewhere.

    Doing it on the window's thread also keeps Qt's objects from being destroyed on another.
    """
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.freeze()
    gc.disable()
    ticks = itertools.count(1)

    def collect() -> None:
        gc.collect(
            2 if next(ticks) % TICKS_TO_FULL == 0 and QApplication.activeWindow() is None else 1
        )

    timer = QTimer(window, interval=COLLECT_MS)
    timer.timeout.connect(collect)
    timer.start()
