"""What the analyses' declarations tell the window: kinds of table, and options in plain words."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pandas import DataFrame

from geoplan.analyses import get_analysis
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.analyses.declaration import Analysis
from geoplan.analyses.options import Option
from geoplan.location.models.by_name import MODELS
from geoplan.ranking.methods.by_name import METHODS
from geoplan.results import Result
from geoplan.study import Scenario, Study
from geoplan.tables.schema import TableSpec

from .wording import words

MAIN_ANALYSIS = "locate"
ROAD_SUFFIXES = (".pbf", ".osm", ".gz", ".bz2", ".graphml")
# Keywords that mean little to someone who has not read the manual.
_CHOICES = {
    **{name: model.title for name, model in MODELS.items()},
    "geodesic": "Straight, on the globe",
    "projected": "Straight, projected",
    "plane": "Plane: x and y as typed",
    "road": "Along roads",
    "km": "Kilometres",
    "auto": "The quickest exact method",
    "milp": "General solver",
    **METHODS,
    "fom": "First of maxima (fom)",
    "lom": "Last of maxima (lom)",
    "mom": "Mean of maxima (mom)",
    "rcom": "Mix of maxima (rcom)",
    "cog": "Centre of gravity (cog)",
    "gm": "Geometric mean (gm)",
}


def analyses() -> list[Analysis]:
    return [get_analysis(name) for name in CATALOGUE]


def table_specs(scenario: Scenario | None) -> list[TableSpec]:
    """One spec for each table name, the scenario's own first.

    Where analyses disagree about a name, the spec asks only what all of them ask. The analysis
    that is run checks the rest.
    """
    first = get_analysis(scenario.analysis if scenario else MAIN_ANALYSIS)
    by_name: dict[str, list[TableSpec]] = {}
    for analysis in (first, *analyses()):
        for wanted in analysis.inputs:
            by_name.setdefault(wanted.name, []).append(wanted.spec)
    own = {wanted.name for wanted in first.inputs}
    return [_lenient(specs, 1 if name in own else len(specs)) for name, specs in by_name.items()]


def spec_of(scenario: Scenario | None, table: str) -> TableSpec | None:
    """The declaration that a table of the study is edited under."""
    inputs = get_analysis(scenario.analysis).inputs if scenario else ()
    fed = [i.spec for i in inputs if scenario and scenario.table_for(i.name) == table]
    return next(iter(fed or [spec for spec in table_specs(scenario) if spec.name == table]), None)


def _lenient(specs: Sequence[TableSpec], offered: int) -> TableSpec:
    """With the columns of the first `offered` specs."""
    columns = {column.name: column for spec in reversed(specs) for column in spec.columns}
    needed = [{column.name for column in spec.columns if column.required} for spec in specs]
    order = dict.fromkeys(column.name for spec in specs[:offered] for column in spec.columns)
    first = specs[0]
    return replace(
        first,
        columns=tuple(
            replace(columns[name], required=all(name in each for each in needed)) for name in order
        ),
        located=first.located if len({spec.located for spec in specs}) == 1 else "optional",
        key=first.key if len({spec.key for spec in specs}) == 1 else (),
    )


def fitting_analysis(present: Collection[str], new: Collection[str]) -> str:
    """The analysis that uses most of the new tables and lacks fewest of those that it needs."""

    def fit(analysis: Analysis) -> tuple[int, int, bool]:
        used = sum(wanted.name in new for wanted in analysis.inputs)
        lacking = sum(i.required and i.name not in present for i in analysis.inputs)
        return used, -lacking, analysis.name == MAIN_ANALYSIS

    return max(analyses(), key=fit).name


def option_applies(option: Option, declared: Sequence[Option], given: Mapping[str, Any]) -> bool:
    if option.only_when is None:
        return True
    other, values = option.only_when
    default = next((each.default for each in declared if each.name == other), None)
    return given.get(other, default) in values


def missing_inputs(study: Study, scenario: Scenario) -> list[str]:
    present = study.inputs_of(scenario)
    inputs = get_analysis(scenario.analysis).inputs
    return [wanted.name for wanted in inputs if wanted.required and wanted.name not in present]


def answers_at_once(scenario: Scenario) -> bool:
    """With no search to wait for, the result follows each edit by itself."""
    return scenario.analysis in ("rank", "weights") or bool(scenario.options.get("pick"))


def can_keep_searching(study: Study, scenario: Scenario, result: Result) -> bool:
    """Only the choice of sites can go on from a plan, and only while a plan is unproven."""
    several = any(scenario.options.get(name) for name in ("pick", "vary", "pareto"))
    if scenario.analysis != MAIN_ANALYSIS or several or "goals" in study.inputs_of(scenario):
        return False
    proofs = (each.proof for each in (result, *result.plans))
    return any(proof and proof.status in ("feasible", "no-solution") for proof in proofs)


def number_columns(frame: DataFrame) -> list[str]:
    """Also those of numbers kept as text, so that a solve can name the one cell that is bad."""
    return [
        str(name)
        for name, cells in frame.items()
        if name not in ("id", "name", "geometry")
        and (cells.dtype.kind in "fiu" or any(re.match(r"\W*\d", str(c)) for c in cells.iloc[:50]))
    ]


def option_text(option: Option, value: Any) -> str:
    """A value as the form shows it."""
    if value is None:
        return ""
    if option.kind == "choice":
        return _CHOICES.get(str(value), words(str(value)))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(str(part) for part in value)
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def unit_text(option: Option, study: Study, scenario: Scenario) -> str:
    if option.unit != "km or minutes":
        return option.unit
    if "matrix" in study.inputs_of(scenario):
        return "as the matrix"
    if scenario.options.get("measure") == "minutes":
        return "min"
    return "units" if scenario.options.get("distance") == "plane" else "km"
