"""The one channel between long work and whoever waits for it."""

from __future__ import annotations

import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from geoplan.errors import GeoplanWarning, Stopped

__all__ = ["Monitor", "Progress"]

# Previews are at least this far apart, and take at most this share of a search's time.
_PREVIEW_SECONDS, _PREVIEW_SHARE = 0.5, 0.1


@dataclass(frozen=True)
class Progress:
    """What is being done; the share done and the search's state where they are known."""

    stage: str
    done: float | None = None
    objective: float | None = None
    gap: float | None = None


class Monitor:
    """Carries progress, warnings and notes out of a job, and Stop into it.

    A warning may change what the user believes; a note states a guess or a default that was used.
    Unless `quiet`, warnings are also raised as `GeoplanWarning`. Any thread may call `stop`.
    `on_preview` is given a `Result` of the best plan so far now and then, where a job has one.
    """

    def __init__(
        self,
        on_progress: Callable[[Progress], None] | None = None,
        *,
        quiet: bool = False,
        on_preview: Callable[[Any], None] | None = None,
    ) -> None:
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self._on_progress = on_progress
        self._quiet = quiet
        self._stop = threading.Event()
        self._on_preview = on_preview
        self._describe: Callable[[Any], object] | None = None
        self._unseen: list[object] = []
        self._next_preview = 0.0
        self._previewing = threading.Lock()

    def progress(
        self,
        stage: str,
        done: float | None = None,
        *,
        objective: float | None = None,
        gap: float | None = None,
    ) -> None:
        if self._on_progress is not None:
            self._on_progress(Progress(stage, done, objective, gap))
        if self._unseen and time.monotonic() >= self._next_preview:
            self._preview()

    def better_plan(self, plan: object) -> None:
        """A search has a new best plan, which it will not change. Any thread may call this.

        It costs nothing: the latest plan is looked at in a later call of `progress`, if at all.
        """
        if self._describe is not None:
            self._unseen = [plan]

    @contextmanager
    def previews(self, describe: Callable[[Any], object]) -> Iterator[None]:
        """Meanwhile `describe` turns better plans into previews, or into None to skip one."""
        self._describe = describe if self._on_preview else None
        self._next_preview = time.monotonic() + _PREVIEW_SECONDS
        try:
            yield
        finally:
            with self._previewing:
                self._describe, self._unseen = None, []

    def _preview(self) -> None:
        if not self._previewing.acquire(blocking=False):
            return
        try:
            began, unseen = time.monotonic(), self._unseen
            if unseen and self._describe and self._on_preview:
                if (preview := self._describe(unseen.pop())) is not None:
                    self._on_preview(preview)
                spent = time.monotonic() - began
                self._next_preview = began + max(_PREVIEW_SECONDS, spent / _PREVIEW_SHARE)
        finally:
            self._previewing.release()

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            if not self._quiet:
                warnings.warn(text, GeoplanWarning, stacklevel=3)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def stop(self) -> None:
        """Ask the job to end soon and keep the best plan that it has."""
        self._stop.set()

    @property
    def stopped(self) -> bool:
        return self._stop.is_set()

    def raise_if_stopped(self) -> None:
        """For steps with no partial result to keep, such as reading a file."""
        if self.stopped:
            raise Stopped

    def muted(self, *, obeying: bool = True) -> Monitor:
        """A monitor for an inner job, which reports nothing.

        It obeys this one's Stop, unless the job must finish for a stopped plan to be shown.
        """
        inner = Monitor(quiet=True)
        if obeying:
            inner._stop = self._stop
        return inner
