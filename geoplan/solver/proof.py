"""How hard to search, and what the search has proven."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from geoplan.errors import InputError
from geoplan.monitor import Monitor

Status = Literal["optimal", "feasible", "infeasible", "no-solution"]

DEFAULT_GAP = 1e-4
# Sums of floats differ by about this share, so a smaller gap counts as closed.
ROUNDING = 1e-9
# The solver's own tolerances leave a gap of up to this share on a plan that it has proven.
SOLVER_NOISE = 1e-7


@dataclass(frozen=True)
class Search:
    """The terms of one job. Its clock starts when it is made, and all its solves share it.

    Use `dataclasses.replace` for an inner solve with another gap: the deadline is kept.
    """

    gap: float = DEFAULT_GAP
    time_limit: float | None = None
    seed: int = 0
    monitor: Monitor = field(default_factory=Monitor)
    started: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float:
        if self.time_limit is None:
            return math.inf
        return max(0.0, self.started + self.time_limit - time.monotonic())

    def with_share_of_time(self, share: float) -> Search:
        """For a part of the job, which may take this share of the time that is left."""
        if self.time_limit is None:
            return self
        return replace(self, time_limit=self.time_limit - (1 - share) * self.seconds_left)

    @property
    def over(self) -> bool:
        """True once the time is up or the user has asked to stop."""
        return self.monitor.stopped or self.seconds_left <= 0


def checked_search(
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    seed: int = 0,
    monitor: Monitor | None = None,
) -> Search:
    """From a caller's keyword arguments."""
    if not 0 <= gap <= 1:
        raise InputError("The gap is a share.", "Use 0 to 1, such as 0.01.", value=gap)
    return Search(gap, time_limit, seed, monitor or Monitor())


def exact_unless_loosened(search: Search) -> Search:
    """Rival plans can differ by less than the default gap, so only a larger gap is kept."""
    return search if search.gap > DEFAULT_GAP else replace(search, gap=0.0)


def relative_gap(objective: float, bound: float, scale: float | None = None) -> float:
    """|objective − bound| as a share of `scale`, by default of the larger of the two."""
    scale = max(abs(objective), abs(bound)) if scale is None else scale
    share = abs(objective - bound) / scale if scale > 0 else 0.0
    return 0.0 if share <= ROUNDING else share


def largest_gap(gaps: Sequence[float | None]) -> float | None:
    """None if any is unknown."""
    return None if None in gaps else max(gap or 0.0 for gap in gaps)


@dataclass(frozen=True)
class Proof:
    """A plan's objective, and the bound that no plan can beat. None where there is none.

    The gap of an objective whose best is near 0, such as a deviation, is a share of `scale`.
    """

    status: Status
    objective: float | None = None
    bound: float | None = None
    scale: float | None = None

    @property
    def gap(self) -> float | None:
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound, self.scale)

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @classmethod
    def of(
        cls,
        objective: float,
        bound: float | None,
        gap: float,
        *,
        maximise: bool = False,
        scale: float | None = None,
    ) -> Proof:
        """Judge a rechecked objective against a true bound: optimal only within `gap`."""
        if bound is None or not math.isfinite(bound):
            return cls("feasible", float(objective))
        bound = max(bound, objective) if maximise else min(bound, objective)
        reached = relative_gap(objective, bound, scale)
        status: Status = "optimal" if reached <= gap + ROUNDING else "feasible"
        return cls(status, float(objective), float(bound if reached else objective), scale)


@dataclass(frozen=True)
class Cause:
    """Why no plan exists, in words, with the rows to blame and the amount that is missing."""

    message: str
    table: str | None = None
    ids: tuple[str, ...] = ()
    amount: float | None = None
