"""Each objective's own optimum, and the payoff table that they make together."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic

import numpy as np

from geoplan.arrays import Floats
from geoplan.multiobjective.epsilon_constraint import Front, FrontPoint, Plan
from geoplan.multiobjective.formulation import BRIEF, Outcome, ScalarisedMilp
from geoplan.multiobjective.problem import Candidate, MultiModel, Optimum, join
from geoplan.solver.proof import SOLVER_NOISE, Proof, Search, Status


@dataclass(frozen=True)
class Payoff(Generic[Plan]):
    """A row for each objective: its lexicographic optimum. The nadir is each column's worst."""

    rows: Mapping[str, Candidate[Plan]]
    proofs: Mapping[str, Proof]
    ideal: Mapping[str, float]
    nadir: Mapping[str, float]
    proven: bool

    @property
    def ranges(self) -> dict[str, float]:
        """Ideal to nadir; 0 where the two differ only by rounding."""
        return {
            name: 0.0
            if math.isclose(best, self.nadir[name], rel_tol=SOLVER_NOISE)
            else abs(self.nadir[name] - best)
            for name, best in self.ideal.items()
        }

    def distance(self, values: Mapping[str, float]) -> float:
        """The summed deviation from the ideal, each objective in shares of its range."""
        spans = self.ranges.items()
        return sum(abs(values[name] - self.ideal[name]) / span for name, span in spans if span)


class ObjectiveSolver(Generic[Plan]):
    """One job on a model. It keeps what has been solved, so that later solves reuse it."""

    def __init__(self, model: MultiModel[Plan], search: Search) -> None:
        self.model = model
        self.search = search

    @cached_property
    def milps(self) -> list[ScalarisedMilp[Plan]]:
        return [ScalarisedMilp(self.model, [part]) for part in self.model.parts]

    @cached_property
    def front(self) -> Front[Candidate[Plan]] | None:
        """The model's own, if it has a quicker way to it."""
        if self.model.front is None:
            return None
        front = self.model.front(self.search)
        points = []
        for point in front.points:
            whole = Candidate(
                (point.plan,), self.model.named(np.array([point.first, point.second]))
            )
            points.append(FrontPoint(whole, point.first, point.second, point.proof))
        return Front(tuple(points), front.status, front.reached_end, front.gap)

    @property
    def front_candidates(self) -> list[Candidate[Plan]]:
        return [point.plan for point in self.front.points] if self.front else []

    def failure(self) -> Status | None:
        """None once every part has a plan; else why not."""
        if self.front is not None:
            return None if self.front.points else self.front.status
        for milp in self.milps:
            if not milp.pool and (first := milp.any_plan(self.search)).candidate is None:
                return "infeasible" if first.infeasible else "no-solution"
        return None

    def weighted(self, weights: Floats, scale: float, search: Search) -> Outcome[Plan]:
        """The least Σ weight × loss, to within the search's gap as a share of `scale`."""
        if self.front is not None:
            losses = np.array([self.model.losses(c.values) for c in self.front_candidates])
            best = int(np.argmin(losses @ weights))
            bound = -math.inf
            if self.front.reached_end and self.front.gap is not None:
                slack = 0.0 if self.front.complete else self.front.gap
                bound = float(((losses - abs(losses) * [slack, 0]) @ weights).min())
            return Outcome(self.front_candidates[best], float(losses[best] @ weights), bound)
        count = len(self.milps)
        return _together(
            [
                milp.weighted(
                    weights, search.with_share_of_time(1 / (count - n)), scale=scale / count
                )
                for n, milp in enumerate(self.milps)
            ]
        )

    def optimum(self, name: str, search: Search, *, prove_ties: bool) -> Optimum[Plan]:
        """Lexicographic optima of independent parts add up to the whole's."""
        first = self.model.objectives.index(name)
        axes = np.eye(len(self.model.objectives))
        count = len(self.milps)
        found = []
        for n, milp in enumerate(self.milps):
            search.monitor.progress(f"Optimising {name}", n / count)
            found.append(milp.weighted(axes[first], search.with_share_of_time(1 / (count - n))))
        bound, ties_proven, held = _together(found).bound, True, [first]
        for following in (n for n in range(len(axes)) if n != first):
            for n, milp in enumerate(self.milps):
                limits = np.full(len(axes), math.inf)
                limits[held] = self.model.losses(candidate_of(found[n]).values)[held]
                found[n] = milp.weighted(
                    axes[following],
                    search.with_share_of_time(1 / (count - n)),
                    limits=limits,
                    effort=None if prove_ties else BRIEF,
                )
                ties_proven &= found[n].within(search.gap)
            held.append(following)
        best, sign = candidate_of(_together(found)), self.model.signs[first]
        gap = max(search.gap, SOLVER_NOISE)
        return Optimum(
            Proof.of(best.values[name], sign * bound, gap, maximise=sign < 0), best, ties_proven
        )

    def payoff(self, share: float = 1.0) -> Payoff[Plan]:
        """Call `failure` first. Uses at most this share of the time left."""
        names = self.model.objectives
        if self.front is not None:
            cheap, quick = self.front_candidates[0], self.front_candidates[-1]
            least = quick.values[names[1]]
            proven = self.front.status == "optimal"
            optima = [
                Optimum(self.front.points[0].proof, cheap, proven),
                Optimum(
                    Proof.of(least, least if self.front.reached_end else None, 0), quick, proven
                ),
            ]
        else:
            search = self.search.with_share_of_time(share)
            optima = [
                self.optimum(name, search.with_share_of_time(1 / (len(names) - n)), prove_ties=True)
                for n, name in enumerate(names)
            ]
        rows = {name: candidate_of(row) for name, row in zip(names, optima, strict=True)}
        losses = np.array([self.model.losses(row.values) for row in rows.values()])
        return Payoff(
            rows,
            {name: row.proof for name, row in zip(names, optima, strict=True)},
            self.model.named(losses.min(axis=0)),
            self.model.named(losses.max(axis=0)),
            all(row.ties_proven and row.proof.status == "optimal" for row in optima),
        )


def candidate_of(found: Outcome[Plan] | Optimum[Plan]) -> Candidate[Plan]:
    """For solves that start from a known plan, and so cannot end without one."""
    assert found.candidate is not None
    return found.candidate


def _together(parts: Sequence[Outcome[Plan]]) -> Outcome[Plan]:
    whole = join([candidate_of(part) for part in parts])
    return Outcome(whole, sum(part.score for part in parts), sum(part.bound for part in parts))


def optimum(model: MultiModel[Plan], objective: str, search: Search) -> Optimum[Plan]:
    """The best plan for one objective; a brief search breaks ties by the others, in order."""
    if model.best is not None:
        return model.best(objective, search)
    solver = ObjectiveSolver(replace(model, front=None), search)
    if failure := solver.failure():
        return Optimum(Proof(failure))
    return solver.optimum(objective, search, prove_ties=False)
