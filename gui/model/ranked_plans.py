"""Plans that are being ranked have no place of their own, so the map shows one at a time."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from pandas import DataFrame

from geoplan.ranking.from_results import plans_behind
from geoplan.results import Layer, Result
from geoplan.study import Scenario, Study

from .features import Feature


class RankedPlans:
    """`source` is the scenario whose result holds the ranked plans, if one still does."""

    def __init__(self, study: Study, alternatives: DataFrame) -> None:
        self.source: Scenario | None = None
        self._layers: dict[str, tuple[Layer, ...]] = {}
        for scenario in study.scenarios:
            result = study.results.get(scenario.name)
            plans = plans_behind(alternatives, result) if result else {}
            if len(plans) > len(self._layers):
                self.source = scenario
                self._layers = {name: _layers_of(name, plan) for name, plan in plans.items()}

    def layers(self, ranking: Result | None, selection: Collection[Feature]) -> tuple[Layer, ...]:
        """Those of the selected plan, or else of the first in the ranking."""
        ranked = [row["id"] for row in ranking.data.get("ranking", ())] if ranking else []
        selected = sorted(name for table, name in selection if table == "alternatives")
        return self._layers.get(next(iter(selected or ranked), ""), ())


def _layers_of(name: str, plan: Result) -> tuple[Layer, ...]:
    return tuple(
        replace(layer, title=f"{layer.title} of {name}") if layer.role == "sites" else layer
        for layer in plan.layers
    )
