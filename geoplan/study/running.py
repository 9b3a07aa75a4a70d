"""Solve one scenario of a study."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from geoplan.analyses import get_analysis
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.study.paths import map_files, real_path
from geoplan.study.permission import refuse_outside_actions
from geoplan.study.study import Scenario, Study

if TYPE_CHECKING:
    from pandas import DataFrame

    from geoplan.results import Result


def run_scenario(
    study: Study,
    scenario: Scenario | str,
    monitor: Monitor | None = None,
    *,
    trusted: bool = False,
) -> Result:
    """The result of a scenario, or of the study's scenario of this name.

    Unless `trusted`, one that would go online or write a file raises `PermissionNeeded`.
    """
    if isinstance(scenario, str):
        scenario = study.scenario(scenario)
    tables, options = prepare(study, scenario, trusted=trusted)
    return credited(get_analysis(scenario.analysis).run(tables, options, monitor), study)


def credited(result: Result, study: Study) -> Result:
    return replace(result, credits=tuple(dict.fromkeys([*study.credits, *result.credits])))


def prepare(
    study: Study, scenario: Scenario, *, trusted: bool
) -> tuple[dict[str, DataFrame], dict[str, Any]]:
    """The tables and options as the analysis takes them."""
    if not trusted:
        refuse_outside_actions(scenario)
    for input_name, table in scenario.tables.items():
        # Leaving out an optional input in silence would answer another question.
        if table and table not in study.tables:
            raise InputError(
                f'The study has no table "{table}".',
                f"Import it, or choose another table for {input_name}.",
                source=scenario.name,
            )
    return study.inputs_of(scenario), dict(map_files(scenario, real_path).options)
