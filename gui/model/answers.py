"""The edits that asking a question and filling in its short form make."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pandas import DataFrame

from geoplan.analyses.demand_options import rate_scale
from geoplan.ranking.from_results import starter_criteria
from geoplan.study import Scenario, Study

from . import scenarios
from .demand import demand_in_doubt, unit_of_demand
from .document import Edit
from .questions import Ask, Question, question_of
from .tables.edits import renumbered

# What holds, whatever is asked about the data.
_CARRIED_OVER = (
    "weight",
    "demand_unit",
    "currency",
    "rate",
    "distance",
    "roads",
    "measure",
    "time_limit",
)


def ask_question(study: Study, scenario: Scenario | None, question: Question) -> Edit:
    """A scenario that has a result stays, and the question gets a new one on the same data."""
    asked = scenarios.converted(
        study, scenario or scenarios.new_scenario("", question.analysis), question.analysis
    )
    options = {name: value for name, value in asked.options.items() if name in _CARRIED_OVER}
    asked = scenarios.with_options(replace(asked, options=options), question.preset)
    if question.analysis == "rank":
        # Another ranking's tables must not feed it merely by their names.
        theirs = {name: "" for name in ("criteria", "comparisons") if name in study.tables}
        served = scenarios.converted(study, scenario or asked, "locate").table_for("customers")
        asked = replace(asked, tables={**asked.tables, **theirs})
        asked = scenarios.with_input_table(asked, "customers", served)
    if scenario is None or scenario.name in study.results:
        name = f"Scenario {len(study.scenarios) + 1}"
        edit = scenarios.add_scenario(study, replace(asked, name=name), "ask a question")
    else:
        edit = Edit("change the question", study.with_scenario(asked), asked.name)
    return with_defaults(Study(), edit, edit.study.tables)


def with_defaults(before: Study, edit: Edit, new_tables: Collection[str]) -> Edit:
    """Answers what new tables tell by themselves: the demand's unit, and a ranking's criteria."""
    study = edit.study
    scenario = study.scenario(edit.current or "")
    if (question := question_of(scenario)) is None:
        return edit
    if question.analysis == "rank":
        return replace(edit, study=_with_criteria(before, study, scenario))
    if question.analysis == "tours" and "vehicle_types" in study.inputs_of(scenario):
        # The table gives each kind's own, and one for all beside it would be refused.
        scenario = scenarios.with_options(scenario, {"capacity": None})
        study = study.with_scenario(scenario)
    table = scenario.table_for(question.parts[0].table)
    if table in new_tables and (unit := unit_of_demand(study.tables[table], scenario)):
        study = answer(study, scenario, "demand_unit", unit).study
    return replace(edit, study=study)


def answer(study: Study, scenario: Scenario, option: str, value: Any) -> Edit:
    """The price of delivery stays as it was typed, whichever unit the demand is then given."""
    changes = {option: value}
    if option == "weight" and (question := question_of(scenario)):
        table = study.inputs_of(scenario).get(question.parts[0].table)
        weighed = scenarios.with_options(scenario, changes)
        if table is not None and (unit := unit_of_demand(table, weighed)):
            changes["demand_unit"] = unit
    if "demand_unit" in changes:
        old, new = (rate_scale(each.get("demand_unit")) for each in (scenario.options, changes))
        with suppress(KeyError, ValueError):
            if old != new:
                changes["rate"] = f"{float(scenario.options['rate']) * old / new:.12g}"
    return scenarios.set_options(study, scenario, changes)


def is_unanswered(ask: Ask, study: Study, scenario: Scenario) -> bool:
    options = scenario.options
    if ask.blank or options.get(ask.option) is not None:
        return False
    if ask.option == "weight":
        tables = study.inputs_of(scenario)
        served = tables.get("points", tables.get("customers"))
        return served is not None and demand_in_doubt(served)
    if ask.option == "rate":
        sites = study.inputs_of(scenario).get("sites")
        has_rents = sites is not None and "fixed_cost" in sites and sites["fixed_cost"].any()
        return not options.get("fuel") and bool(has_rents or not options.get("open"))
    return True


def _with_criteria(before: Study, study: Study, scenario: Scenario) -> Study:
    """Criteria that the user has changed or imported stay as they are."""
    name, starter = scenario.table_for("criteria"), _starter(study, scenario)
    present = study.tables.get(name)
    if starter is None or (present is not None and not present.equals(_starter(before, scenario))):
        return study
    name = name or scenarios.free_table_name(study, "criteria")
    study = study.with_table(name, renumbered(starter, name))
    return study.with_scenario(scenarios.with_input_table(scenario, "criteria", name))


def _starter(study: Study, scenario: Scenario) -> DataFrame | None:
    tables = study.inputs_of(scenario)
    if "alternatives" not in tables:
        return None
    criteria = starter_criteria(tables["alternatives"], with_customers="customers" in tables)
    return criteria if len(criteria) else None
