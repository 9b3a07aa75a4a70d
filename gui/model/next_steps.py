"""What a result can be sent on to, each as a new scenario."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from pandas import DataFrame

from geoplan.ranking.from_results import rankable, starter_criteria
from geoplan.ranking.options import METHOD_OPTIONS
from geoplan.results import Result
from geoplan.study import Scenario, Study

from .answers import ask_question
from .document import Edit
from .finalists import finalists
from .questions import RANKING
from .scenarios import (
    add_scenario,
    converted,
    free_table_name,
    unused_name,
    with_input_table,
    with_options,
)
from .tables.edits import renumbered


@dataclass(frozen=True)
class Step:
    """With `to_type`, the user then types the rows of this input, under these columns."""

    label: str
    help: str
    edit: Callable[[Study, Scenario, Result], Edit]
    to_type: tuple[str, tuple[str, ...]] | None = None


def next_steps(study: Study, scenario: Scenario, result: Result) -> list[Step]:
    layers = {layer.name for layer in result.layers if len(layer.frame)}
    steps = [step] if (step := ranking_step(study, scenario, result)) else []
    if "towns" in layers:
        if len(result.layer("sites")) == 1:
            text = "Name the towns that you have in mind, and weigh them on several criteria."
            sheet = ("alternatives", ("Town", "Rent", "Postcode", "Country"))
            steps.insert(0, Step("Rank my own towns…", text, _ask_for_ranking, sheet))
        text = "Make the towns near the answer your candidate sites."
        steps.append(Step("Choose among the nearby towns", text, _towns_as_candidates))
    if scenario.analysis == "locate" and "sites" in layers:
        steps.append(Step("Plan tours", "Plan vehicle tours from the chosen sites.", _tours))
    return steps


def ranking_step(study: Study, scenario: Scenario, result: Result) -> Step | None:
    """The result's plans or routes where it has several, or else its finalists among the sites."""
    sizes = {table.name: len(table.frame) for table in result.tables}
    if scenario.analysis != "rank" and sizes.get("alternatives", 0) > 1 and "criteria" in sizes:
        return Step("Rank these", "Weigh them on several criteria.", _rank_result)
    if result.has_answer and scenario.analysis == "locate" and "sites" in study.inputs_of(scenario):
        text = "Weigh the chosen sites, today's and their nearest rivals, each as the only site."
        return Step("Rank the finalists", text, _rank_sites)
    if scenario.analysis == "greenfield" and len(result.data.get("sites", ())) == 1:
        text = "Weigh the towns near the best position on several criteria."
        return (
            Step("Rank the nearby towns", text, _rank_towns) if sizes.get("towns", 0) > 1 else None
        )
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
    return _rank_finalists(study, scenario, finalists(study.tables[fed["sites"]], result), tables)


def _ask_for_ranking(study: Study, scenario: Scenario, result: Result) -> Edit:
    return ask_question(study, scenario, RANKING)


def _rank_towns(study: Study, scenario: Scenario, result: Result) -> Edit:
    tables = {"customers": scenario.table_for("points")}
    return _rank_finalists(study, scenario, _towns(result), tables)


def _rank_finalists(
    study: Study, scenario: Scenario, sites: DataFrame, tables: Mapping[str, str]
) -> Edit:
    name = free_table_name(study, "finalists")
    follower = _ranking(f"Ranking of {name}", alternatives=name, **tables)
    follower = replace(follower, options=converted(study, scenario, "rank").options)
    criteria = starter_criteria(sites, with_customers=True)
    return _follow(
        study.with_table(name, renumbered(sites, name)), follower, {"criteria": criteria}
    )


def rank_table(study: Study, name: str) -> Edit:
    """Rank the rows of an input table, such as the sites, on their own columns."""
    scenario = _ranking(f"Ranking of {name}", alternatives=name)
    return _follow(study, scenario, {"criteria": starter_criteria(study.tables[name])})


def _ranking(name: str, **tables: str) -> Scenario:
    """Other scenarios' comparisons and customers must not feed it merely by their names."""
    return Scenario(
        name, "rank", tables={"comparisons": "", "customers": "", "matrix": "", **tables}
    )


def _towns(result: Result) -> DataFrame:
    towns = result.layer("towns")
    towns = towns[~towns.geometry.to_wkb().duplicated()]
    names: list[str] = []
    for name in towns["name" if "name" in towns else "id"]:
        names.append(unused_name(str(name), names))
    sites = towns[[c for c in ("population", "geometry") if c in towns]].copy()
    sites.insert(0, "id", names)
    return sites


def _towns_as_candidates(study: Study, scenario: Scenario, result: Result) -> Edit:
    follower = replace(converted(study, scenario, "locate"), name="Nearby towns")
    follower = with_options(follower, {"open": len(result.layer("sites"))})
    return _follow(study, follower, {"sites": _towns(result)})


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
        study = study.with_table(name, renumbered(frame, name))
    return add_scenario(study, replace(scenario, tables=fed))
