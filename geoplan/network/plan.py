"""The shape in which each network model tells of a study and of a plan."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from geoplan.arrays import Flags, Floats
from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results.presenter import Objective
from geoplan.network.leg_costs import LegCosts
from geoplan.network.solving import Problem
from geoplan.travel import Travel


@dataclass(frozen=True, eq=False)
class Flow:
    """One product on one leg in one period; the arrays are origins × destinations."""

    leg: str
    product: str
    quantities: Floats
    unit_costs: Floats
    minutes: Floats | None = None
    period: str | None = None


@dataclass(frozen=True, eq=False)
class Use:
    """The facilities of one table, for one product or period if the model has those.

    `costs` holds further columns, a value per facility.
    """

    table: str
    open: Flags
    loads: Floats
    capacities: Floats
    costs: Mapping[str, Floats] = field(default_factory=dict)
    product: str | None = None
    period: str | None = None


@dataclass(frozen=True)
class PlanDetails:
    """`costs` add up to the objective of that name."""

    uses: Sequence[Use]
    flows: Sequence[Flow]
    costs: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Network:
    """A study as it has been read.

    `kinds` gives the word for one row of each table of facilities. The plan chooses among those
    of the tables `chosen`; the others are simply there. `amounts` sizes the customers on the map.
    """

    title: str
    problem: Problem
    objectives: tuple[Objective, ...]
    ways: Mapping[str, LegCosts]
    kinds: Mapping[str, str]
    chosen: tuple[str, ...]
    amounts: Floats
    details: Callable[[Candidate[Any]], PlanDetails]

    @property
    def travel(self) -> Travel:
        return next(iter(self.ways.values())).travel
