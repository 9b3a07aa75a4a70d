"""A PuLP model with several named objectives, as the methods that trade them off see it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

import numpy as np
import pulp
from numpy.typing import NDArray

from geoplan.multiobjective.epsilon_constraint import Front, Plan
from geoplan.solver.milp import Expression, Solution, Variable
from geoplan.solver.proof import Proof, Search

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Formulation(Generic[Plan]):
    """An expression for each objective, and the way from a solution back to a plan.

    Each expression must equal its true value in every solution, not only in the best one: goal
    programming would inflate a loose one to hit a level (see `exact_maximum`). `read` rechecks the
    plan and returns it with its objectives, recomputed without the solver.
    """

    objectives: Mapping[str, Expression]
    read: Callable[[Solution], tuple[Plan, Mapping[str, float]]]


Part = Callable[[pulp.LpProblem], Formulation[Plan]]


@dataclass(frozen=True)
class MultiModel(Generic[Plan]):
    """Objectives in their listed order, minimised unless named in `maximise`.

    Each of `parts` adds its variables, under names of its own, and its constraints to the PuLP
    model that it is given. Most models are one part. Several parts share no decision and their
    objectives add up, like periods; they are solved apart wherever that is exact.

    With two minimised objectives, `front` may give the Pareto front by quicker means. The parts
    are then only built for levels that are worse than an objective's optimum. Likewise `best` may
    give the optimum of the objective that it is called with, and `weighted` may stand in for
    PuLP in `Block.weighted`. A model whose objectives shift by any amount has an endless front;
    `front_points` says at how many plans to sample it.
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
    def signs(self) -> Vector:
        """−1 for a maximised objective: values times signs are `losses`, where less is better."""
        return np.array([-1.0 if name in self.maximise else 1.0 for name in self.objectives])

    def losses(self, values: Mapping[str, float]) -> Vector:
        return self.signs * np.array([values[name] for name in self.objectives])

    def named(self, losses: Vector) -> dict[str, float]:
        return dict(zip(self.objectives, (self.signs * losses + 0.0).tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Candidate(Generic[Plan]):
    """A plan for each part, their objectives together, and the solution to restart from."""

    plans: tuple[Plan, ...]
    values: Mapping[str, float]
    start: Mapping[str, float] = field(default_factory=dict, repr=False)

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
        {name: level for part in candidates for name, level in part.start.items()},
    )


def exact_maximum(
    model: pulp.LpProblem, name: str, terms: Sequence[Expression], largest: float
) -> Variable:
    """A variable that equals the largest of the terms, which lie between 0 and `largest`."""
    maximum = model.add_variable(name, 0, largest)
    picks = [model.add_variable(f"{name}_is_{n}", 0, 1, "Integer") for n in range(len(terms))]
    model += pulp.lpSum(picks) == 1
    for term, pick in zip(terms, picks, strict=True):
        model += maximum >= term
        model += maximum <= term + float(largest) * (1 - pick)
    return maximum
