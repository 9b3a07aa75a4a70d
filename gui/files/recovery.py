"""A copy of unsaved work, kept up to date, that outlives a crash."""

from __future__ import annotations

import contextlib
import shutil
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import platformdirs
from PySide6.QtCore import QLockFile, QObject, QTimer

from geoplan.errors import GeoplanError
from geoplan.study import Study

from ..session import Session
from ..solving import jobs
from ..solving.job_queue import Job, JobQueue

DELAY_MS = 2000
COPY, ORIGIN = "study.gpkg", "origin.txt"


def recovery_folder() -> Path:
    return platformdirs.user_state_path("geoplan", appauthor=False) / "recovery"


@dataclass(frozen=True)
class RecoveryCopy:
    """The unsaved work of a window that has ended."""

    folder: Path

    @property
    def copy(self) -> Path:
        return self.folder / COPY

    @property
    def origin(self) -> Path | None:
        """The file that the study had been saved in."""
        with contextlib.suppress(OSError, ValueError):
            if text := (self.folder / ORIGIN).read_text(encoding="utf-8"):
                return Path(text)
        return None

    @property
    def time(self) -> datetime:
        return datetime.fromtimestamp(self.copy.stat().st_mtime)

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def abandoned_copies() -> Iterator[RecoveryCopy]:
    """A window that is still open holds the lock on its folder."""
    for folder in sorted(recovery_folder().glob("*/")):
        if (lock := _lock(folder)) is not None:
            lock.unlock()
            if (folder / COPY).exists():
                yield RecoveryCopy(folder)
            else:
                RecoveryCopy(folder).discard()


class Recovery(QObject):
    """Writes through a process of its own, so that neither the window nor a solve waits."""

    def __init__(self, session: Session, queue: JobQueue, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._queue = session, queue
        self._held: tuple[RecoveryCopy, QLockFile] | None = None
        self._copied: Study | None = None
        self._job: Job | None = None
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._write)
        session.changed.connect(self._follow)

    @property
    def busy(self) -> bool:
        return self._job is not None or self._timer.isActive()

    def adopt(self, recovery_copy: RecoveryCopy) -> None:
        """Keep recovered work in its folder, so that it is never without a copy."""
        self.clear()
        if (lock := _lock(recovery_copy.folder)) is not None:
            self._held, self._copied = (recovery_copy, lock), self._session.study

    def clear(self) -> None:
        self._timer.stop()
        if self._job is not None:
            self._queue.close()
        if self._held is not None:
            self._held[1].unlock()
            self._held[0].discard()
        self._held = self._copied = self._job = None

    def _follow(self) -> None:
        if not self._session.document.modified:
            self.clear()
        elif self._session.study is not self._copied and not self.busy:
            self._timer.start()

    def _write(self) -> None:
        document = self._session.document
        self._copied = document.study
        try:
            recovery_copy = self._own_folder()
            (recovery_copy.folder / ORIGIN).write_text(str(document.path or ""), encoding="utf-8")
        except OSError as error:
            self._ended(GeoplanError(str(error)))
            return
        job = Job(jobs.save, (document.study, recovery_copy.copy), self._ended, self._ended)
        self._job = self._queue.submit(job)

    def _ended(self, error: GeoplanError | None) -> None:
        self._job = None
        if error is not None:
            self._session.message.emit(f"Save your study soon: no recovery copy was made. {error}")
        self._follow()

    def _own_folder(self) -> RecoveryCopy:
        if self._held is None:
            folder = recovery_folder() / uuid.uuid4().hex
            folder.mkdir(mode=0o700, parents=True)
            if (lock := _lock(folder)) is None:
                raise OSError(f"{folder} cannot be locked")
            self._held = (RecoveryCopy(folder), lock)
        return self._held[0]


def _lock(folder: Path) -> QLockFile | None:
    lock = QLockFile(str(folder / "lock"))
    lock.setStaleLockTime(0)  # Stale only once its process has ended, however old it is.
    return lock if lock.tryLock(0) else None
