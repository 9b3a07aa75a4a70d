"""The state that all parts of one solve share: the lists, the best plan and the effort spent."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from geoplan.errors import InputError
from geoplan.location.lagrangian.arrays import OPEN, Floats, Mask, Rows, States
from geoplan.location.lagrangian.distance_sources import DistanceSource, SampleSource
from geoplan.location.lagrangian.kernels import KERNELS
from geoplan.location.lagrangian.kernels.local_search import swap_sites
from geoplan.location.lagrangian.neighbours import Neighbours
from geoplan.location.lagrangian.subproblem import Core
from geoplan.location.plan import UncheckedPlan
from geoplan.solver.proof import ROUNDING, Search, relative_gap

# List entries that a kernel may visit in one call: some hundredths of a second.
WORK_AT_ONCE = 20_000_000
PROGRESS_SECONDS = 0.1
# A problem of this many pairs starts on the plain Python kernels. It moves to the compiled ones
# after the work that Python does in about the time that they take to load, or to compile.
SMALL_PAIRS = 20_000
LOADING_WORK, COMPILING_WORK = 1_500_000, 10_000_000


class Over(Exception):
    """The time is up or the user has stopped the search."""


class Job:
    """`plan` is the best so far, at its true `objective`; no plan costs less than `bound`.

    No plan with a site that was ruled out before branching costs less than `discarded`.
    `multipliers` are good ones for the whole problem, where any are known.
    """

    def __init__(
        self,
        source: DistanceSource,
        weights: Floats,
        fixed_costs: Floats,
        p: int | None,
        max_distance: float,
        search: Search,
    ) -> None:
        self.fixed_costs, self.p, self.search = fixed_costs, p, search
        self.neighbours = Neighbours(source, weights, max_distance, self.pause)
        self.random = np.random.default_rng(search.seed % 2**64)
        self.plan: Mask | None = None
        self.objective = math.inf
        self.bound, self.discarded = 0.0, math.inf
        self.multipliers: Floats | None = None
        self.stage = "Starting"
        self.work = 0
        self.widenings = 0
        self._widened_at = 0
        self._whole_fixed_costs = bool(np.all(fixed_costs == np.floor(fixed_costs)))
        self._reported = -math.inf
        self._plain_work = 0
        if not KERNELS.loaded and math.prod(source.shape) <= SMALL_PAIRS:
            self._plain_work = LOADING_WORK if KERNELS.is_compiled() else COMPILING_WORK

    def like(self, source: DistanceSource, weights: Floats) -> Job:
        """A job on other customers, to a tenth of the gap. It obeys Stop and reports nothing."""
        search = replace(self.search, gap=self.search.gap / 10, monitor=self.search.monitor.muted())
        return Job(source, weights, self.fixed_costs, self.p, self.neighbours.max_distance, search)

    def sample(self, size: int) -> Job:
        """A like job on customers drawn by weight."""
        near = self.neighbours
        total = near.weights.sum()
        drawn = self.random.choice(len(near.weights), size, p=near.weights / total)
        rows, counts = np.unique(drawn, return_counts=True)
        return self.like(SampleSource(near.source, rows), counts * (total / size))

    def pause(self, done: float | None = None) -> None:
        """Report progress, and raise `Over` if the search must end."""
        if not KERNELS.loaded and self.work >= self._plain_work and not self.search.over:
            KERNELS.wait(self.search)
        self.report(done)
        if self.search.over:
            raise Over

    def report(self, done: float | None = None) -> None:
        if time.monotonic() - self._reported >= PROGRESS_SECONDS:
            self._reported = time.monotonic()
            if self.plan is None:
                self.search.monitor.progress(self.stage, done)
            else:
                gap = relative_gap(self.objective, self.bound)
                self.search.monitor.progress(self.stage, objective=self.objective, gap=gap)

    def rounds_at_once(self, core: Core) -> int:
        return 1 + WORK_AT_ONCE // (core.entries + 1) if KERNELS.loaded else 1

    @property
    def whole(self) -> bool:
        return self._whole_fixed_costs and self.neighbours.whole and self.objective < 2.0**50

    @property
    def cutoff(self) -> float:
        """Plans that cost this much or more need not be found."""
        return self.objective * (1 - self.search.gap - ROUNDING / 2)

    @property
    def enough(self) -> float:
        """The least bound that `rounded` takes to the cutoff."""
        if self.whole:
            return math.nextafter(math.ceil(self.cutoff) - 1, math.inf)
        return self.cutoff

    def rounded(self, bound: float) -> float:
        return float(math.ceil(bound)) if self.whole and math.isfinite(bound) else bound

    def core(self, states: States) -> Core:
        """The core from the lists as they are now.

        Going unserved costs more than any plan worth having: a finite stand-in for infinity.
        """
        lists, floor = self.neighbours.lists, self.neighbours.floor
        dear = self.objective
        if self.plan is None:
            dear = float(lists.cost.max(initial=0.0) + self.fixed_costs.max()) or 1.0
            dear = len(floor) * max(dear, floor[np.isfinite(floor)].max(initial=0.0))
        cap = np.minimum(floor, math.ceil(2 * dear) if self.whole else 2 * dear)
        customers, sites = np.arange(len(floor)), np.arange(len(states))
        core = Core(customers, sites, lists, cap, self.fixed_costs, self.p).shrunk(states)
        self.pause()
        return core

    def widen(self, customers: Rows, at_least: int = 1) -> None:
        try:
            self.neighbours.widen(customers, at_least)
        except InputError as too_large:
            if self.plan is None:
                raise
            self.search.monitor.warn(f"The search ended before it closed the gap. {too_large}")
            raise Over from too_large
        self.widenings += 1
        self._widened_at = self.work

    def widen_pinned(self, core: Core, multipliers: Floats) -> None:
        """If a multiplier has reached its floor, widen the lists of all that are near theirs."""
        # Widening copies every list, so it waits until that is a small part of the work.
        if self.work - self._widened_at > 10 * len(self.neighbours.lists.cost):
            floor, level = self.neighbours.floor[core.customers], multipliers[core.customers]
            if np.any((level >= floor) & (floor > 0)):
                self.widen(core.customers[level > 0.85 * floor])

    def offer(self, plan: Mask) -> Rows:
        """Keep the plan if it is the best. Returns the customers whose lists understate it."""
        paid, understated = self.neighbours.costs_under(plan)
        objective = float(paid.sum() + self.fixed_costs[plan].sum())
        if objective < self.objective:
            self.plan, self.objective = plan, objective
            self.search.monitor.better_plan(UncheckedPlan(plan))
        return understated

    def consider(self, core: Core, states: States, is_open: Mask) -> None:
        """Offer a plan of the core if it looks better; widen the lists that made it look so."""
        if core.cost_of(is_open) < self.objective * (1 - ROUNDING / 10):
            understated = self.offer(whole_plan(core, states, is_open))
            if len(understated):
                self.widen(understated)

    def consider_only_plan(self, core: Core, states: States) -> None:
        """Offer the plan of a core that has no choice, unless too many or too few are open."""
        if core.p in (None, 0, len(core.sites)):
            self.consider(core, states, np.full(len(core.sites), bool(core.p)))

    def improve(self, core: Core, is_open: Mask) -> Mask:
        """Swap sites, in place, until no swap helps or the search is over."""
        order, cursor = self.random.permutation(len(core.sites)), np.zeros(2, np.int64)
        # Far above the rounding in the kernel's running sums, which could make it cycle.
        least_gain = 1e-12 * (core.cap.sum() + core.fixed.sum(where=is_open))
        while cursor[1] < len(order) and cursor[0] < 100 * len(order):
            self.work += swap_sites(
                *core.lists,
                *core.columns,
                *(core.cap, core.fixed, core.p is None),
                *(is_open, order, cursor, least_gain, WORK_AT_ONCE),
            )
            self.report()
            if self.search.over:
                break
        return is_open


def whole_plan(core: Core, states: States, is_open: Mask) -> Mask:
    """A plan of the core, together with the sites that were fixed open."""
    plan = states == OPEN
    plan[core.sites] = is_open
    return plan
