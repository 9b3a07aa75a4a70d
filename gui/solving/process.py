"""The solving process: it runs the window's jobs in turn, and ends when the window does."""

from __future__ import annotations

import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import IO, Any

from geoplan.errors import GeoplanError
from geoplan.monitor import Monitor, Progress

from ..error_text import describe_error
from .messages import receive, send

PROGRESS_SECONDS = 0.1


def main() -> None:
    # Keep the pipes to ourselves: a library that prints must not garble a message.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)  # Where cores are few, the window goes first.
    turn = threading.Lock()

    def answer(kind: str, value: Any) -> None:
        with turn:
            send(answers, kind, value)

    jobs: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs, answer), daemon=True).start()
    while True:
        work, arguments, monitor = jobs.get()
        try:
            outcome = "done", work(monitor, *arguments)
        except GeoplanError as error:
            outcome = "failed", error
        except Exception as error:
            outcome = "failed", GeoplanError(describe_error(error))
        answer(*outcome)


def _listen(
    requests: IO[bytes], jobs: queue.SimpleQueue[tuple[Any, ...]], answer: Callable[..., None]
) -> None:
    monitor, preview = Monitor(), partial(answer, "preview")
    try:
        while (message := receive(requests)) is not None:
            if message[0] == "stop":
                monitor.stop()
            else:
                monitor = Monitor(_throttled(answer), quiet=True, on_preview=preview)
                jobs.put((*message[1:], monitor))
    except Exception as error:
        print(describe_error(error), file=sys.stderr)
    finally:
        if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGTERM)  # The workers of a sweep must not outlive it.
        os._exit(0)


def _throttled(answer: Callable[..., None]) -> Callable[[Progress], None]:
    last: list[Any] = [0.0, None]

    def report(progress: Progress) -> None:
        news = (progress.stage, progress.objective is None, progress.gap is None)
        if news != last[1] or time.monotonic() - last[0] >= PROGRESS_SECONDS:
            last[:] = time.monotonic(), news
            answer("progress", progress)

    return report


if __name__ == "__main__":
    main()
