"""Work off the window's thread, where only the latest request's answer counts."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from geoplan.monitor import Monitor

POLL_MS = 10


@dataclass(frozen=True)
class _Job:
    work: Callable[[Monitor], Any]
    done: Callable[[Any], None] | None
    failed: Callable[[Exception], None] | None
    monitor: Monitor


class Worker(QObject):
    """Runs one job at a time on a thread, and calls back on the window's thread.

    A new job stops the running one, whose answer is dropped. The thread touches no Qt object, so
    the worker may be deleted at any time.
    """

    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._wanted: _Job | None = None
        self._running: _Job | None = None
        self._answers: queue.SimpleQueue[tuple[Any, Exception | None]] = queue.SimpleQueue()
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._collect)

    @property
    def busy(self) -> bool:
        return self._wanted is not None

    def submit(
        self,
        work: Callable[[Monitor], Any],
        done: Callable[[Any], None] | None = None,
        failed: Callable[[Exception], None] | None = None,
    ) -> None:
        """Run `work(monitor)`, then `done(answer)` or `failed(error)`."""
        self._want(_Job(work, done, failed, Monitor(quiet=True)))
        if self._running is None:
            self._start()

    def cancel(self) -> None:
        self._want(None)

    def _want(self, job: _Job | None) -> None:
        before, self._wanted = self._wanted, job
        if before is not None:
            before.monitor.stop()
        if (before is None) != (job is None):
            self.busy_changed.emit(self.busy)

    def _start(self) -> None:
        self._running = self._wanted
        if self._running is None:
            self._timer.stop()
            return
        threading.Thread(target=_run, args=(self._running, self._answers), daemon=True).start()
        self._timer.start()

    def _collect(self) -> None:
        if self._answers.empty():
            return
        (answer, error), job = self._answers.get(), self._running
        current = job is self._wanted
        if current:
            self._wanted = None
        self._start()
        if job is None or not current:
            return
        self.busy_changed.emit(False)
        if error is None:
            if job.done is not None:
                job.done(answer)
        elif job.failed is not None:
            job.failed(error)
        else:
            raise error


def _run(job: _Job, answers: queue.SimpleQueue[tuple[Any, Exception | None]]) -> None:
    try:
        answers.put((job.work(job.monitor), None))
    except Exception as error:
        answers.put((None, error))
