"""Edits of a study's scenarios and of its list of tables."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from geoplan.analyses import get_analysis
from geoplan.analyses.search_options import TIME_LIMIT
from geoplan.errors import InputError
from geoplan.study import Scenario, Study

from .declarations import option_applies
from .document import Edit

# Nobody should wait longer for a first answer. A saved scenario keeps the limit that it has.
FIRST_TIME_LIMIT = 60.0


def new_scenario(name: str, analysis: str, **options: Any) -> Scenario:
    if TIME_LIMIT in get_analysis(analysis).options:
        options = {TIME_LIMIT.name: FIRST_TIME_LIMIT, **options}
    return Scenario(name, analysis, options)


def unused_name(wish: str, taken: Collection[str]) -> str:
    names = (wish if count == 1 else f"{wish} {count}" for count in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def scenario_names(study: Study) -> list[str]:
    return [scenario.name for scenario in study.scenarios]


def free_table_name(study: Study, wish: str) -> str:
    """A name that no scenario reads, so that a new table changes none of them unasked."""
    read = {name for scenario in study.scenarios for name in scenario.table_names().values()}
    return unused_name(wish, {*study.tables, *read})


def with_options(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """None clears an option. One that the form now hides is cleared too: it must not act unseen."""
    given = {k: v for k, v in {**scenario.options, **changes}.items() if v is not None}
    declared = get_analysis(scenario.analysis).options
    kept = {o.name for o in declared if option_applies(o, declared, given)}
    return replace(scenario, options={k: v for k, v in given.items() if k in kept})


def set_options(study: Study, scenario: Scenario, changes: Mapping[str, Any]) -> Edit:
    labels = [o.label for o in get_analysis(scenario.analysis).options if o.name in changes]
    text = f"change {labels[0].lower() if len(labels) == 1 else 'settings'}"
    return Edit(text, study.with_scenario(with_options(scenario, changes)))


def with_input_table(scenario: Scenario, input_name: str, table: str) -> Scenario:
    tables = {key: name for key, name in scenario.tables.items() if key != input_name}
    return replace(
        scenario, tables=tables if table == input_name else {**tables, input_name: table}
    )


def set_input_table(study: Study, scenario: Scenario, input_name: str, table: str) -> Edit:
    changed = with_input_table(scenario, input_name, table)
    return Edit(f"choose the table for {input_name}", study.with_scenario(changed))


def converted(study: Study, scenario: Scenario, analysis_name: str) -> Scenario:
    """The scenario as another analysis, with the tables and shared settings that still fit."""
    old, new = get_analysis(scenario.analysis), get_analysis(analysis_name)
    meanings = {(o.name, o.label, o.kind) for o in old.options}
    options = {
        o.name: scenario.options[o.name]
        for o in new.options
        if o.name in scenario.options
        and (o.name, o.label, o.kind) in meanings
        and (o.kind != "choice" or scenario.options[o.name] in o.choices)
    }
    if TIME_LIMIT not in old.options:
        options = {**new_scenario(scenario.name, analysis_name).options, **options}
    inputs = {wanted.name for wanted in new.inputs}
    tables = {key: name for key, name in scenario.tables.items() if key in inputs}
    # The places to serve go by two names: `points` in greenfield, `customers` elsewhere.
    first = new.inputs[0].name if new.inputs else ""
    if first in ("points", "customers"):
        fed = [scenario.table_for(name) for name in (first, "customers", "points")]
        table = next((name for name in fed if name in study.tables), first)
        tables = dict(with_input_table(replace(scenario, tables=tables), first, table).tables)
    return with_options(Scenario(scenario.name, analysis_name, options, tables), {})


def set_analysis(study: Study, scenario: Scenario, analysis_name: str) -> Edit:
    if analysis_name != scenario.analysis:
        results = {name: r for name, r in study.results.items() if name != scenario.name}
        study = replace(study, results=results, outdated=study.outdated - {scenario.name})
        study = study.with_scenario(converted(study, scenario, analysis_name))
    return Edit("change the analysis", study)


def add_scenario(study: Study, scenario: Scenario, text: str = "add a scenario") -> Edit:
    name = unused_name(scenario.name, scenario_names(study))
    return Edit(text, study.with_scenario(replace(scenario, name=name)), name)


def copy_scenario(study: Study, scenario: Scenario) -> Edit:
    return add_scenario(study, replace(scenario, name=f"Scenario {len(study.scenarios) + 1}"))


def rename_scenario(study: Study, old: str, new: str) -> Edit:
    new = _new_name(new, set(scenario_names(study)) - {old})
    renamed = replace(
        study,
        scenarios=tuple(replace(s, name=new) if s.name == old else s for s in study.scenarios),
        results={new if name == old else name: r for name, r in study.results.items()},
        outdated=frozenset(new if name == old else name for name in study.outdated),
    )
    return Edit("rename the scenario", renamed, new)


def copy_table(study: Study, old: str, new: str) -> Edit:
    new = _new_name(new, study.tables)
    frame = study.tables[old].copy()
    frame.attrs["source"] = new
    return Edit(f"copy the table {old}", study.with_table(new, frame))


def delete_table(study: Study, name: str) -> Edit:
    study = study.without_table(name)
    for scenario in study.scenarios:
        tables = {key: "" if fed == name else fed for key, fed in scenario.tables.items()}
        study = study.with_scenario(replace(scenario, tables=tables))
    return Edit(f"delete the table {name}", study)


def _new_name(name: str, taken: Collection[str]) -> str:
    if not name.strip() or name.strip() in taken:
        raise InputError("This name is empty or already in use.", "Choose another.")
    return name.strip()
