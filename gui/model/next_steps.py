"""What a result can be sent on to, each as a new scenario."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from pandas import DataFrame, RangeIndex

from geoplan.ranking.from_results import rankable, starter_criteria
from geoplan.ranking.options import METHOD_OPTIONS
from geoplan.results import Result
from geoplan.study import Scenario, Study

from .document import Edit
from .scenarios import (
    add_scenario,
    converted,
    free_table_name,
    unused_name,
    with_input_table,
    with_options,
)


@dataclass(frozen=True)
class Step:
    label: str
    help: str
    edit: Callable[[Study, Scenario, Result], Edit]


def next_steps(study: Study, scenario: Scenario, result: Result) -> list[Step]:
    layers = {layer.name for layer in result.layers if len(layer.frame)}
    steps = [step] if (step := ranking_step(study, scenario, result)) else []
    if "towns" in layers:
        text = "Make the towns near the answer your candidate sites."
        steps.append(Step("Choose among these towns", text, _towns_as_candidates))
    if scenario.analysis == "locate" and "sites" in layers:
        steps.append(Step("Plan tours", "Plan vehicle tours from the chosen sites.", _tours))
    return steps


def ranking_step(study: Study, scenario: Scenario, result: Result) -> Step | None:
    """The result's plans or routes where it has several, or else the candidate sites."""
    sizes = {table.name: len(table.frame) for table in result.tables}
    if scenario.analysis != "rank" and sizes.get("alternatives", 0) > 1 and "criteria" in sizes:
        return Step("Rank these", "Weigh them on several criteria.", _rank_result)
    if result.has_answer and scenario.analysis == "locate" and "sites" in study.inputs_of(scenario):
        text = "Weigh the candidates on several criteria, each as the only site."
        return Step("Rank the sites", text, _rank_sites)
    return None


def _rank_result(study: Study, scenario: Scenario, result: Result) -> Edit:
    """A result that is ranked already starts from the same judgements, and so the same scores."""
    follower = _ranking(f"Ranking of {scenario.name}")
    kept = {option.name for option in METHOD_OPTIONS}
    if "comparisons" in study.inputs_of(scenario):
        follower = with_input_table(follower, "comparisons", scenario.table_for("comparisons"))
    if scenario.analysis == "routes":
        options = {name: value for name, value in scenario.options.items() if name in kept}
        follower = replace(follower, options=options)
        study = replace(study, credits=tuple(dict.fromkeys([*study.credits, *result.credits])))
    return _follow(study, follower, rankable(result) or {})


def _rank_sites(study: Study, scenario: Scenario, result: Result) -> Edit:
    fed = scenario.table_names()
    tables = {key: fed[key] for key in ("customers", "matrix") if fed[key] in study.tables}
    follower = _ranking(f"Ranking of {fed['sites']}", alternatives=fed["sites"], **tables)
    follower = replace(follower, options=converted(study, scenario, "rank").options)
    criteria = starter_criteria(study.tables[fed["sites"]], with_customers=True)
    return _follow(study, follower, {"criteria": criteria})


def rank_table(study: Study, name: str) -> Edit:
    """Rank the rows of an input table, such as the sites, on their own columns."""
    scenario = _ranking(f"Ranking of {name}", alternatives=name)
    return _follow(study, scenario, {"criteria": starter_criteria(study.tables[name])})


def _ranking(name: str, **tables: str) -> Scenario:
    """Other scenarios' comparisons and customers must not feed it merely by their names."""
    return Scenario(
        name, "rank", tables={"comparisons": "", "customers": "", "matrix": "", **tables}
    )


def _towns_as_candidates(study: Study, scenario: Scenario, result: Result) -> Edit:
    towns = result.layer("towns")
    towns = towns[~towns.geometry.to_wkb().duplicated()]
    names: list[str] = []
    for name in towns["name" if "name" in towns else "id"]:
        names.append(unused_name(str(name), names))
    sites = towns[[c for c in ("population", "geometry") if c in towns]].copy()
    sites.insert(0, "id", names)
    follower = replace(converted(study, scenario, "locate"), name="Nearby towns")
    follower = with_options(follower, {"open": len(result.layer("sites"))})
    return _follow(study, follower, {"sites": sites})


def _tours(study: Study, scenario: Scenario, result: Result) -> Edit:
    chosen = result.layer("sites")
    depots = chosen[[c for c in ("id", "name", "geometry") if c in chosen]].copy()
    follower = replace(converted(study, scenario, "tours"), name=f"Tours of {scenario.name}")
    tables = {"sites": depots}
    # Capacities may have sent a customer past its nearest site, and the tours must keep to that.
    for layer in result.layers:
        if layer.name == "customers" and layer.frame[layer.colour].notna().all():
            tables["customers"] = layer.frame
    return _follow(study, follower, tables, prefix="planned ")


def _follow(
    study: Study, scenario: Scenario, tables: Mapping[str, DataFrame], prefix: str = ""
) -> Edit:
    fed = dict(scenario.tables)
    for input_name, frame in tables.items():
        fed[input_name] = name = free_table_name(study, prefix + input_name)
        frame = frame.set_axis(RangeIndex(1, len(frame) + 1))
        frame.attrs = {"source": name}
        study = study.with_table(name, frame)
    return add_scenario(study, replace(scenario, tables=fed))
