"""A study and its scenarios. Both are immutable: every change gives a new one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from geoplan.analyses import get_analysis
from geoplan.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from geoplan.results import Result


@dataclass(frozen=True)
class Scenario:
    """One named run of an analysis.

    An input is fed by the table of its own name, unless `tables` names another; "" means none.
    """

    name: str
    analysis: str
    options: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, str] = field(default_factory=dict)

    def table_for(self, input_name: str) -> str:
        return self.tables.get(input_name, input_name)

    def table_names(self) -> dict[str, str]:
        """Each input of the analysis, and the name of the table that would feed it."""
        return {i.name: self.table_for(i.name) for i in get_analysis(self.analysis).inputs}


@dataclass(frozen=True, eq=False)
class Study:
    """Named tables, scenarios, and results by scenario name.

    `outdated` names the scenarios whose tables or options have changed since their result.
    """

    tables: Mapping[str, DataFrame] = field(default_factory=dict)
    scenarios: tuple[Scenario, ...] = ()
    results: Mapping[str, Result] = field(default_factory=dict)
    title: str = ""
    description: str = ""
    credits: tuple[str, ...] = ()
    outdated: frozenset[str] = frozenset()

    def scenario(self, name: str) -> Scenario:
        for scenario in self.scenarios:
            if scenario.name == name:
                return scenario
        known = ", ".join(f'"{scenario.name}"' for scenario in self.scenarios) or "none"
        raise InputError(f'The study has no scenario "{name}".', f"It has: {known}.")

    def inputs_of(self, scenario: Scenario) -> dict[str, DataFrame]:
        """The tables that feed a scenario, by input name."""
        names = scenario.table_names()
        return {key: self.tables[name] for key, name in names.items() if name in self.tables}

    def with_table(self, name: str, frame: DataFrame) -> Study:
        """With this table added, or in place of the one of that name."""
        return replace(self, tables={**self.tables, name: frame})._outdate_users_of(name)

    def without_table(self, name: str) -> Study:
        tables = {key: frame for key, frame in self.tables.items() if key != name}
        return replace(self, tables=tables)._outdate_users_of(name)

    def with_scenario(self, scenario: Scenario) -> Study:
        """With this scenario added, or in place of the one of that name."""
        if scenario in self.scenarios:
            return self
        if all(old.name != scenario.name for old in self.scenarios):
            return replace(self, scenarios=(*self.scenarios, scenario))
        scenarios = tuple(scenario if old.name == scenario.name else old for old in self.scenarios)
        return replace(self, scenarios=scenarios)._outdate([scenario.name])

    def without_scenario(self, name: str) -> Study:
        return replace(
            self,
            scenarios=tuple(scenario for scenario in self.scenarios if scenario.name != name),
            results={key: result for key, result in self.results.items() if key != name},
            outdated=self.outdated - {name},
        )

    def with_result(self, name: str, result: Result) -> Study:
        results = {**self.results, self.scenario(name).name: result}
        return replace(self, results=results, outdated=self.outdated - {name})

    def _outdate_users_of(self, table: str) -> Study:
        solved = (scenario for scenario in self.scenarios if scenario.name in self.results)
        return self._outdate(s.name for s in solved if table in s.table_names().values())

    def _outdate(self, names: Iterable[str]) -> Study:
        return replace(self, outdated=self.outdated | (set(names) & set(self.results)))
