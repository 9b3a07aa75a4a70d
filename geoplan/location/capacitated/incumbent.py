"""The best plan that one thread knows."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.location.capacitated.flows import Flow, Solution, Work, solution_of, split_solution
from geoplan.location.capacitated.instance import Instance
from geoplan.location.capacitated.kernels import OPEN
from geoplan.location.capacitated.single_source import single_source
from geoplan.location.problem import flags_at

# How often annealing tries to move each customer near a boundary.
SWEEPS = 300


class Incumbent:
    def __init__(self, instance: Instance, gap: float, random: np.random.Generator) -> None:
        self.instance, self.gap, self.random = instance, gap, random
        self.solution: Solution | None = None

    @property
    def cost(self) -> float:
        return math.inf if self.solution is None else self.solution.cost

    @property
    def target(self) -> float:
        """A finite cost that a plan must beat."""
        return min(self.cost, self.instance.dearest)

    @property
    def cutoff(self) -> float:
        """Plans that cost this much or more need not be found."""
        return self.instance.cutoff(self.cost, self.gap)

    def offer(self, solution: Solution | None) -> None:
        if solution is not None and solution.cost < self.cost:
            self.solution = solution

    def offer_flow(self, flow: Flow, sweeps: int) -> Work[None]:
        """Make a plan of the flow, if that may be the best one."""
        if flow.cost >= self.target:
            return
        if self.instance.split:
            self.offer(split_solution(self.instance, flow))
        else:
            own = self.instance.with_sites(flow.opened)
            renumbered = replace(flow, opened=own.states == OPEN, sites=np.arange(len(flow.sites)))
            yield from self.offer_single_source(own, renumbered, sweeps)

    def offer_single_source(self, own: Instance, flow: Flow, sweeps: int) -> Work[None]:
        """`own` has only the open sites, and the flow is one of its own."""
        places = yield from single_source(own, flow, self.target, sweeps, self.random)
        if places is not None:
            opened = flags_at(own.columns[:-1], self.instance.site_count)
            pairs = np.arange(len(places)), own.columns[places], np.ones(len(places))
            self.offer(solution_of(self.instance, opened, *pairs))
