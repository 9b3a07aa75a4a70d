"""Settings of the interpreter that keep the window's thread from long pauses."""

from __future__ import annotations

import gc
import itertools
import sys
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

# Qt gives up Python's lock at most calls. With the usual 5 ms to get it back from a drawing
# thread, laying out one panel would take seconds.
SWITCH_SECONDS = 0.0002
COLLECT_MS = 200
TICKS_TO_FULL = 300


def keep_responsive(owner: QObject, is_idle: Callable[[], bool]) -> None:
    """Collect garbage in small steps, and in full only now and then while nothing is going on.

    Doing it on the window's thread also keeps Qt's objects from being destroyed on another.
    """
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.freeze()
    gc.disable()
    ticks = itertools.count(1)

    def collect() -> None:
        gc.collect(2 if next(ticks) % TICKS_TO_FULL == 0 and is_idle() else 1)

    timer = QTimer(owner, interval=COLLECT_MS)
    timer.timeout.connect(collect)
    timer.start()
