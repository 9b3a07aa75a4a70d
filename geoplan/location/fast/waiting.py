"""Waits for work that is slow to notice Stop, such as the compiler's or HiGHS's."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from geoplan.solver import Search

Answer = TypeVar("Answer")

POLL_SECONDS = 0.1


def wait_for(
    work: Callable[[], Answer], search: Search, report: Callable[[], None]
) -> Answer | None:
    """The work's answer, or None if the search ends first; the work then winds down by itself."""
    pool = ThreadPoolExecutor(1)
    try:
        running = pool.submit(work)
        while True:
            report()
            last_chance = search.over
            if wait([running], timeout=POLL_SECONDS).done:
                return running.result()
            if last_chance:
                return None
    finally:
        pool.shutdown(wait=False)
