"""A MILP with several named objectives, as the methods that trade them off see it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

import numpy as np
import scipy

from geoplan.arrays import Floats, Indices
from geoplan.multiobjective.epsilon_constraint import Front, Plan
from geoplan.solver.programme import Programme, Term
from geoplan.solver.proof import Proof, Search


@dataclass(frozen=True)
class Formulation(Generic[Plan]):
    """A programme, each objective's factors for its columns, and the way from levels to a plan.

    Each objective must equal its true value in every solution, not only in the best one: goal
    programming would inflate a loose one to hit a level (see `exact_maximum`). `read` rechecks the
    plan and returns it with its objectives, recomputed without the solver.
    """

    programme: Programme
    objectives: Mapping[str, Floats]
    read: Callable[[Floats], tuple[Plan, Mapping[str, float]]]


Part = Callable[[], Formulation[Plan]]


@dataclass(frozen=True)
class MultiModel(Generic[Plan]):
    """Objectives in their listed order, minimised unless named in `maximise`.

    Each of `parts` states a programme. Most models are one part. Several parts share no decision
    and their objectives add up, like periods; they are solved apart wherever that is exact.

    With two minimised objectives, `front` may give the Pareto front by quicker means. The parts
    are then only built for levels that are worse than an objective's optimum. Likewise `best` may
    give the optimum of the objective that it is called with, and `weighted` may stand in for
    the MILP in `ScalarisedMilp.weighted`. A model whose objectives shift by any amount has an
    endless front; `front_points` says at how many plans to sample it.
    """

    objectives: tuple[str, ...]
    parts: tuple[Part[Plan], ...]
    maximise: frozenset[str] = frozenset()
    front: Callable[[Search], Front[Plan]] | None = None
    best: Callable[[str, Search], Optimum[Plan]] | None = None
    highs_options: Mapping[str, object] = field(default_factory=dict)
    weighted: Callable[..., Any] | None = None
    front_points: int | None = None

    @property
    def signs(self) -> Floats:
        """−1 for a maximised objective: values times signs are `losses`, where less is better."""
        return np.array([-1.0 if name in self.maximise else 1.0 for name in self.objectives])

    def losses(self, values: Mapping[str, float]) -> Floats:
        return self.signs * np.array([values[name] for name in self.objectives])

    def named(self, losses: Floats) -> dict[str, float]:
        return dict(zip(self.objectives, (self.signs * losses + 0.0).tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Candidate(Generic[Plan]):
    """A plan for each part, their objectives together, and a row of levels to restart from."""

    plans: tuple[Plan, ...]
    values: Mapping[str, float]
    start: tuple[scipy.sparse.csr_array, ...] = field(default=(), repr=False)

    @classmethod
    def at(cls, levels: Floats, plan: Plan, values: Mapping[str, float]) -> Candidate[Plan]:
        return cls((plan,), values, (scipy.sparse.csr_array(levels[None]),))

    @property
    def plan(self) -> Plan:
        """The plan of a model that is one part."""
        (only,) = self.plans
        return only


@dataclass(frozen=True)
class Optimum(Generic[Plan]):
    """The best plan for one objective. `ties_proven`: also for the others, in their order."""

    proof: Proof
    candidate: Candidate[Plan] | None = None
    ties_proven: bool = False


def join(candidates: Sequence[Candidate[Plan]]) -> Candidate[Plan]:
    """The whole of a candidate for each part."""
    return Candidate(
        tuple(plan for part in candidates for plan in part.plans),
        {name: sum(part.values[name] for part in candidates) for name in candidates[0].values},
        tuple(levels for part in candidates for levels in part.start),
    )


def exact_maximum(programme: Programme, count: int, *terms: Term, largest: float) -> Indices:
    """A column that equals the largest of `count` sums, which lie between 0 and `largest`."""
    rows, maximum = np.arange(count), programme.add_columns([0], 0, largest)
    picks = programme.add_choice(np.zeros(count), 1, count=1)
    programme.add_sums(count, *terms, (rows, maximum, -1), upper=0)
    programme.add_sums(count, *terms, (rows, maximum, -1), (rows, picks, -largest), lower=-largest)
    return maximum
