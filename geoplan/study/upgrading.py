"""Keeps the meaning of scenarios that were saved when a default was another."""

from __future__ import annotations

from dataclasses import replace

from geoplan.analyses import get_analysis
from geoplan.analyses.demand_options import ONE_EACH, WEIGHT
from geoplan.study.study import Scenario, Study
from geoplan.tables import find_column
from geoplan.tables.demand import demand_columns


def with_rows_counted_once(study: Study) -> Study:
    """For a study from when only a column called demand weighed the rows by default."""

    def upgraded(scenario: Scenario) -> Scenario:
        options = {option.name: option for option in get_analysis(scenario.analysis).options}
        if WEIGHT.name not in options or scenario.options.get(WEIGHT.name):
            return scenario
        table = study.inputs_of(scenario).get(options[WEIGHT.name].table or "")
        if table is None or not demand_columns(table) or find_column(table, "demand"):
            return scenario
        if scenario.analysis == "tours" and "load" in table:
            return scenario
        return replace(scenario, options={**scenario.options, WEIGHT.name: ONE_EACH})

    return replace(study, scenarios=tuple(map(upgraded, study.scenarios)))
