"""Waits for work that is slow to notice Stop, such as the compiler's or HiGHS's."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TypeVar

from geoplan.monitor import Monitor
from geoplan.solver.proof import Search

Answer = TypeVar("Answer")

POLL_SECONDS = 0.1


def wait_for(
    work: Callable[[Search], Answer], search: Search, report: Callable[[], None]
) -> Answer | None:
    """The work's answer, or None if the search ends first.

    The work gets a silent search of its own, which is stopped once nobody waits, Ctrl-C included.
    """
    inner = replace(search, monitor=Monitor(quiet=True))
    pool = ThreadPoolExecutor(1)
    try:
        running = pool.submit(work, inner)
        while not inner.monitor.stopped:
            report()
            if search.over:
                inner.monitor.stop()
            if wait([running], timeout=POLL_SECONDS).done:
                return running.result()
        return None
    finally:
        inner.monitor.stop()
        pool.shutdown(wait=False)
