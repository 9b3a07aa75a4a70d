"""Which kinds of table an import offers, and which scenario the new tables feed."""

from __future__ import annotations

from collections.abc import Mapping

from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.analyses import get_analysis
from geoplan.study import Scenario, Study
from geoplan.tables.schema import TableSpec
from geoplan.tables.specs import OUTLINE

from .answers import with_defaults
from .context_layers import LAYER, context_tables
from .declarations import fitting_analysis, table_specs
from .document import Edit
from .network.from_warehouses import FACTORIES
from .questions import COVERAGE, WAREHOUSES, Question, question_of
from .scenarios import (
    converted,
    new_scenario,
    scenario_names,
    unused_name,
    with_input_table,
    with_options,
)


def kinds_on_offer(scenario: Scenario | None, input_name: str | None = None) -> list[TableSpec]:
    """Only `input_name`, if it is given. Shapes come as layers, unless the analysis takes some."""
    own = [wanted.spec for wanted in get_analysis(scenario.analysis).inputs] if scenario else []
    if input_name:
        return [spec for spec in (*own, FACTORIES, LAYER) if spec.name == input_name]
    names = {spec.name for spec in own}
    question = question_of(scenario)
    if question and question.analysis in ("greenfield", "rank"):
        # Files called customers or sites must not pass by the points and the alternatives.
        return [*own, LAYER]
    kinds = [spec for spec in table_specs(scenario) if not spec.shapes or spec.name in names]
    if question is WAREHOUSES:
        # Files called plants or suppliers are this question's factories.
        kinds = [spec for spec in kinds if spec.name not in ("plants", "suppliers")]
    return [*kinds, *[FACTORIES] * (scenario is None or question is WAREHOUSES), LAYER]


def imported(study: Study, scenario: Scenario | None, tables: Mapping[str, DataFrame]) -> Edit:
    """They feed the current scenario, or a new one whose analysis uses more of them."""
    before, text = study, f"import {', '.join(tables)}"
    for name, frame in tables.items():
        study = study.with_table(name, frame)
    inputs = set(tables) - set(context_tables(study))
    if not inputs:
        return Edit(text, study)
    analysis = fitting_analysis(study.tables, inputs)
    fitting = {wanted.name for wanted in get_analysis(analysis).inputs} & inputs
    used = set(scenario.table_names()) & inputs if scenario else set()
    if scenario is None or (len(fitting) > len(used) and not (used and question_of(scenario))):
        name = unused_name(f"Scenario {len(study.scenarios) + 1}", scenario_names(study))
        scenario = converted(study, new_scenario(name, analysis), analysis)
        if analysis == WAREHOUSES.analysis and (question := _likely_question(study, scenario)):
            scenario = with_options(scenario, question.preset)
    for name in inputs & set(scenario.table_names()):
        scenario = with_input_table(scenario, name, name)
    on_plane = {
        tables[name].crs is None for name in inputs if isinstance(tables[name], GeoDataFrame)
    }
    if on_plane == {True} or (on_plane and scenario.options.get("distance") == "plane"):
        scenario = with_options(scenario, {"distance": "plane" if on_plane == {True} else None})
    return with_defaults(before, Edit(text, study.with_scenario(scenario), scenario.name), inputs)


def _likely_question(study: Study, scenario: Scenario) -> Question | None:
    """None where the scenario has a table that only the full form shows."""
    tables = study.inputs_of(scenario)
    if set(tables) - {"customers", "sites"}:
        return None
    return COVERAGE if OUTLINE in tables.get("customers", ()) else WAREHOUSES
