"""The window's end of the pipes. No call here waits for the other process."""

from __future__ import annotations

import contextlib
import os
import queue
import signal
import subprocess
import sys
import threading
from typing import Any

from .messages import receive, send


class Connection:
    """One solving process. Its messages arrive in `inbox`, and last of all ("ended", None)."""

    def __init__(self) -> None:
        self.inbox: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[tuple[Any, ...] | None] = queue.SimpleQueue()
        # -P: a study's folder may be the working folder, and must not be searched for modules.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        for loop in (self._write, self._read):
            threading.Thread(target=loop, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def post(self, *message: Any) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        if self.alive and hasattr(os, "killpg"):
            # Its group holds the workers of a sweep too.
            with contextlib.suppress(OSError):
                os.killpg(self._process.pid, signal.SIGTERM)
        self._process.kill()
        self._outbox.put(None)

    def _write(self) -> None:
        assert self._process.stdin is not None
        # Closing the pipe, for whatever reason, ends the other process.
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                send(pipe, *message)

    def _read(self) -> None:
        assert self._process.stdout is not None
        try:
            with self._process.stdout as pipe:
                while (message := receive(pipe)) is not None:
                    self.inbox.put(message)
        finally:
            self.kill()
            self._process.wait()
            self.inbox.put(("ended", None))
