"""The Pareto front of two minimised objectives, for any model, by the ε-constraint method."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from geoplan.errors import PlanCheckError
from geoplan.solver.proof import (
    ROUNDING,
    SOLVER_NOISE,
    Proof,
    Search,
    Status,
    exact_unless_loosened,
    relative_gap,
)
from geoplan.wording import counted

Plan = TypeVar("Plan")


@dataclass(frozen=True)
class Step(Generic[Plan]):
    """One solve: the proof of the first objective, and the plan with its second objective."""

    proof: Proof
    plan: Plan | None = None
    second: float | None = None


@dataclass(frozen=True)
class FrontPoint(Generic[Plan]):
    """A plan of a front. `proof` holds among all plans whose second objective is no larger."""

    plan: Plan
    first: float
    second: float
    proof: Proof


@dataclass(frozen=True)
class Front(Generic[Plan]):
    """Plans that do not dominate each other, by rising first and falling second objective.

    `reached_end` says that no plan has a smaller second objective than the last one. `gap` is the
    largest share by which any solve may have missed its optimum; None if a bound is unknown.
    `status` is `optimal` if the end was reached and every solve is within the accepted gap.
    A `sampled` front leaves out the plans between its points.
    """

    points: tuple[FrontPoint[Plan], ...]
    status: Status
    reached_end: bool
    gap: float | None
    sampled: bool = False

    @property
    def complete(self) -> bool:
        """Proven: every pair of values that no plan dominates is here, and no other."""
        exact = self.gap is not None and self.gap <= SOLVER_NOISE
        return self.reached_end and exact and not self.sampled

    @property
    def ideal(self) -> tuple[float, float]:
        return self.points[0].first, self.points[-1].second

    @property
    def nadir(self) -> tuple[float, float]:
        return self.points[-1].first, self.points[0].second


def pareto_front(
    solve: Callable[[float, Search], Step[Plan]], search: Search, *, floor: float | None = None
) -> Front[Plan]:
    """Call `solve(limit, search)` with ever smaller limits, starting from infinity.

    `solve` minimises the first objective among the plans whose second is strictly below `limit`,
    on the terms of the search that it is given. `floor` is a value that the second objective is
    known never to go below: it saves the last solve and lets progress show the share done.
    """
    inner = exact_unless_loosened(search)
    found: list[FrontPoint[Plan]] = []
    limit, bound, reached_end = math.inf, None, False
    while not reached_end and not (found and search.over):
        step = solve(limit, inner)
        if step.plan is None or step.second is None or step.proof.objective is None:
            reached_end = step.proof.status == "infeasible"
            break
        if step.second >= limit:
            raise PlanCheckError("A plan of the front breaks the limit that it was solved under.")
        # A tighter limit only takes plans away, so every earlier bound still holds.
        bound = max((b for b in (bound, step.proof.bound) if b is not None), default=None)
        proof = Proof.of(step.proof.objective, bound, max(search.gap, SOLVER_NOISE))
        found.append(FrontPoint(step.plan, step.proof.objective, step.second, proof))
        limit = step.second - ROUNDING * abs(step.second)
        reached_end = floor is not None and limit <= floor
        _report(found, floor, search)
    if not found:
        status: Status = "infeasible" if reached_end else "no-solution"
        return Front((), status, reached_end, None)
    gap = _largest_gap(found)
    proven = reached_end and gap is not None and gap <= max(search.gap, SOLVER_NOISE) + ROUNDING
    return Front(undominated(found), "optimal" if proven else "feasible", reached_end, gap)


def _report(found: Sequence[FrontPoint[Plan]], floor: float | None, search: Search) -> None:
    top, last = found[0].second, found[-1].second
    done = min(1.0, (top - last) / (top - floor)) if floor is not None and top > floor else None
    search.monitor.progress(f"Pareto front: plan {len(found)}", done, objective=found[-1].first)


def undominated(found: Sequence[FrontPoint[Plan]]) -> tuple[FrontPoint[Plan], ...]:
    kept: list[FrontPoint[Plan]] = []
    for point in reversed(found):
        if not kept or point.first < kept[-1].first - ROUNDING * abs(point.first):
            kept.append(point)
    return tuple(reversed(kept))


def _largest_gap(found: Sequence[FrontPoint[Plan]]) -> float | None:
    """Over all solves, dropped ones too: each answers for the stretch below its limit."""
    best, largest = math.inf, 0.0
    for point in reversed(found):
        if point.proof.bound is None:
            return None
        best = min(best, point.first)
        largest = max(largest, relative_gap(best, min(best, point.proof.bound)))
    return largest


def describe_front(front: Front[Plan]) -> str:
    """What is proven of a front that has plans, in a sentence."""
    plans = counted(len(front.points), "plan")
    if front.complete:
        return f"The Pareto front is complete and proven: {plans}."
    if not front.reached_end:
        return f"The search ended early with {plans}, so the Pareto front may be incomplete."
    if front.gap is None:
        return f"The front has {plans}, not proven: better ones may exist."
    percent = math.ceil(front.gap * 1e4) / 100
    if front.sampled:
        within = f"within {percent:g}% of " if front.gap > SOLVER_NOISE else ""
        return (
            f"The front is sampled at {plans}, each {within}the best possible at its level; "
            "there may be others between them."
        )
    return (
        f"The front has {plans}, each within {percent:g}% of the best possible; "
        "plans that gain less than that may be missing."
    )
