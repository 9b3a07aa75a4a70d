"""The terminal's side of a job: progress and messages on standard error, and Ctrl-C."""

from __future__ import annotations

import json
import re
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from geoplan.monitor import Monitor, Progress
from geoplan.wording import format_gap, format_number

FAULT, BAD_INPUT, NO_PLAN = 1, 2, 3

_QUIET_SECONDS = 1.0
_LONG_SECONDS = 15.0
_SECONDS_BETWEEN = {True: 0.2, False: 5.0}  # on a terminal, and in a log
_KEEPS = " (Ctrl-C keeps the best plan)"
_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: str) -> str:
    """Users' text must not steer the terminal."""
    return _CONTROL_CODES.sub(" ", text)


def _fitted(line: str, ending: str) -> str:
    """A line that wraps could not be written over."""
    room = shutil.get_terminal_size().columns - 1
    if len(line + ending) > room:
        # The stage says least, so it goes first.
        line = re.sub(r"\] [^,]*, ", "] ", line, count=1) if ending else line
    return (line + ending)[:room]


class Console:
    def __init__(self, *, json: bool) -> None:
        self.json = json
        self._live = sys.stderr.isatty()
        self._started = time.monotonic()
        self._next_progress = self._started + _QUIET_SECONDS
        self._width = 0
        self._answered = False
        self._hinted = False
        self._monitor = Monitor(quiet=True)

    @contextmanager
    def job(self) -> Iterator[Monitor]:
        """A monitor that shows progress. The first Ctrl-C stops it; a second one gives up."""
        monitor = self._monitor = Monitor(self._show_progress, quiet=True)

        def interrupt(*_: object) -> None:
            if monitor.stopped:
                raise KeyboardInterrupt
            monitor.stop()
            self.tell("Stopping with the best plan so far. Press Ctrl-C again to give up.")

        on_main = threading.current_thread() is threading.main_thread()
        previous = signal.signal(signal.SIGINT, interrupt) if on_main else None
        try:
            yield monitor
        finally:
            if previous is not None:
                signal.signal(signal.SIGINT, previous)
            self._clear()

    def tell(self, text: str) -> None:
        self._clear()
        print(plain(text), file=sys.stderr, flush=True)

    def answer(self, text: str, content: dict[str, Any]) -> None:
        """Print the text, or with --json the content."""
        from geoplan.results.plain_values import plain_json

        self._clear()
        self._answered = True
        print(json.dumps(plain_json(content)) if self.json else plain(text), flush=True)

    def fail(self, error: Exception, code: int) -> int:
        if not self._answered:
            for warning in self._monitor.warnings:
                self.tell(f"Warning: {warning}")
        self.tell(f"Error: {error}")
        if self.json and not self._answered:
            self.answer("", {"error": str(error), "warnings": self._monitor.warnings})
        return code

    def _show_progress(self, progress: Progress) -> None:
        now = time.monotonic()
        if now < self._next_progress:
            return
        self._next_progress = now + _SECONDS_BETWEEN[self._live]
        if progress.gap is not None and not self._hinted and now > self._started + _LONG_SECONDS:
            self._hinted = True
            self.tell("Ctrl-C keeps the best plan so far; --gap and --time-limit end sooner.")
        parts = [progress.stage]
        if progress.done is not None:
            parts.append(f"{progress.done:.0%}")
        if progress.objective is not None:
            parts.append(f"best {format_number(progress.objective)}")
        if progress.gap is not None:
            parts.append(f"gap {format_gap(progress.gap)}")
        line = plain(f"[{now - self._started:.0f} s] {', '.join(parts)}")
        if self._live:
            keeps = progress.objective is not None and not self._monitor.stopped
            line = _fitted(line, _KEEPS if keeps else "")
        self._clear()
        self._width = len(line) if self._live else 0
        print(line, end="" if self._live else "\n", file=sys.stderr, flush=True)

    def _clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
            self._width = 0
