"""The one channel between long work and whoever waits for it."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass

from geoplan.errors import GeoplanWarning, Stopped

__all__ = ["Monitor", "Progress"]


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
    """

    def __init__(
        self, on_progress: Callable[[Progress], None] | None = None, *, quiet: bool = False
    ) -> None:
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self._on_progress = on_progress
        self._quiet = quiet
        self._stop = threading.Event()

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
