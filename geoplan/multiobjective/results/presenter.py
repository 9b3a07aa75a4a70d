"""What an analysis tells the shared methods about its model."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.problem import Candidate, MultiModel
from geoplan.results import Figure, Result
from geoplan.solver.proof import Proof, Status
from geoplan.wording import format_value


@dataclass(frozen=True)
class Objective:
    """An objective's name in the model, and its words. The unit "%" means a share."""

    name: str
    label: str
    unit: str = ""

    @property
    def axis(self) -> str:
        unit = "share" if self.unit == "%" else self.unit
        return f"{self.label} ({unit})" if unit else self.label


@dataclass(frozen=True)
class Presenter(Generic[Plan]):
    """A model, and the ways to show its plans.

    `describe` gives a plan's whole result, and `sites` the ids of its open sites. `no_plan` gives
    the result, with its causes, when there is none. `today` holds the existing network's values.
    """

    model: MultiModel[Plan]
    objectives: tuple[Objective, ...]
    describe: Callable[[Candidate[Plan], Proof], Result]
    sites: Callable[[Candidate[Plan]], Sequence[str]]
    no_plan: Callable[[Status], Result]
    today: Mapping[str, float] | None = None

    def objective(self, name: str) -> Objective:
        return self.objectives[self.model.objectives.index(name)]

    def in_words(self, values: Mapping[str, float]) -> str:
        """Such as "cost 1,855, service 67.7%"."""
        pairs = values.items()
        return ", ".join(f"{n} {format_value(v, self.objective(n).unit)}" for n, v in pairs)

    def record(self, candidate: Candidate[Plan]) -> dict[str, Any]:
        """A plan as the JSON key `front` lists it."""
        return plan_record(candidate.values, self.sites(candidate))

    def figures(self, values: Mapping[str, float]) -> tuple[Figure, ...]:
        return tuple(
            Figure(
                objective.label,
                float(values[objective.name]),
                objective.unit,
                self.today[objective.name] if self.today else None,
                "higher" if objective.name in self.model.maximise else "lower",
            )
            for objective in self.objectives
        )


def plain(values: Mapping[str, float]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items()}


def plan_record(values: Mapping[str, float], site_ids: Sequence[str]) -> dict[str, Any]:
    return {"objectives": plain(values), "sites": [{"id": site} for site in site_ids]}
