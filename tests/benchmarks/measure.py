"""What every benchmark shares. A topic is a module `bench_<topic>` whose `run()` yields rows.

A topic of many studies has `run(is_wanted)`, which tells by a study's name whether to run it.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

# A peer is stopped once it has taken this many times as long.
CUT_OFF = 20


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


def speed_up(name, ratio, finished, at_least=None):
    return Row(name if finished else f"{name} (cut off): at least", ratio, "×", at_least=at_least)


def timed(function, *args, **kwargs):
    """(result, seconds)."""
    start = time.perf_counter()
    result = function(*args, **kwargs)
    return result, time.perf_counter() - start


def peak_megabytes(usage):
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _with_peak(function, args):
    result, seconds = timed(function, *args)
    return result, seconds, peak_megabytes(resource.getrusage(resource.RUSAGE_SELF))


def in_fresh_process(function, *args):
    """(result, seconds, peak MB) of a module-level function, with no memory inherited."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_with_peak, function, args).result()
