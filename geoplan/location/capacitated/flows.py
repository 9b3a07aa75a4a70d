"""The cheapest way to serve the customers from given sites, if each may be split."""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import TypeVar, cast

import numpy as np

from geoplan.location.capacitated.instance import Instance
from geoplan.location.capacitated.kernels import Floats, Ints, Mask
from geoplan.location.capacitated.kernels.transportation import transport
from geoplan.location.formulation import trimmed_service
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem, flags_at
from geoplan.solver.limits import SUM_ERROR, allowance

Answer = TypeVar("Answer")
# Long work yields its effort as it goes, in units of about a nanosecond, and so can be paused.
Work = Generator[int, None, Answer]
PYTHON_STEP = 20_000


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan that keeps every limit. The three arrays have an entry for each pair in use."""

    cost: float
    opened: Mask
    customers: Ints
    sites: Ints
    shares: Floats

    @classmethod
    def of_plan(cls, plan: UncheckedPlan, instance: Instance) -> Solution:
        assert plan.opened is not None and plan.objective is not None and plan.service is not None
        places, service = np.zeros(len(plan.opened), dtype=np.int64), plan.service
        places[instance.columns] = np.arange(instance.site_count)
        cost, opened = instance.objective(plan.objective), plan.opened[instance.columns]
        return cls(cost, opened, service.customers, places[service.sites], service.shares)

    def as_plan(self, problem: Problem, instance: Instance, bound: float) -> UncheckedPlan:
        opened = flags_at(instance.columns[self.opened], len(problem.allowed))
        service = trimmed_service(
            problem, self.customers, instance.columns[self.sites], self.shares
        )
        return UncheckedPlan(
            opened, instance.objective(self.cost), instance.objective(bound), service
        )


@dataclass(frozen=True, eq=False)
class Flow:
    """A solved transportation problem. `sites` are the open ones and the one for the unserved.

    `cost` includes the fixed costs. If it has reached the cutoff, it is only a bound.
    """

    cost: float
    opened: Mask
    sites: Ints
    prices: Floats
    amounts: Floats

    def priced_costs(self, instance: Instance) -> Floats:
        return np.asarray(instance.costs[self.sites] + self.prices[:, None] * instance.loads)

    def bound(self, instance: Instance) -> float:
        """What the prices prove of these sites, less the possible rounding error."""
        paid = self.priced_costs(instance).min(axis=0).sum() + instance.fixed_costs @ self.opened
        return float(paid * (1 - SUM_ERROR) - self.prices @ instance.capacities[self.sites])

    def all_prices(self) -> Floats:
        prices = np.zeros(len(self.opened) + 1)
        prices[self.sites] = self.prices
        return prices


def finish(work: Work[Answer]) -> Answer:
    """Do all of the work at once."""
    try:
        while True:
            next(work)
    except StopIteration as stop:
        return cast(Answer, stop.value)


def solve_flow(
    instance: Instance, opened: Mask, prices: Floats, cutoff: float = math.inf
) -> Work[Flow]:
    """`prices` are a guess at the price of each site's capacity."""
    sites = np.append(opened, True).nonzero()[0]
    own, amounts = prices[sites], np.zeros((len(sites), len(instance.loads) + 1))
    fixed = float(instance.fixed_costs @ opened)
    cost, work = transport(
        instance.costs, instance.loads, instance.capacities, sites, own, amounts, cutoff - fixed
    )
    yield work + PYTHON_STEP
    return Flow(cost + fixed, opened, sites, own, amounts[:, :-1])


def split_solution(instance: Instance, flow: Flow) -> Solution | None:
    """The flow as a plan, if it serves all who must be."""
    loads = instance.loads
    shares = np.divide(flow.amounts, loads, out=np.zeros(flow.amounts.shape), where=loads > 0)
    weightless = np.flatnonzero(loads == 0)
    shares[instance.costs[np.ix_(flow.sites, weightless)].argmin(axis=0), weightless] = 1
    places, customers = np.nonzero(shares > SUM_ERROR)
    shares = np.minimum(shares[places, customers], 1)
    return solution_of(instance, flow.opened, customers, flow.sites[places], shares)


def solution_of(
    instance: Instance, opened: Mask, customers: Ints, sites: Ints, shares: Floats
) -> Solution | None:
    """None if these pairs break a limit."""
    served = sites < instance.site_count
    taken = np.bincount(sites, shares * instance.loads[customers], len(instance.capacities))
    if instance.serves_everyone and not served.all():
        return None
    # Half of the allowance for rounding may be part of the capacities already.
    if (taken > instance.capacities + allowance(instance.capacities) / 4).any():
        return None
    cost = (instance.costs[sites, customers] * shares).sum() + instance.fixed_costs @ opened
    return Solution(float(cost), opened, customers[served], sites[served], shares[served])
