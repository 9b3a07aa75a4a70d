"""A queue of jobs for the solving process, with callbacks on the window's thread."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from geoplan.errors import GeoplanError, Stopped
from geoplan.monitor import Progress

from ..worker import POLL_MS
from .connection import Connection

# A job that nobody waits for may hold up the others this long; then its process is replaced.
GRACE_SECONDS = 3.0
_DIED = "The solver ended unexpectedly, perhaps for lack of memory. Your study is unharmed."


@dataclass(eq=False)
class Job:
    """`work(monitor, *arguments)` must be a function that the other process can import."""

    work: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    done: Callable[[Any], object] = lambda _: None
    failed: Callable[[GeoplanError], None] = lambda _: None
    previewed: Callable[[Any], None] = lambda _: None
    progress: Progress | None = None
    started: float | None = None
    stopping: bool = False
    dropped_at: float | None = None


class JobQueue(QObject):
    """Starts its process when first needed, and again if that has ended."""

    progressed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._connection: Connection | None = None
        self._waiting: list[Job] = []
        self._running: Job | None = None
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._collect)

    @property
    def busy(self) -> bool:
        return self._running is not None

    def submit(self, job: Job) -> Job:
        self._waiting.append(job)
        self._start_next()
        return job

    def stop(self, job: Job) -> None:
        """End the job with the best that it has. Asked twice, end it with nothing."""
        if job is self._running and self._connection is not None and not job.stopping:
            job.stopping = True
            self._connection.post("stop")
            self.progressed.emit()
        elif job is self._running or job in self._waiting:
            self.drop(job)
            if job is self._running:
                self._abandon()
            job.failed(Stopped())

    def drop(self, job: Job | None) -> None:
        """Nobody wants this job's answer any more."""
        if job in self._waiting:
            self._waiting.remove(job)
        elif job is not None and job is self._running and self._connection is not None:
            job.dropped_at = job.dropped_at or time.monotonic()
            self._connection.post("stop")

    def close(self) -> None:
        self._waiting.clear()
        self._abandon()

    def _abandon(self) -> None:
        if self._connection is not None:
            self._connection.kill()
        self._connection = self._running = None
        self._start_next()

    def _start_next(self) -> None:
        if self._running is not None:
            return
        if not self._waiting:
            self._timer.stop()
            return
        if self._connection is None or not self._connection.alive:
            self._connection = Connection()
        job = self._running = self._waiting.pop(0)
        job.started = time.monotonic()
        self._connection.post("run", job.work, job.arguments)
        self._timer.start()

    def _collect(self) -> None:
        job, link = self._running, self._connection
        while job is not None and link is not None and not link.inbox.empty():
            kind, value = link.inbox.get()
            if kind == "progress":
                job.progress = value
                self.progressed.emit()
                continue
            if kind == "preview":
                if job.dropped_at is None:
                    job.previewed(value)
                continue
            self._running = None
            self._start_next()
            if job.dropped_at is None and kind == "done":
                job.done(value)
            elif job.dropped_at is None:
                job.failed(value or GeoplanError(_DIED))
            return
        if job and job.dropped_at and time.monotonic() - job.dropped_at > GRACE_SECONDS:
            self._abandon()
