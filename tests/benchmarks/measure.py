"""What every benchmark shares. A topic is a module `bench_<topic>` whose `run()` yields rows."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One measured figure, with the goal that it is held against, if it has one."""

    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self):
        below = self.at_most is None or self.value <= self.at_most
        return below and (self.at_least is None or self.value >= self.at_least)

    def __str__(self):
        goal = ""
        if self.at_most is not None:
            goal = f"≤ {self.at_most:g}"
        if self.at_least is not None:
            goal = f"≥ {self.at_least:g}"
        value = f"{self.value:,.0f}" if abs(self.value) >= 100 else f"{self.value:.3g}"
        return f"| {self.name} | {value} {self.unit} | {goal}{'' if self.met else ' (missed)'} |"


def timed(function, *args, **kwargs):
    """(result, seconds)."""
    start = time.perf_counter()
    result = function(*args, **kwargs)
    return result, time.perf_counter() - start


def _with_peak(function, args):
    result, seconds = timed(function, *args)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return result, seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def in_fresh_process(function, *args):
    """(result, seconds, peak MB) of a module-level function, with no memory inherited."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_with_peak, function, args).result()
