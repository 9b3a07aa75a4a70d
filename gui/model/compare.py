"""Results side by side, and a hand-picked plan against the optimum."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from geoplan.analyses import get_analysis
from geoplan.results import Result
from geoplan.results.comparison import ComparisonRow, compared
from geoplan.results.wording import describe_proof
from geoplan.study import Scenario, Study
from geoplan.wording import counted, format_number

from .declarations import option_text
from .form_words import in_form_words
from .sites import EXTRA_OUTPUTS, MANY_PLANS, PICK, open_ids

# These change how the search goes or what else is reported, not what a given plan costs.
_NEUTRAL_GROUPS = ("Search",)


def side_by_side(study: Study, on_show: Mapping[str, Result] | None = None) -> list[ComparisonRow]:
    """`on_show` holds, by scenario, a plan that stands in for its main result."""
    on_show = on_show or {}
    results = [on_show.get(s.name) or study.results.get(s.name) for s in study.scenarios]
    columns = list(zip(study.scenarios, results, strict=True))
    statuses = (_status(study, s, result, s.name not in on_show) for s, result in columns)
    lines = [ComparisonRow("Status", tuple(statuses))]
    if any(plans := tuple(_which_plan(s, result, s.name not in on_show) for s, result in columns)):
        lines.append(ComparisonRow("Plan", plans))
    outdated = [at for at, each in enumerate(study.scenarios) if each.name in study.outdated]
    lines += compared(results, outdated)
    settings = [_settings(scenario) for scenario in study.scenarios]
    for label in dict.fromkeys(label for each in settings for label in each):
        if len({each[label] for each in settings if label in each}) > 1:
            lines.append(
                ComparisonRow(f"Setting: {label}", tuple(each.get(label, "") for each in settings))
            )
    return lines


def against_optimum(study: Study, scenario: Scenario, objective: float) -> str:
    """How a hand-picked plan's objective stands against the search's, in a sentence."""
    rivals = [
        (other, result, result.proof)
        for other in study.scenarios
        if not any(other.options.get(name) for name in (PICK, *MANY_PLANS))
        and _problem_of(other) == _problem_of(scenario)
        and _has_candidates_of(study, scenario, other)
        and (result := study.results.get(other.name)) is not None
        and result.proof is not None
        and result.proof.objective
    ]
    if not rivals:
        return ""
    picked = len(scenario.options[PICK])
    other, result, proof = min(
        rivals, key=lambda r: (r[0].name in study.outdated, len(open_ids(r[0], r[1])) != picked)
    )
    assert proof.objective
    change = (objective - proof.objective) / abs(proof.objective)
    rival = "the optimum" if proof.status == "optimal" else "the best plan found"
    if (count := len(open_ids(other, result))) != picked:
        rival += f" with {counted(count, 'site')}"
    rival += f" ({format_number(proof.objective)})"
    if other.name in study.outdated:
        rival += " from before the latest edits"
    if abs(change) < 1e-9:
        return f"The same as {rival}."
    size = f"{abs(change):.2%}" if abs(change) >= 1e-4 else "Less than 0.01%"
    return f"{size} {'above' if change > 0 else 'below'} {rival}."


def _has_candidates_of(study: Study, scenario: Scenario, other: Scenario) -> bool:
    ours, theirs = (
        tables.get("sites", tables.get("customers"))
        for tables in map(study.inputs_of, (scenario, other))
    )
    if ours is None or theirs is None or ours is theirs:
        return True
    return "id" in ours and "id" in theirs and bool(theirs["id"].isin(ours["id"]).all())


def _problem_of(scenario: Scenario) -> tuple[Any, ...]:
    declared = get_analysis(scenario.analysis).options
    options = {
        option.name: scenario.options.get(option.name, option.default)
        for option in declared
        if option.name not in (PICK, "open", *EXTRA_OUTPUTS) and option.group not in _NEUTRAL_GROUPS
    }
    # Moving a site gives the hand-picked plan a sites table of its own.
    tables = {key: name for key, name in scenario.table_names().items() if key != "sites"}
    return scenario.analysis, options, tables


def _which_plan(scenario: Scenario, result: Result | None, is_main: bool) -> str:
    if result is None or (is_main and (not result.plans or scenario.options.get(PICK))):
        return ""
    return "Main result" if is_main else in_form_words(result.title, scenario)


def _status(study: Study, scenario: Scenario, result: Result | None, is_main: bool) -> str:
    if result is None:
        return "Not solved"
    if scenario.name in study.outdated:
        return "Outdated: solve again"
    if is_main and scenario.options.get(PICK) and result.has_answer:
        return "Picked by hand"
    return describe_proof(result.proof, result.scope) if result.proof else "Solved"


def _settings(scenario: Scenario) -> dict[str, str]:
    analysis = get_analysis(scenario.analysis)
    given = {
        option.label: option_text(option, scenario.options.get(option.name, option.default))
        for option in analysis.options
        if option.name != PICK
    }
    fed = {f"{key} table": name or "none" for key, name in scenario.tables.items()}
    return {"Analysis": analysis.title, **given, **fed}
