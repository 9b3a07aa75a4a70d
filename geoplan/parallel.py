"""Many independent jobs through one `concurrent.futures` interface: local processes or Dask."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager, suppress
from typing import TypeVar

from geoplan import job_object
from geoplan.errors import GeoplanError, InputError, Stopped
from geoplan.monitor import Monitor

Job = TypeVar("Job")
Answer = TypeVar("Answer")

# Starting processes takes a few seconds, so this little work is done without them.
_SECONDS_ON_THE_SPOT = 10.0
# Every waiting job holds a copy of its tables.
_MOST_WAITING = 128
_SECONDS_TO_CONNECT = 10


@contextmanager
def open_executor(workers: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """The Dask cluster at the scheduler's address, or else local processes."""
    if scheduler:
        with _cluster(scheduler) as executor:
            yield executor
        return
    # Unlike the standard pool, loky does not run the caller's script again in each process.
    import loky

    with job_object.owned() as job:
        count = workers or loky.cpu_count()
        pool = loky.ProcessPoolExecutor(count, initializer=_start_worker, initargs=(job,))
        try:
            yield pool
        finally:
            pool.shutdown(kill_workers=True)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Dask is not installed.",
            "Install geoplan with its extra [cluster].",
            source="--scheduler",
        ) from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            "No Dask scheduler answers there.",
            "Start one with `dask scheduler`, and give the address that it prints.",
            source="--scheduler",
            value=address,
        ) from None
    with client:
        yield client.get_executor(pure=False)


def _start_worker(job: str | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to answer.
    job_object.join(job)


def run_jobs(
    function: Callable[[Job, Monitor], Answer],
    jobs: Sequence[Job],
    executor: Executor | None,
    monitor: Monitor,
    stage: str,
) -> dict[int, Answer]:
    """Each job's answer by its position, in order. After Stop, only those that had finished."""
    answers: dict[int, Answer] = {}
    if executor is not None:
        _spread(function, jobs, executor, answers, monitor, stage)
        return dict(sorted(answers.items()))
    quickest = float("inf")
    for position, job in enumerate(jobs):
        if monitor.stopped:
            break
        left = len(jobs) - position
        # The first job also pays for loading code, so its time says little.
        timed = position > 1 or (position == 1 and quickest > _SECONDS_ON_THE_SPOT)
        if timed and left > 1 and quickest * left > _SECONDS_ON_THE_SPOT and _has_cores():
            with open_executor() as pool:
                _spread(function, jobs, pool, answers, monitor, stage)
            break
        monitor.progress(stage, position / len(jobs))
        started = time.monotonic()
        with suppress(Stopped):
            answers[position] = function(job, monitor.muted())
        quickest = min(quickest, time.monotonic() - started)
    return dict(sorted(answers.items()))


def _has_cores() -> bool:
    return (os.cpu_count() or 1) > 1


def _alone(function: Callable[[Job, Monitor], Answer], job: Job) -> Answer:
    return function(job, Monitor(quiet=True))


def _spread(
    function: Callable[[Job, Monitor], Answer],
    jobs: Sequence[Job],
    executor: Executor,
    answers: dict[int, Answer],
    monitor: Monitor,
    stage: str,
) -> None:
    unsent = [position for position in reversed(range(len(jobs))) if position not in answers]
    running: dict[Future[Answer], int] = {}
    try:
        while (unsent or running) and not monitor.stopped:
            while unsent and len(running) < _MOST_WAITING:
                position = unsent.pop()
                running[executor.submit(_alone, function, jobs[position])] = position
            monitor.progress(stage, len(answers) / len(jobs))
            for future in wait(running, 0.1, FIRST_COMPLETED).done:
                answers[running.pop(future)] = future.result()
    except BrokenExecutor:
        raise GeoplanError(
            "A worker process ended unexpectedly, most likely for want of memory. "
            "Try again with --workers 1."
        ) from None
    finally:
        for future in running:
            future.cancel()
